import { listSources, type Scan } from '@marquise/columns/internal';
import {
  type Address,
  type Logger,
  type MetricMetadata,
  makeOrigin,
  type Origin,
  type PayloadColumn,
  Source,
  type SourceDict,
  type Tags,
  type TimeRange,
} from '@marquise/types';
import { ignore, makeMatchers, messageOf, SerialQueue } from '@marquise/types/internal';
import type { Keep, Problem, ReadOptions } from '@marquise/vault';
import { type IndexedStore, pointsOf, type TimeKeeper } from '@marquise/vault/internal';
import { closedPool, readOnlyPool } from '../errors.js';
import type { Access } from '../objects.js';
import { readNames, recordName } from '../pool-names.js';
import { type PoolRecord, readRecord, recordOrigin } from '../pool-record.js';
import { type Context, TUNING } from './context.js';
import { Head } from './head.js';
import { openTimeKeeper, readMetadata, recordMetadata } from './metadata.js';
import { OriginStore } from './origin-store.js';
import { Cache } from './read/cache.js';
import { replicaOf } from './read/replica.js';
import { scanOfReplica } from './read/scan.js';
import { Trash } from './trash.js';
import { beginEpoch, sweep } from './upkeep/sweep.js';

/** Anyone may ask for any origin, so only this many that do not exist are kept in memory. */
const MAX_ABSENT_ORIGINS = 1000;

export interface SegmentStoreOptions {
  readonly readOnly: boolean;
  readonly cacheBytes: number;
  readonly logger: Logger;
  readonly tuning?: Partial<typeof TUNING>;
}

/** A store in objects, as logs and compressed segments. Any number of them, in any processes, can share the objects. */
export class SegmentStore implements IndexedStore {
  readonly isShared = true;
  readonly keep: Keep;
  readonly #context: Context;
  readonly #cache: Cache;
  readonly #origins = new Map<Origin, OriginStore>();
  /** The origins in memory that were not written to, and not known to exist, the oldest first. */
  readonly #merelyRead = new Set<Origin>();
  /** Names and metadata. */
  readonly #notes = new SerialQueue();
  /** Patrols, retention and compaction. */
  readonly #upkeep = new SerialQueue();
  readonly #stop = new AbortController();
  #cancelPatrol = ignore;
  #closing: Promise<void> | undefined;

  private constructor(
    access: Access,
    private readonly record: PoolRecord,
    private readonly options: SegmentStoreOptions,
    readonly timeKeeper: TimeKeeper,
  ) {
    const tuning = { ...TUNING, ...options.tuning };
    const trash = new Trash(access.objects, access.clock, tuning.graceMs);
    this.keep = record.keep;
    this.#context = { ...access, keep: record.keep, logger: options.logger, tuning, trash };
    this.#cache = new Cache(options.cacheBytes);
    if (!options.readOnly) this.#patrolAfter(tuning.patrolMs / 10);
  }

  /** It reads nothing of an origin until that is used. */
  static async open(access: Access, record: PoolRecord, options: SegmentStoreOptions): Promise<SegmentStore> {
    return new SegmentStore(access, record, options, await openTimeKeeper(access));
  }

