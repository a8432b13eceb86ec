import { createReadStream, statSync } from 'node:fs';
import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, messageOf } from '@marquise/types/internal';
import { ImportError } from '../errors.js';
import type { Reporter } from '../job.js';

const CHUNK_BYTES = 64 * 1024;
/** How much of a pipe is kept for looking ahead. */
const PIPE_AHEAD_BYTES = 8 * 1024 * 1024;
/** The same for a line or a JSON document that is longer, which may take 64 MiB. */
const PIPE_FURTHER_BYTES = 65 * 1024 * 1024;
const HEAD_BYTES = 512;

type Chunks = AsyncIterable<Buffer>;

/** The bytes of a file or pipe, without any gzip. They can be looked at many times before they are read. */
export class ByteInput {
  readonly name: string;
  isGzipped = false;
  readonly #sizeBytes: number = 0;
  readonly #pipe: AsyncIterator<Buffer> | undefined;
  readonly #ahead: Buffer[] = [];
  #aheadBytes = 0;
  #aheadLimit = PIPE_AHEAD_BYTES;

  private constructor(
    private readonly source: string | Chunks,
    private readonly report: Reporter,
  ) {
    this.name = typeof source === 'string' ? source : 'The input';
    const status = typeof source === 'string' ? statSync(source) : undefined;
    if (status?.isFile()) this.#sizeBytes = status.size;
    else this.#pipe = this.#open()[Symbol.asyncIterator]();
  }

  static async open(source: string | Chunks, report: Reporter): Promise<ByteInput> {
    const input = new ByteInput(source, report);
    const head = await input.head();
    input.isGzipped = head[0] === 0x1f && head[1] === 0x8b;
    return input;
  }

  /** True if `peek` has stopped short of the end. */
  get isPeekCut(): boolean {
    return this.#aheadBytes >= this.#aheadLimit;
  }

  /** For a pipe whose first record did not end within `peek`. */
  lookFurther(): void {
    this.#aheadLimit = PIPE_FURTHER_BYTES;
  }

  /** Enough to tell the type of a file. */
  async head(): Promise<Buffer> {
    let head = Buffer.alloc(0);
    for await (const chunk of this.#unpacked(this.#peekRaw(), false)) {
      head = Buffer.concat([head, chunk]);
      if (head.length >= HEAD_BYTES) break;
    }
    return head.subarray(0, HEAD_BYTES);
  }

  /** All of a file, or the start of a pipe. */
  peek(): Chunks {
    return this.#unpacked(this.#peekRaw(), !this.#pipe);
  }

  /** The last pass, which shows progress. */
  read(): Chunks {
    return this.#unpacked(this.#readRaw(), true);
  }

  /** The last pass, for a format that cannot be read in order. */
  async whole(): Promise<Buffer> {
    const chunks: Buffer[] = [];
    for await (const chunk of this.read()) chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  async close(): Promise<void> {
    await this.#pipe?.return?.();
  }

  #open(): Chunks {
    return typeof this.source === 'string'
      ? createReadStream(this.source, { highWaterMark: CHUNK_BYTES })
      : this.source;
  }

  async *#peekRaw(): Chunks {
    if (!this.#pipe) return yield* this.#open();
    yield* this.#ahead;
    while (!this.isPeekCut) {
      const { done, value } = await this.#pipe.next();
      if (done) return;
      this.#ahead.push(value);
      this.#aheadBytes += value.length;
      yield value;
    }
  }

  async *#readRaw(): Chunks {
    const pipe = this.#pipe;
    let doneBytes = 0;
    for (const chunks of pipe ? [this.#ahead.splice(0), { [Symbol.asyncIterator]: () => pipe }] : [this.#open()]) {
      for await (const chunk of chunks) {
        doneBytes += chunk.length;
        this.report.progress(doneBytes, this.#sizeBytes);
        yield chunk;
      }
    }
  }

  async *#unpacked(chunks: Chunks, isWhole: boolean): Chunks {
    if (!this.isGzipped) return yield* chunks;
    const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
    const packed = Readable.from(chunks, { highWaterMark: 1 }).on('error', (error) => gunzip.destroy(error));
    const closed = new Promise((resolve) => packed.on('close', resolve));
    try {
      yield* packed.pipe(gunzip);
    } catch (cause) {
      if (!codeOf(cause)?.startsWith('Z_')) throw cause;
      if (!isWhole) return;
      const problem = `${this.name} is a gzip file that is damaged or cut short (${messageOf(cause)})`;
      throw new ImportError('UNREADABLE_INPUT', `${problem}. Copy or export it again.`, { cause });
    } finally {
      // It reads ahead, and must have stopped before the next pass starts.
      packed.destroy();
      await closed;
    }
  }
}
