// The contents store. Each version of a dict is an extended point at time 0, and the last one of an address counts.

import { type Address, type Origin, RECORD_BYTES, Source, SourceDict, type Tags } from '@marquise/types';
import { addressHalves, allEnded, Pacer, SerialQueue, viewOf } from '@marquise/types/internal';
import { appendOnly, damagedObject, shrunkObject } from '../errors.js';
import { GroupQueue } from '../group-queue.js';
import type { Pool } from '../librados/pool.js';
import { append, ifUnchanged } from '../librados/steps.js';
import type { Found } from '../objects.js';
import { appendBlobs, type BucketReader, CHUNK_BYTES, checkWholeRecords } from './buckets.js';
import {
  type BucketObjects,
  bucketObjects,
  bucketOf,
  contentsOf,
  packWords,
  usedBuckets,
  WORD_BYTES,
  writeLockName,
} from './layout.js';
import { withLock } from './locks.js';
import { OriginIndex } from './origin-index.js';

const BUCKETS = 128;
const CHANGES_PER_COMMIT = 2000;

interface Change {
  readonly address: Address;
  readonly apply: (current: SourceDict | undefined) => SourceDict | undefined;
  /** Set if its latest try threw. */
  failure?: { readonly error: unknown };
}

interface Bucket extends BucketObjects {
  /** How much of its records the index has. */
  indexedBytes: number;
  /** How many new addresses are on their way into it. */
  arriving: number;
}

/** The dicts of one origin. It indexes them in memory, and catches up with the pool before every answer. */
export class Contents {
  readonly #index = new OriginIndex();
  readonly #buckets = new Map<number, Bucket>();
  readonly #queue = new GroupQueue<Change>(CHANGES_PER_COMMIT, (changes) => this.#commit(changes));
  /** Buckets are fetched together and indexed in turn, so that the event loop gets its share. */
  readonly #indexing = new SerialQueue();
  readonly #pacer = new Pacer();
  #isLoaded = false;

  constructor(
    private readonly pool: Pool,
    private readonly reader: BucketReader,
    private readonly origin: Origin,
    private readonly register: () => Promise<void>,
  ) {
    for (const number of usedBuckets(BUCKETS)) {
      this.#buckets.set(number, { ...bucketObjects(contentsOf(origin), number, 0n), indexedBytes: 0, arriving: 0 });
    }
  }

