import type { Origin } from '@marquise/types';
import { concatenate } from './batches.js';
import type { Chunk, Parcel } from './chunk.js';

/** What a chunk costs in memory beside its body and sources. */
const CHUNK_BYTES = 400;

export interface QueuedChunk extends Chunk {
  readonly sequence: number;
}

/** Chunks that are not in the spool, because there is none or it cannot be written just now. */
export class MemoryQueue {
  bytes = 0;
  readonly #chunks: QueuedChunk[] = [];

  static bytesOf(chunk: Chunk): number {
    return CHUNK_BYTES + chunk.body.length + chunk.sourceBytes + 8 * chunk.sources.length;
  }

  get first(): QueuedChunk | undefined {
    return this.#chunks[0];
  }

  push(chunk: Chunk, sequence: number): void {
    this.#chunks.push({ ...chunk, body: new Uint8Array(chunk.body), sequence });
    this.bytes += MemoryQueue.bytesOf(chunk);
  }

  /** For a chunk that is older than all here. Its body is kept. */
  unshift(chunk: Chunk, sequence: number): void {
    this.#chunks.unshift({ ...chunk, sequence });
    this.bytes += MemoryQueue.bytesOf(chunk);
  }

  /** Removes the oldest chunks. */
  remove(count = Number.POSITIVE_INFINITY): QueuedChunk[] {
    const removed = this.#chunks.splice(0, count);
    for (const chunk of removed) this.bytes -= MemoryQueue.bytesOf(chunk);
    return removed;
  }

  take(origin: Origin, maxBytes: number, acknowledge: () => void): Parcel | undefined {
    if (!this.first) return undefined;
    let count = 1;
    for (let bytes = this.first.body.length; count < this.#chunks.length; count++) {
      bytes += this.#chunks[count].body.length;
      if (bytes > maxBytes) break;
    }
    const chunks = this.remove(count);
    const batch = concatenate(origin, chunks);
    return { batch, sequence: chunks[0].sequence, toldMs: chunks[0].toldMs, home: 'memory', acknowledge };
  }
}
