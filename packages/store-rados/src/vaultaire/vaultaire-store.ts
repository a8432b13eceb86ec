import {
  type Address,
  isAddressExtended,
  makeOrigin,
  type Origin,
  originFor,
  type PayloadColumn,
  type Source,
  type SourceDict,
  type Tags,
  type TimeRange,
} from '@marquise/types';
import { allEnded, Pacer, SerialQueue } from '@marquise/types/internal';
import type { Keep, ReadOptions, Store } from '@marquise/vault';
import { appendOnly, closedPool, readOnlyPool } from '../errors.js';
import { accessOf } from '../librados/objects.js';
import type { Pool } from '../librados/pool.js';
import type { Access } from '../objects.js';
import { DEFAULT_BUCKETS, type Settings } from '../options.js';
import { readNames, recordName } from '../pool-names.js';
import { type PoolRecord, readRecord, recordOrigin, survey } from '../pool-record.js';
import { BucketReader } from './buckets.js';
import { Contents } from './contents.js';
import { POINT_KINDS, type PointKind } from './layout.js';
import { bodiesOf, bucketsOf } from './points/bodies.js';
import { EpochPlan } from './points/epoch-plan.js';
import { ObjectSizes } from './points/object-sizes.js';
import { readPoints } from './points/reader.js';
import { Timeline } from './points/timeline.js';
import { PointWriter } from './points/writer.js';

/** Anyone may ask for any origin, so only this many that were merely read are kept in memory. */
const MAX_READ_ORIGINS = 1000;

interface OriginParts {
  readonly timelines: Record<PointKind, Timeline>;
  readonly writer: PointWriter;
  readonly contents: Contents;
  /** Makes its day maps and records it, the first time. */
  readonly register: () => Promise<void>;
}

/** A store in a Ceph pool, in Vaultaire's layout. */
export class VaultaireStore implements Store {
  readonly isAppendOnly = true;
  readonly keep: Keep;
  readonly #origins = new Map<Origin, OriginParts>();
  /** The origins in memory that were not written to, the oldest first. */
  readonly #merelyRead = new Set<Origin>();
  readonly #naming = new SerialQueue();
  readonly #access: Access;
  readonly #reader: BucketReader;
  readonly #sizes: ObjectSizes;
  #closing: Promise<void> | undefined;

  constructor(
    private readonly pool: Pool,
    private readonly record: PoolRecord,
    private readonly settings: Settings & { cacheBytes: number },
  ) {
    this.keep = record.keep;
    this.#access = accessOf(pool);
    this.#reader = new BucketReader(pool, settings.cacheBytes);
    this.#sizes = new ObjectSizes(pool, settings.rolloverBytes);
  }