  /** It may lack what other servers have added lately. */
  get size(): number {
    let size = this.#index.size;
    for (const { arriving } of this.#buckets.values()) size += arriving;
    return size;
  }

  async find(match: Tags): Promise<Source[]> {
    await this.#catchUpAll();
    return this.#index.find(match, () => this.#pacer.pause());
  }

  async change(address: Address, apply: Change['apply']): Promise<void> {
    const change: Change = { address, apply };
    await this.#queue.add(change);
    if (change.failure) throw change.failure.error;
  }

  idle(): Promise<void> {
    return this.#queue.idle();
  }

  async #commit(changes: Change[]): Promise<void> {
    if (!this.#isLoaded) await this.#catchUpAll();
    const byBucket = new Map<Bucket, Change[]>();
    for (const change of changes) {
      const bucket = this.#buckets.get(bucketOf(BUCKETS, ...addressHalves(change.address))) as Bucket;
      if (!byBucket.get(bucket)?.push(change)) byBucket.set(bucket, [change]);
    }
    try {
      // Clients announce their series on every connection, so most changes alter nothing, and need no lock.
      await allEnded([...byBucket.keys()].map((bucket) => this.#catchUp(bucket)));
      const altered = [...byBucket].filter(([bucket, own]) => this.#stage(bucket, own).length > 0);
      if (altered.length === 0) return;
      await this.register();
      await withLock(this.pool, writeLockName(contentsOf(this.origin)), () =>
        allEnded(altered.map(([bucket, own]) => this.pool.persist(bucket.records, () => this.#store(bucket, own)))),
      );
    } finally {
      for (const bucket of byBucket.keys()) bucket.arriving = 0;
    }
  }

  /** The new versions that changes make of what the index has. */
  #stage(bucket: Bucket, changes: readonly Change[]): Source[] {
    const versions: Source[] = [];
    const newest = new Map<Address, Source>();
    bucket.arriving = 0;
    for (const change of changes) {
      const { address } = change;
      const current = newest.get(address) ?? this.#index.get(address);
      change.failure = undefined;
      try {
        const dict = change.apply(current?.dict);
        const next = dict && Source.at(address, dict);
        if (next?.dictText === current?.dictText) continue;
        if (!next) throw appendOnly('forget a series');
        if (!current) bucket.arriving++;
        newest.set(address, next);
        versions.push(next);
      } catch (error) {
        change.failure = { error };
      }
    }
    return versions;
  }

  /** Undefined if another server wrote to the bucket in between, so that the changes must be worked out again. */
  async #store(bucket: Bucket, changes: readonly Change[]): Promise<true | undefined> {
    const found = await this.#catchUp(bucket);
    const versions = this.#stage(bucket, changes);
    if (versions.length === 0) return true;

    const dicts = versions.map(({ dictText }) => Buffer.from(dictText));
    const blobs = Buffer.concat(dicts.flatMap((dict) => [packWords([BigInt(dict.length)]), dict]));
    let end = await appendBlobs(this.pool, bucket.blobs, blobs);
    const pointers = versions.flatMap(({ address }, index) => {
      const offset = end;
      end += WORD_BYTES + dicts[index].length;
      return [address, 0n, BigInt(offset)];
    });
    if (!(await this.pool.write(bucket.records, ifUnchanged(found), append(packWords(pointers))))) return undefined;

    await this.#indexing.run(async () => {
      bucket.arriving = 0;
      for (const [index, source] of versions.entries()) {
        this.#take(bucket, (found?.sizeBytes ?? 0) + index * RECORD_BYTES, source);
      }
    });
    return true;
  }

  async #catchUpAll(): Promise<void> {
    await allEnded([...this.#buckets.values()].map((bucket) => this.#catchUp(bucket)));
    this.#isLoaded = true;
  }

  /** Indexes what a bucket has gained, and resolves with a state of its records that the index has all of. */
  async #catchUp(bucket: Bucket): Promise<Found | undefined> {
    for (;;) {
      const start = bucket.indexedBytes;
      const found = await this.pool.read(bucket.records, start, CHUNK_BYTES);
      if ((found?.sizeBytes ?? 0) < start) throw shrunkObject(bucket.records);
      if (!found || found.bytes.length === 0) return found;
      checkWholeRecords(bucket.records, found.bytes);
      // This brings the blobs into the cache while other buckets have their turn.
      await this.#sourceAt(bucket, found.bytes, 0);
      await this.#indexing.run(async () => {
        for (let at = bucket.indexedBytes - start; at < found.bytes.length; at += RECORD_BYTES) {
          this.#take(bucket, start + at, await this.#sourceAt(bucket, found.bytes, at));
          if (this.#pacer.isDue) await this.#pacer.pause();
        }
      });
      if (bucket.indexedBytes >= found.sizeBytes) return found;
    }
  }

  /** Indexes the record at an offset, unless that has been done. */
  #take(bucket: Bucket, offset: number, source: Source): void {
    if (offset !== bucket.indexedBytes) return;
    this.#index.put(source);
    bucket.indexedBytes += RECORD_BYTES;
  }

  async #sourceAt({ blobs }: Bucket, records: Uint8Array, at: number): Promise<Source> {
    const view = viewOf(records);
    const offset = Number(view.getBigUint64(at + 16, true));
    const blob = await this.reader.blob(blobs, offset);
    try {
      return Source.at(view.getBigUint64(at, true) as Address, SourceDict.fromWire(blob));
    } catch (cause) {
      throw damagedObject(blobs, `what is at byte ${offset} is not a dict`, cause);
    }
  }
}
