import type { DiskFile } from '../disk/disk.js';

const PIECE_BYTES = 64 * 1024;

/** Reads a file in pieces, up to the size it had at the start. A piece is never reused, so views of it stay valid. */
export class FileWindow {
  readonly sizeBytes: number;
  readonly #file: DiskFile;
  #piece: Buffer = Buffer.alloc(0);
  #pieceOffset = 0;
  #scratch: Buffer | undefined;

  /** @param scratch Where the first piece goes, which is then as long as that. */
  constructor(file: DiskFile, scratch?: Buffer) {
    this.#scratch = scratch;
    this.#file = file;
    this.sizeBytes = file.size();
  }

  /** `length` bytes from `offset`, or fewer where the file ends. */
  exactly(offset: number, length: number): Buffer {
    const start = this.#cover(offset, length);
    return this.#piece.subarray(start, start + length);
  }

  /** The same, followed by whatever else is already in memory. */
  atLeast(offset: number, length: number): Buffer {
    const start = this.#cover(offset, length);
    return this.#piece.subarray(start);
  }

  /** Where `pattern` next occurs, or the size of the file. */
  find(pattern: Uint8Array, from: number): number {
    for (let offset = from; ; ) {
      const bytes = this.atLeast(offset, pattern.length);
      if (bytes.length < pattern.length) return this.sizeBytes;
      const found = bytes.indexOf(pattern);
      if (found >= 0) return offset + found;
      offset += bytes.length - pattern.length + 1;
    }
  }

  /** Returns where `offset` lies in the piece. */
  #cover(offset: number, length: number): number {
    const remaining = Math.max(0, this.sizeBytes - offset);
    const start = offset - this.#pieceOffset;
    if (start >= 0 && start + Math.min(length, remaining) <= this.#piece.length) return start;
    const piece =
      this.#scratch && this.#scratch.length >= length
        ? this.#scratch.subarray(0, remaining)
        : Buffer.allocUnsafe(Math.min(Math.max(length, PIECE_BYTES), remaining));
    this.#scratch = undefined;
    this.#piece = piece.subarray(0, this.#file.readSync(piece, offset));
    this.#pieceOffset = offset;
    return 0;
  }
}