  async origins(): Promise<Origin[]> {
    this.#checkOpen();
    return [...((await readRecord(this.#access.objects)) ?? this.record).origins];
  }

  /** Lists the whole pool, and so also finds origins that Vaultaire's tools have registered since it was first opened. */
  async scanOrigins(): Promise<Origin[]> {
    this.#checkOpen();
    return (await survey(this.#access.objects)).origins;
  }

  async names(): Promise<Map<Origin, string>> {
    this.#checkOpen();
    return new Map(await readNames(this.#access));
  }

  async recordName(name: string): Promise<void> {
    this.#toWrite(originFor(name));
    await this.#naming.run(() => recordName(this.#access, name));
  }

  async write(origin: Origin, body: Uint8Array): Promise<void> {
    await this.#toWrite(origin).writer.write(body);
  }

  async *points(
    origin: Origin,
    address: Address,
    range: TimeRange,
    { descending = false }: ReadOptions = {},
  ): AsyncGenerator<PayloadColumn> {
    const epochs = await this.#toRead(origin).timelines[isAddressExtended(address) ? 'extended' : 'simple'].load();
    if (epochs.length === 0 || range.from > range.to) return;
    yield* readPoints({ reader: this.#reader, origin, address, keep: this.keep, descending }, epochs, range);
  }

  async *bodies(origin: Origin): AsyncGenerator<Uint8Array> {
    for (const kind of POINT_KINDS) {
      for (const epoch of await this.#toRead(origin).timelines[kind].load()) {
        for (const objects of bucketsOf(origin, epoch)) yield* bodiesOf(this.#reader, objects, kind);
      }
    }
  }

  /** The bytes that an origin's points take in one copy. It asks for the size of every bucket. */
  async sizeOf(origin: Origin): Promise<number> {
    const counted = new Set<string>();
    let sizeBytes = 0;
    const count = async (name: string): Promise<void> => {
      const found = await this.pool.read(name);
      sizeBytes += found?.sizeBytes ?? 0;
    };
    for (const kind of POINT_KINDS) {
      for (const epoch of await this.#toRead(origin).timelines[kind].load()) {
        // Both kinds have the same objects where their epochs start together.
        const buckets = bucketsOf(origin, epoch);
        const key = `${epoch.start}/${epoch.buckets}`;
        if (!counted.has(key)) await allEnded(buckets.map(({ records }) => count(records)));
        if (kind === 'extended') await allEnded(buckets.map(({ blobs }) => count(blobs)));
        counted.add(key);
      }
    }
    return sizeBytes;
  }

  /**
   * Adds the epochs that these write bodies will need, whatever their order, and stores none of their points.
   * Only times after the origin's latest point can get new epochs.
   */
  async planFor(origin: Origin, bodies: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
    const { timelines, register } = this.#toWrite(origin);
    const plan = new EpochPlan(this.settings.buckets ?? DEFAULT_BUCKETS, this.settings.rolloverBytes);
    for await (const body of bodies) plan.add(body);
    await register();
    for (const kind of POINT_KINDS) {
      const epochs = plan.epochs(kind);
      if (epochs.length > 0) await timelines[kind].extend(() => epochs);
    }
  }

  async *sources(origin: Origin, match: Tags): AsyncGenerator<Source> {
    const found = await this.#toRead(origin).contents.find(match);
    const pacer = new Pacer();
    for (const source of found) {
      yield source;
      if (pacer.isDue) await pacer.pause();
    }
  }

  countSources(origin: Origin): number {
    return this.#origins.get(origin)?.contents.size ?? 0;
  }

  async changeSource(
    origin: Origin,
    address: Address,
    change: (current: SourceDict | undefined) => SourceDict | undefined,
  ): Promise<void> {
    await this.#toWrite(origin).contents.change(address, change);
  }

  async deletePoints(_origin: Origin, _addresses: readonly Address[], _range: TimeRange): Promise<void> {
    throw appendOnly('delete points');
  }

  async dropBefore(_time: bigint): Promise<void> {
    throw appendOnly('drop old points');
  }

  /** Changes that are under way end first. */
  close(): Promise<void> {
    const queues = [...this.#origins.values()].flatMap(({ writer, contents }) => [writer, contents]);
    const changes = [...queues.map((queue) => queue.idle()), this.#naming.run(async () => {})];
    this.#closing ??= Promise.all(changes).then(() => this.pool.close());
    return this.#closing;
  }

  #toRead(origin: Origin): OriginParts {
    this.#checkOpen();
    const known = this.#origins.get(origin);
    if (known) return known;
    const parts = this.#newParts(makeOrigin(origin));
    this.#origins.set(origin, parts);
    const [oldest] = this.#merelyRead.add(origin);
    if (this.#merelyRead.size > MAX_READ_ORIGINS && this.#merelyRead.delete(oldest)) this.#origins.delete(oldest);
    return parts;
  }

  #toWrite(origin: Origin): OriginParts {
    const parts = this.#toRead(origin);
    if (this.settings.readOnly) throw readOnlyPool(this.pool.name);
    this.#merelyRead.delete(origin);
    return parts;
  }

  #newParts(origin: Origin): OriginParts {
    const { pool, settings } = this;
    const timelines = {
      simple: new Timeline(pool, origin, 'simple'),
      extended: new Timeline(pool, origin, 'extended'),
    };
    let isRegistered = false;
    const register = async (): Promise<void> => {
      if (isRegistered) return;
      await allEnded(POINT_KINDS.map((kind) => timelines[kind].register(settings.buckets ?? DEFAULT_BUCKETS)));
      await recordOrigin(this.#access, origin, this.record);
      isRegistered = true;
    };
    return {
      timelines,
      register,
      writer: new PointWriter(origin, timelines, register, { ...settings, pool, sizes: this.#sizes }),
      contents: new Contents(pool, this.#reader, origin, register),
    };
  }

  #checkOpen(): void {
    if (this.#closing) throw closedPool(this.pool.name);
  }
}
