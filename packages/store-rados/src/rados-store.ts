import type { Scan } from '@marquise/columns/internal';
import {
  type Address,
  MarquiseError,
  type MetricMetadata,
  type Origin,
  type PayloadColumn,
  type Source,
  type SourceDict,
  type Tags,
  type TimeRange,
} from '@marquise/types';
import type { Keep, Problem, ReadOptions, Store } from '@marquise/vault';
import { scanOf, type TimeKeeper } from '@marquise/vault/internal';
import { appendOnly } from './errors.js';
import { accessOf } from './librados/objects.js';
import { Pool } from './librados/pool.js';
import { type RadosStoreOptions, type Settings, settingsOf } from './options.js';
import { type Layout, openRecord, type PoolRecord } from './pool-record.js';
import { SegmentStore } from './segments/segment-store.js';
import { VaultaireStore } from './vaultaire/vaultaire-store.js';

const MIB = 2 ** 20;

/** A store in a Ceph pool, in whichever layout that has. Any number of them, in any processes, can share the pool. */
export class RadosStore implements Store {
  readonly keep: Keep;
  readonly layout: Layout;
  /** True in Vaultaire's layout. */
  readonly isAppendOnly: boolean;
  /** @internal */
  readonly isShared: boolean;
  /** @internal */
  readonly timeKeeper: TimeKeeper | undefined;
  readonly #store: SegmentStore | VaultaireStore;
  readonly #segments: SegmentStore | undefined;

  private constructor(store: SegmentStore | VaultaireStore) {
    this.#store = store;
    this.#segments = store instanceof SegmentStore ? store : undefined;
    this.keep = store.keep;
    this.layout = this.#segments ? 'segments' : 'vaultaire';
    this.isAppendOnly = !this.#segments;
    this.isShared = this.#segments?.isShared ?? false;
    this.timeKeeper = this.#segments?.timeKeeper;
  }

  static async open(options: RadosStoreOptions): Promise<RadosStore> {
    const settings = settingsOf(options);
    const pool = await Pool.open(settings);
    try {
      const access = accessOf(pool);
      const layout = settings.layout ?? (settings.hasVaultaireOptions ? 'vaultaire' : 'segments');
      const record = await openRecord(access, { ...settings, layout });
      checkLayout(record, settings);
      return new RadosStore(
        record.layout === 'segments'
          ? await SegmentStore.open(access, record, { ...settings, cacheBytes: settings.cacheBytes ?? 256 * MIB })
          : new VaultaireStore(pool, record, { ...settings, cacheBytes: settings.cacheBytes ?? 64 * MIB }),
      );
    } catch (error) {
      await pool.close();
      throw error;
    }
  }

  origins(): Promise<Origin[]> {
    return this.#store.origins();
  }

  /** In Vaultaire's layout it lists the whole pool, and so also finds origins that Vaultaire's tools have registered. */
  scanOrigins(): Promise<Origin[]> {
    return this.#store instanceof VaultaireStore ? this.#store.scanOrigins() : this.origins();
  }

  names(): Promise<Map<Origin, string>> {
    return this.#store.names();
  }

  recordName(name: string): Promise<void> {
    return this.#store.recordName(name);
  }

  /** Vaultaire's layout keeps none. */
  async metadata(origin: Origin): Promise<Map<string, MetricMetadata>> {
    return this.#segments?.metadata(origin) ?? new Map();
  }

  async recordMetadata(origin: Origin, entries: ReadonlyMap<string, MetricMetadata>): Promise<void> {
    await this.#segments?.recordMetadata(origin, entries);
  }

  write(origin: Origin, body: Uint8Array): Promise<void> {
    return this.#store.write(origin, body);
  }

  points(origin: Origin, address: Address, range: TimeRange, options?: ReadOptions): AsyncGenerator<PayloadColumn> {
    return this.#store.points(origin, address, range, options);
  }

  bodies(origin: Origin): AsyncGenerator<Uint8Array> {
    return this.#store.bodies(origin);
  }