  async origins(): Promise<Origin[]> {
    this.#checkOpen();
    return [...((await readRecord(this.#context.objects)) ?? this.record).origins];
  }

  async names(): Promise<Map<Origin, string>> {
    this.#checkOpen();
    return new Map(await readNames(this.#context));
  }

  async recordName(name: string): Promise<void> {
    this.#checkWritable();
    await this.#notes.run(() => recordName(this.#context, name));
  }

  async metadata(origin: Origin): Promise<Map<string, MetricMetadata>> {
    this.#checkOpen();
    return readMetadata(this.#context, makeOrigin(origin));
  }

  async recordMetadata(origin: Origin, entries: ReadonlyMap<string, MetricMetadata>): Promise<void> {
    this.#checkWritable();
    await this.#notes.run(() => recordMetadata(this.#context, makeOrigin(origin), entries));
  }

  async write(origin: Origin, body: Uint8Array): Promise<void> {
    await this.#toWrite(origin).writer.write(body);
  }

  scan(origin: Origin): Scan {
    return scanOfReplica(this.#toRead(origin).replica);
  }

  async *points(
    origin: Origin,
    address: Address,
    range: TimeRange,
    options?: ReadOptions,
  ): AsyncGenerator<PayloadColumn> {
    const scan = this.scan(origin);
    if (range.from <= range.to) yield* pointsOf(scan, address, range, options?.descending ?? false);
  }

  async *bodies(origin: Origin): AsyncGenerator<Uint8Array> {
    yield* this.#toRead(origin).bodies();
  }

  async *sources(origin: Origin, match: Tags): AsyncGenerator<Source> {
    yield* listSources(this.scan(origin), { matchers: makeMatchers(match) }, {});
  }

  countSources(origin: Origin): number {
    const known = this.#origins.get(origin);
    return known ? known.replica.series.table.liveCount + known.writer.pendingCount : 0;
  }

  countSeries(origin: Origin): number {
    const known = this.#origins.get(origin);
    return known ? known.replica.series.table.seriesCount + known.writer.pendingCount : 0;
  }

  isFurtherWriter(origin: Origin, source: Source): boolean {
    return this.#origins.get(origin)?.replica.series.table.isFurtherWriter(source) ?? false;
  }

  holdsSource(origin: Origin, source: Source): boolean {
    const { series } = (this.#origins.get(origin) ?? this.#toWrite(origin)).replica;
    return series.isLoaded && series.table.idOf(source) >= 0;
  }

  addSources(origin: Origin, sources: readonly Source[]): { others: Source[]; stored: Promise<void> } {
    return this.#toWrite(origin).addSources(sources);
  }

  async changeSource(
    origin: Origin,
    address: Address,
    change: (current: SourceDict | undefined) => SourceDict | undefined,
  ): Promise<void> {
    const changeSource = (current: Source | undefined): Source | undefined => {
      const dict = change(current?.dict);
      return dict && Source.at(address, dict);
    };
    await this.#toWrite(origin).writer.edit([{ address, change: changeSource }]);
  }

  async deletePoints(origin: Origin, addresses: readonly Address[], range: TimeRange): Promise<void> {
    const store = this.#toWrite(origin);
    if (addresses.length > 0 && range.from <= range.to) await store.deletePoints(addresses, range);
  }

  async forgetExpired(origin: Origin, addresses: readonly Address[]): Promise<void> {
    await this.#toWrite(origin).forgetExpired(addresses);
  }

  /** The series whose last points go with them expire. */
  async dropBefore(time: bigint): Promise<void> {
    this.#checkWritable();
    await this.#upkeep.run(() => this.#forEachOrigin((store) => store.dropBefore(time)));
  }

  /** Leaves all points in as few segments as can be, and deletes every other object at once. */
  async compact(acceptLoss: boolean): Promise<void> {
    this.#checkWritable();
    const heads: Head[] = [];
    const compactOne = async (store: OriginStore): Promise<void> => {
      const { head } = store.replica;
      await store.compact(acceptLoss);
      if (await beginEpoch(head, true)) heads.push(head);
    };
    await this.#upkeep.run(() =>
      this.#forEachOrigin(compactOne).finally(async () => {
        await sweep(heads, this.#context);
        await this.#context.trash.empty();
      }),
    );
  }

  async *verify(): AsyncGenerator<Problem> {
    for (const origin of await this.origins()) yield* this.#toRead(origin).verify();
  }

  sizes(origin: Origin): Promise<{ storedBytes: number; bodyBytes: number }> {
    return this.#toRead(origin).sizes();
  }

  /** Changes that are under way end first. What is in logs stays there, for any server to flush. */
  close(): Promise<void> {
    const close = async (): Promise<void> => {
      this.#cancelPatrol();
      this.#stop.abort();
      await Promise.all([this.#upkeep.idle(), this.#notes.idle()]);
      await Promise.all(Array.from(this.#origins.values(), (store) => store.close()));
      await this.#context.trash.empty().catch(ignore);
      await this.#context.objects.close();
    };
    this.#closing ??= close();
    return this.#closing;
  }

  #patrolAfter(delayMs: number): void {
    const { clock, logger, objects, tuning } = this.#context;
    const patrol = async (): Promise<void> => {
      const heads: Head[] = [];
      const visit = async ({ compactor, isUsed, replica: { head } }: OriginStore): Promise<void> => {
        if (this.#closing) return;
        await head.refresh();
        if (await beginEpoch(head, false)) heads.push(head);
        compactor.patrol(isUsed);
      };
      await this.#forEachOrigin(visit).finally(() =>
        sweep(this.#closing ? [] : heads, this.#context, this.#stop.signal),
      );
    };
    this.#cancelPatrol = clock.after(delayMs, async () => {
      await this.#upkeep.run(patrol).catch((error) => {
        if (this.#closing) return;
        logger.warn(`Could not look after the pool ${objects.name}: ${messageOf(error)} It will be tried again.`);
      });
      if (!this.#closing) this.#patrolAfter(tuning.patrolMs);
    });
  }

  /** One origin's failure does not keep the others from their turn. */
  async #forEachOrigin(work: (store: OriginStore) => Promise<void>): Promise<void> {
    const failures: unknown[] = [];
    for (const origin of (await readRecord(this.#context.objects))?.origins ?? []) {
      this.#merelyRead.delete(origin);
      const store = this.#origins.get(origin) ?? this.#add(origin);
      await work(store).catch((error) => failures.push(error));
      // Or every server would come to hold the series of every origin.
      if (!store.isUsed) await store.replica.series.unloadIf(() => !store.isUsed);
    }
    if (failures.length > 0) throw failures[0];
  }

  #toRead(origin: Origin): OriginStore {
    this.#checkOpen();
    const known = this.#origins.get(origin);
    const store = known ?? this.#add(makeOrigin(origin));
    store.isUsed = true;
    if (known) return known;
    const [oldest] = this.#merelyRead.add(origin);
    if (this.#merelyRead.size > MAX_ABSENT_ORIGINS && this.#merelyRead.delete(oldest)) {
      if (!this.#origins.get(oldest)?.replica.head.exists) this.#origins.delete(oldest);
    }
    return store;
  }

  #toWrite(origin: Origin): OriginStore {
    this.#checkWritable();
    const store = this.#toRead(origin);
    this.#merelyRead.delete(origin);
    return store;
  }

  #add(origin: Origin): OriginStore {
    const replica = replicaOf(new Head(origin, this.#context), this.#cache);
    const store = new OriginStore(replica, () => recordOrigin(this.#context, origin, this.record));
    this.#origins.set(origin, store);
    return store;
  }

  #checkWritable(): void {
    this.#checkOpen();
    if (this.options.readOnly) throw readOnlyPool(this.#context.objects.name);
  }

  #checkOpen(): void {
    if (this.#closing) throw closedPool(this.#context.objects.name);
  }
}
