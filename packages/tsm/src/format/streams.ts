// Files as streams of chunks, over any Disk.

import { pipeline, Readable } from 'node:stream';
import { constants, createGunzip, createGzip } from 'node:zlib';
import type { Disk, DiskFile } from '@marquise/wal';
import { readAt } from './read-ahead.js';

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

const CHUNK_BYTES = 256 * 1024;
/** Deflate can swell a thousandfold, so it is fed little at a time. */
const INFLATE_BYTES = 16 * 1024;

export async function* readChunks(disk: Disk, path: string): AsyncGenerator<Buffer> {
  const file = disk.open(path, 'read');
  try {
    yield* chunksOf(file, file.size());
  } finally {
    file.close();
  }
}

/** The first `sizeBytes` of an open file, or fewer if it has shrunk. */
export async function* chunksOf(file: DiskFile, sizeBytes: number): AsyncGenerator<Buffer> {
  for (let position = 0; position < sizeBytes; ) {
    const chunk = await readAt(file, position, Math.min(CHUNK_BYTES, sizeBytes - position));
    if (chunk.length === 0) return;
    position += chunk.length;
    yield chunk;
  }
}

/** Writes and syncs a new file. After a failure it is gone. */
export async function writeChunks(disk: Disk, path: string, chunks: Chunks): Promise<void> {
  const file = disk.open(path, 'create');
  try {
    let position = 0;
    for await (const chunk of chunks) {
      await file.write(chunk, position);
      position += chunk.length;
    }
    await file.sync();
    file.close();
  } catch (error) {
    file.close();
    await disk.remove(path);
    throw error;
  }
}

export function gzipChunks(chunks: Chunks): AsyncIterable<Buffer> {
  // A failure reaches the reader of the last stream, so the callback has nothing to add.
  return pipeline(Readable.from(chunks, { objectMode: false }), createGzip({ chunkSize: CHUNK_BYTES }), () => {});
}

/** Unlike a piped stream, this gives out all that it has inflated before it throws. */
export async function* gunzipChunks(chunks: Chunks): AsyncGenerator<Buffer> {
  const inflated: Buffer[] = [];
  const stream = createGunzip({ flush: constants.Z_SYNC_FLUSH }).on('data', (chunk) => inflated.push(chunk));
  let failure: Error | undefined;
  let wake = (): void => {};
  let isClosed = false;
  stream.on('error', (error) => {
    failure = error;
  });
  stream.on('close', () => {
    isClosed = true;
    wake();
  });
  async function* step(start: () => void): AsyncGenerator<Buffer> {
    if (!isClosed) {
      await new Promise<void>((resolve) => {
        wake = resolve;
        start();
      });
    }
    yield* inflated.splice(0);
    if (failure) throw failure;
  }
  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += INFLATE_BYTES) {
        yield* step(() => stream.write(chunk.subarray(at, at + INFLATE_BYTES), () => wake()));
      }
    }
    yield* step(() => stream.end());
  } finally {
    stream.destroy();
  }
}

/** Takes pieces of exact sizes from a stream. */
export class ChunkReader {
  /** How many bytes were taken. */
  position = 0;
  #held: Buffer = Buffer.alloc(0);

  constructor(private readonly chunks: AsyncIterator<Uint8Array>) {}

  /** Fewer bytes only at the end. Memory follows the bytes that exist, not the size asked for. */
  async take(sizeBytes: number): Promise<Buffer> {
    const parts: Uint8Array[] = [this.#held];
    for (let heldBytes = this.#held.length; heldBytes < sizeBytes; ) {
      const { done, value } = await this.chunks.next();
      if (done) break;
      parts.push(value);
      heldBytes += value.length;
    }
    const all = parts.length > 1 ? Buffer.concat(parts) : this.#held;
    const taken = all.subarray(0, sizeBytes);
    this.#held = all.subarray(taken.length);
    this.position += taken.length;
    return taken;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}
