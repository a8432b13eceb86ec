// The objects of a bucket. Integers are little-endian u64.
//
//   records   | address | time | payload, or where its blob starts | ...
//   blobs     | length | bytes ... | ...
import { RECORD_BYTES } from '@marquise/types';
import { viewOf } from '@marquise/types/internal';
import { damagedObject, shrunkObject } from '../errors.js';
import type { Pool } from '../librados/pool.js';
import { append, ifUnchanged } from '../librados/steps.js';
import { WORD_BYTES } from './layout.js';

/** Objects are read in chunks of this size, which holds whole records. */
export const CHUNK_BYTES = 32_768 * RECORD_BYTES;
/** What a cached chunk costs beside its bytes. */
const ENTRY_BYTES = 400;
const NOTHING = new Uint8Array();

/** Appends blobs, and resolves with where they start. The caller holds the write lock. */
export function appendBlobs(pool: Pool, name: string, blobs: Uint8Array): Promise<number> {
  return pool.persist(name, async () => {
    const found = await pool.read(name);
    return (await pool.write(name, ifUnchanged(found), append(blobs))) ? (found?.sizeBytes ?? 0) : undefined;
  });
}

export function checkWholeRecords(name: string, bytes: Uint8Array): void {
  if (bytes.length % RECORD_BYTES !== 0) throw damagedObject(name, 'its last record is cut off');
}

/** Reads buckets through a bounded cache. They only grow, so what is cached stays true, and only their ends are news. */
export class BucketReader {
  /** The least recently used come first. */
  readonly #chunks = new Map<string, Uint8Array>();
  #sizeBytes = 0;

  constructor(
    private readonly pool: Pool,
    private readonly maxBytes: number,
  ) {}

  /** One chunk. It is as long as it is in Ceph by now, unless `wantedBytes` of it are at hand. */
  async chunk(name: string, index: number, wantedBytes = CHUNK_BYTES): Promise<Uint8Array> {
    const key = `${name}/${index}`;
    let chunk = this.#chunks.get(key) ?? NOTHING;
    if (chunk.length < wantedBytes) {
      const offset = index * CHUNK_BYTES + chunk.length;
      const { sizeBytes = 0, bytes = NOTHING } = (await this.pool.read(name, offset, CHUNK_BYTES - chunk.length)) ?? {};
      if (sizeBytes < offset && chunk.length > 0) throw shrunkObject(name);
      if (bytes.length > 0) chunk = chunk.length > 0 ? Buffer.concat([chunk, bytes]) : bytes;
    }
    if (chunk.length > 0) this.#remember(key, chunk);
    return chunk;
  }

  /** All records of an object, a chunk at a time. A missing object has none. */
  async *records(name: string): AsyncGenerator<Uint8Array> {
    for (let index = 0, isLast = false; !isLast; index++) {
      const chunk = await this.chunk(name, index);
      checkWholeRecords(name, chunk);
      isLast = chunk.length < CHUNK_BYTES;
      yield chunk;
    }
  }

  /** A copy of the blob that a pointer names. */
  async blob(name: string, offset: number): Promise<Uint8Array> {
    const length = viewOf(await this.#range(name, offset, WORD_BYTES)).getBigUint64(0, true);
    return this.#range(name, offset + WORD_BYTES, Number(length));
  }

  async #range(name: string, offset: number, length: number): Promise<Uint8Array> {
    const end = offset + length;
    const lack = (): Error => damagedObject(name, `it lacks the ${length} bytes at ${offset} that a point refers to`);
    if (!Number.isSafeInteger(end)) throw lack();
    const pieces: Uint8Array[] = [];
    for (let at = offset; at < end; ) {
      const start = at % CHUNK_BYTES;
      const stop = Math.min(start + end - at, CHUNK_BYTES);
      const chunk = await this.chunk(name, (at - start) / CHUNK_BYTES, stop);
      if (chunk.length < stop) throw lack();
      pieces.push(chunk.subarray(start, stop));
      at += stop - start;
    }
    return new Uint8Array(pieces.length === 1 ? pieces[0] : Buffer.concat(pieces));
  }

  #remember(key: string, chunk: Uint8Array): void {
    this.#forget(key);
    this.#chunks.set(key, chunk);
    this.#sizeBytes += chunk.length + ENTRY_BYTES;
    for (const oldest of this.#chunks.keys()) {
      if (this.#sizeBytes <= this.maxBytes) break;
      this.#forget(oldest);
    }
  }

  #forget(key: string): void {
    const chunk = this.#chunks.get(key);
    if (chunk && this.#chunks.delete(key)) this.#sizeBytes -= chunk.length + ENTRY_BYTES;
  }
}