  /** The bytes that an origin's points take in one copy. */
  async sizeOf(origin: Origin): Promise<number> {
    return this.#store instanceof VaultaireStore
      ? this.#store.sizeOf(origin)
      : (await this.#store.sizes(origin)).storedBytes;
  }

  /** @internal About how many bytes `bodies` gives. */
  async bodyBytesOf(origin: Origin): Promise<number> {
    return (await this.#segments?.sizes(origin))?.bodyBytes ?? this.sizeOf(origin);
  }

  /**
   * In Vaultaire's layout, adds the epochs that these write bodies will need, whatever their order. Only times after the
   * origin's latest point can get new epochs. In either layout it makes the origin, and stores no point.
   */
  planFor(origin: Origin, bodies: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<void> {
    return this.#store instanceof VaultaireStore
      ? this.#store.planFor(origin, bodies)
      : this.write(origin, new Uint8Array());
  }

  sources(origin: Origin, match: Tags): AsyncGenerator<Source> {
    return this.#store.sources(origin, match);
  }

  countSources(origin: Origin): number {
    return this.#store.countSources(origin);
  }

  changeSource(
    origin: Origin,
    address: Address,
    change: (current: SourceDict | undefined) => SourceDict | undefined,
  ): Promise<void> {
    return this.#store.changeSource(origin, address, change);
  }

  deletePoints(origin: Origin, addresses: readonly Address[], range: TimeRange): Promise<void> {
    return this.#store.deletePoints(origin, addresses, range);
  }

  dropBefore(time: bigint): Promise<void> {
    return this.#store.dropBefore(time);
  }

  /**
   * Leaves all points in as few compressed objects as can be, and deletes every other object. Servers may go on.
   * Damaged objects are left as they are, unless `acceptLoss` has what is sound in them kept and the rest given up.
   */
  async compact({ acceptLoss = false }: { readonly acceptLoss?: boolean } = {}): Promise<void> {
    if (!this.#segments) throw appendOnly('be compacted');
    await this.#segments.compact(acceptLoss);
  }

  /** Reads every byte and checks every checksum. */
  async *verify(): AsyncGenerator<Problem> {
    if (!this.#segments) throw appendOnly('be verified, since it has no checksums');
    yield* this.#segments.verify();
  }

  /** Changes that are under way end first. */
  close(): Promise<void> {
    return this.#store.close();
  }

  /** @internal */
  scan(origin: Origin, signal?: AbortSignal): Scan {
    return scanOf(this.#store, origin, signal);
  }

  /** @internal */
  countSeries(origin: Origin): number {
    return this.#segments?.countSeries(origin) ?? this.countSources(origin);
  }

  /** @internal */
  isFurtherWriter(origin: Origin, source: Source): boolean {
    return this.#segments?.isFurtherWriter(origin, source) ?? false;
  }

  /** @internal */
  holdsSource(origin: Origin, source: Source): boolean {
    return this.#segments?.holdsSource(origin, source) ?? false;
  }

  /** @internal */
  addSources(origin: Origin, sources: readonly Source[]): { others: Source[]; stored: Promise<void> } {
    return this.#segments?.addSources(origin, sources) ?? { others: [...sources], stored: Promise.resolve() };
  }

  /** @internal */
  async forgetExpired(origin: Origin, addresses: readonly Address[]): Promise<void> {
    await this.#segments?.forgetExpired(origin, addresses);
  }
}

function checkLayout({ layout }: PoolRecord, { pool, layout: wanted, hasVaultaireOptions, logger }: Settings): void {
  if (wanted !== undefined && wanted !== layout) {
    throw new MarquiseError(
      'LAYOUT_MISMATCH',
      `The pool ${pool} has the layout "${layout}", which cannot change. Leave out the layout, or copy the vault to a new pool with "marquise migrate".`,
    );
  }
  if (hasVaultaireOptions && layout !== 'vaultaire') {
    logger.warn(`The pool ${pool} has the layout "${layout}", so the settings for buckets and rollovers are not used.`);
  }
}
