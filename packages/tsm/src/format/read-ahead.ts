import type { DiskFile } from '@marquise/wal';

export type ReadableFile = Pick<DiskFile, 'read'>;

const FIRST_WINDOW_BYTES = 4096;

/** Up to `sizeBytes` from a position: fewer only at the end of the file. */
export async function readAt(file: ReadableFile, position: number, sizeBytes: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(sizeBytes);
  return bytes.subarray(0, await file.read(bytes, position));
}

/** Serves many small reads that move forward from a few large ones. What it returns stays valid. */
export class ReadAhead {
  #window: Buffer = Buffer.alloc(0);
  #start = 0;

  constructor(
    private readonly file: ReadableFile,
    private readonly maxWindowBytes = 256 * 1024,
  ) {}

  /** The bytes, if they are at hand. */
  peek(position: number, sizeBytes: number): Buffer | undefined {
    const at = position - this.#start;
    return at >= 0 && at + sizeBytes <= this.#window.length ? this.#window.subarray(at, at + sizeBytes) : undefined;
  }

  async read(position: number, sizeBytes: number): Promise<Buffer> {
    const held = this.peek(position, sizeBytes);
    if (held) return held;
    // The window grows only while reads follow on, so a reader that skips most of the file does not pay for it.
    const followsOn = position >= this.#start && position <= this.#start + 2 * this.#window.length;
    const windowBytes = Math.min(followsOn ? 4 * this.#window.length : 0, this.maxWindowBytes);
    const window = await readAt(this.file, position, Math.max(sizeBytes, windowBytes, FIRST_WINDOW_BYTES));
    this.#window = window;
    this.#start = position;
    return window.subarray(0, sizeBytes);
  }
}
