import { randomBytes } from 'node:crypto';
import { listSeries, listTagKeys, listTagValues, type Scan, scanColumns } from '@marquise/columns/internal';
import {
  Address,
  type Batch,
  countPoints,
  type DataLimits,
  DEFAULT_DATA_LIMITS,
  diffSource,
  LimitError,
  type MetricMetadata,
  makeOrigin,
  makeSourceDict,
  makeTags,
  type Origin,
  originFor,
  type PayloadColumn,
  type Query,
  type Selector,
  type SeriesColumn,
  type SeriesInfo,
  type Source,
  type SourceDict,
  silentLogger,
  systemClock,
  type TagsInput,
  type TimeRange,
  TimeStamp,
  unionSource,
} from '@marquise/types';
import {
  CLIENT_OPTIONS,
  ignore,
  isOriginName,
  optionCheck,
  Pacer,
  rangeError,
  withLimits,
} from '@marquise/types/internal';
import { nodeDisk } from '@marquise/wal';
import { Admission, unknownOrigin } from './admission.js';
import { serveInbox } from './file/inbox.js';
import { InOrder } from './in-order.js';
import { isIndexed, scanOf } from './indexed-store.js';
import { LocalStore, type LocalStoreOptions } from './local/local-store.js';
import { enforceRetention } from './retention.js';
import type { ReadOptions, Store } from './store.js';

const SLICE_ITEMS = 512;
const NO_TAGS = (): never[] => [];
const ALL: Selector = { matchers: [] };

export interface VaultOptions extends LocalStoreOptions {
  /** The only origins that may be used. Without it, an origin is created by its first write. */
  readonly origins?: readonly string[];
  /** Points may be dropped once they are this old. Without it they stay for good. */
  readonly retentionMs?: number;
  readonly limits?: Partial<DataLimits>;
}

export interface QueryOptions {
  /**
   * Hears, once for each cause, that damage has cost points or series which belong in the answer. Without it, a query
   * gives all that it can and then throws `DAMAGED_FILE`, and a listing only throws.
   */
  readonly onIncomplete?: (message: string) => void;
}

export interface ListOptions extends QueryOptions {
  /** The most to list. */
  readonly limit?: number;
}

const checkOptionNames = optionCheck<VaultOptions>()('Vault', [
  'keep',
  'readOnly',
  'create',
  'cacheBytes',
  'origins',
  'retentionMs',
  'limits',
  'logger',
  'disk',
  'clock',
]);

/**
 * Origins, their series and their points. Every change resolves only once it would survive a power cut, and the
 * changes to one origin take effect in the order of their calls.
 */
export class Vault<S extends Store = Store> implements AsyncDisposable {
  readonly #stops: (() => void | Promise<void>)[] = [];
  readonly #changes = new InOrder();

  private constructor(
    readonly store: S,
    private readonly admission: Admission,
  ) {}

  /** Opens the vault in a folder, or creates it. */
  static async open(directory: string, options: VaultOptions = {}): Promise<Vault<LocalStore>> {
    const { disk = nodeDisk, clock = systemClock, logger = silentLogger } = options;
    checkOptions(options);
    const vault = await Vault.on(await LocalStore.open(directory, options), options);
    if (!options.readOnly) {
      vault.#stops.push(await serveInbox(vault.store.directory, vault, { disk, clock, logger }));
    }
    return vault;
  }

  /** A vault on any store, which it closes in the end. */
  static async on<S extends Store>(store: S, options: VaultOptions = {}): Promise<Vault<S>> {
    checkOptionNames(options, CLIENT_OPTIONS);
    const { retentionMs, readOnly, clock = systemClock, logger = silentLogger } = options;
    const { limits, allowed } = checkOptions(options);
    if (retentionMs !== undefined && store.isAppendOnly) {
      throw rangeError('BAD_OPTION', 'This store is append-only, so it drops nothing. Leave out retentionMs.');
    }
    const vault = new Vault(store, new Admission(store, limits, allowed, new Set(await store.origins())));
    if (retentionMs !== undefined && !readOnly) {
      const keeper = isIndexed(store) ? store.timeKeeper : undefined;
      vault.#stops.push(await enforceRetention(store, retentionMs, { clock, logger, keeper }));
    }
    return vault;
  }

  /** Whether an origin may be used. */
  serves(origin: Origin): boolean {
    return this.admission.serves(origin);
  }

  /** The origins that hold something. */
  async origins(): Promise<Origin[]> {
    return (await this.store.origins()).filter((origin) => this.serves(origin));
  }

  /** The names that origins were derived from, for those that have one. */
  async originNames(): Promise<Map<Origin, string>> {
    return new Map([...((await this.store.names?.()) ?? [])].filter(([origin]) => this.serves(origin)));
  }

  /** Creates the origin that a name stands for, if need be, and records the name if the origin is derived from it. */
  async createOrigin(name: string): Promise<Origin> {
    const origin = this.admission.toWrite(originFor(name));
    await this.store.write(origin, new Uint8Array());
    if (isOriginName(name)) await this.store.recordName?.(name);
    return origin;
  }

  /** Records the type, help and unit of metrics by their names, if the store keeps such metadata. */
  async recordMetadata(origin: Origin, entries: ReadonlyMap<string, MetricMetadata>): Promise<void> {
    if (entries.size > 0) await this.store.recordMetadata?.(this.admission.toWrite(origin), entries);
  }

  /** The recorded metadata of an origin, by the names of its metrics. */
  async metadata(origin: Origin): Promise<Map<string, MetricMetadata>> {
    this.admission.toRead(origin);
    return (await this.store.metadata?.(origin)) ?? new Map();
  }

  /** Stores a Vaultaire write body, and says how many points it had. A cut body throws BAD_WIRE and stores nothing. */
  async write(origin: Origin, body: Uint8Array): Promise<number> {
    const points = countPoints(body);
    this.admission.body(body);
    await this.#changes.run(this.admission.toWrite(origin), NO_TAGS, () => this.store.write(origin, body));
    return points;
  }

  /**
   * Stores a batch: its tags first, so that no stored point is ever without them. If some points are past a limit,
   * the others are stored, and then a `LimitError` lists those.
   */
  async writeBatch({ origin, sources, body }: Batch): Promise<void> {
    this.admission.toWrite(origin);
    const refusals = new Map<Address, LimitError>();
    const announce = ({ address, dict }: Source): Promise<void> =>
      this.#merge(origin, address, dict).catch((error) => {
        if (!(error instanceof LimitError)) throw error;
        refusals.set(address, error);
      });
    const announceAll = (slice: Source[]): Promise<void>[] => {
      const missing = slice.filter((source) => !this.store.holdsSource?.(origin, source));
      if (missing.length === 0) return [];
      const added = this.admission.surelyFit(origin, missing) ? this.store.addSources?.(origin, missing) : undefined;
      return added ? [added.stored, ...added.others.map(announce)] : missing.map(announce);
    };
    const writePoints = async (): Promise<void> => {
      const { kept, error } = this.admission.sift(body, refusals);
      await this.store.write(origin, kept).catch((cause) => {
        throw cause instanceof LimitError && error ? joinRefusals(error, cause) : cause;
      });
      if (error) throw error;
    };
    const announceEach = (): Promise<Promise<unknown>[]> => startInSlices(sources, announceAll);
    const announceRemoved = async (): Promise<void> => {
      if (isIndexed(this.store) && this.store.isShared) await Promise.all(await announceEach());
    };
    try {
      await this.#changes.run(origin, announceEach, writePoints);
    } catch (error) {
      if (error instanceof LimitError) await announceRemoved();
      throw error;
    }
    await announceRemoved();
    // In a batch of sources alone, no point carries the refusal.
    for (const { limit, problem } of refusals.values()) throw new LimitError(limit, problem, []);
  }

  /** The points of one address. A range left open means all time. */
  async *points(
    origin: Origin,
    address: Address,
    range: Partial<TimeRange> = {},
    options?: ReadOptions,
  ): AsyncGenerator<PayloadColumn> {
    yield* this.store.points(this.admission.toRead(origin), Address.of(address), wholeRange(range), options);
  }

  /** The sources whose tags include `match`, in no set order. */
  async *sources(origin: Origin, match: TagsInput = {}): AsyncGenerator<Source> {
    yield* this.store.sources(this.admission.toRead(origin), makeTags(match));
  }

  /** Answers a query: by series, then by time. It stops when its caller leaves or `signal` is aborted. */
  async *query(
    origin: Origin,
    query: Query,
    signal?: AbortSignal,
    options?: QueryOptions,
  ): AsyncGenerator<SeriesColumn> {
    yield* scanColumns(scanOfVault(this, origin, signal), query, { ...options, signal });
  }

  /** The series that a selector chooses, in order of their tags. */
  async series(origin: Origin, selector = ALL, signal?: AbortSignal, options?: ListOptions): Promise<SeriesInfo[]> {
    return (await listSeries(scanOfVault(this, origin, signal), selector, { ...options, signal })).series;
  }

  async tagKeys(origin: Origin, selector = ALL, signal?: AbortSignal, options?: ListOptions): Promise<string[]> {
    return listTagKeys(scanOfVault(this, origin, signal), selector, { ...options, signal });
  }

  async tagValues(
    origin: Origin,
    key: string,
    selector = ALL,
    signal?: AbortSignal,
    options?: ListOptions,
  ): Promise<string[]> {
    return listTagValues(scanOfVault(this, origin, signal), key, selector, { ...options, signal });
  }

  /** Merges pairs into the dict of an address, creating its entry if need be. */
  async updateSource(origin: Origin, address: Address, dict: SourceDict): Promise<void> {
    await this.#changes.run(
      this.admission.toWrite(origin),
      () => [this.#merge(origin, Address.of(address), dict)],
      ignore,
    );
  }

  /** Takes the keys of `dict` out of the dict of an address. An emptied entry stays. */
  async removeSource(origin: Origin, address: Address, dict: SourceDict): Promise<void> {
    const remove = (current: SourceDict | undefined): SourceDict | undefined => current && diffSource(current, dict);
    await this.#changes.run(
      this.admission.toRead(origin),
      () => [this.store.changeSource(origin, Address.of(address), remove)],
      ignore,
    );
  }

  /** Reserves a simple address that has no entry. */
  async generateAddress(origin: Origin): Promise<Address> {
    for (;;) {
      const address = Address.simple(Address.fromWire(randomBytes(8)));
      let isFree = false;
      await this.store.changeSource(this.admission.toWrite(origin), address, (current) => {
        isFree = current === undefined;
        return current ?? this.admission.dict(origin, address, makeSourceDict({}), true);
      });
      if (isFree) return address;
    }
  }

  /** Deletes points. Their series stay listed, and points written afterwards are kept, inside the range too. */
  async deletePoints(origin: Origin, addresses: readonly Address[], range: Partial<TimeRange> = {}): Promise<void> {
    const [checked, whole] = [addresses.map(Address.of), wholeRange(range)];
    await this.#changes.run(this.admission.toRead(origin), NO_TAGS, () =>
      this.store.deletePoints(origin, checked, whole),
    );
  }

  /**
   * Deletes all points of the addresses, and their tags. A client announces a series once for each connection,
   * so one that is still connected and tells it again is not listed until it reconnects.
   */
  async deleteSeries(origin: Origin, addresses: readonly Address[]): Promise<void> {
    const checked = addresses.map(Address.of);
    const forget = (slice: Address[]): Promise<void>[] =>
      slice.map((address) => this.store.changeSource(origin, address, () => undefined));
    await this.#changes.alone(this.admission.toRead(origin), async () => {
      await this.store.deletePoints(origin, checked, wholeRange({}));
      if (isIndexed(this.store)) await this.store.forgetExpired(origin, checked);
      await Promise.all(await startInSlices(checked, forget));
    });
  }

  async close(): Promise<void> {
    await Promise.all(this.#stops.map((stop) => stop()));
    await this.#changes.idle();
    await this.store.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #merge(origin: Origin, address: Address, dict: SourceDict): Promise<void> {
    return this.store.changeSource(origin, address, (current) =>
      this.admission.dict(origin, address, current ? unionSource(dict, current) : dict, !current),
    );
  }
}

/** One origin of a vault, as the read path sees it. */
export function scanOfVault(vault: Vault, origin: Origin, signal?: AbortSignal): Scan {
  if (!vault.serves(makeOrigin(origin))) throw unknownOrigin(origin);
  return scanOf(vault.store, origin, signal);
}

/** Starts the changes without a wait between them, so that they share syncs, but lets the event loop turn. */
async function startInSlices<T>(
  items: readonly T[],
  change: (slice: T[]) => Promise<void>[],
): Promise<Promise<unknown>[]> {
  const pacer = new Pacer();
  const changes: Promise<unknown>[] = [];
  for (let at = 0; at < items.length; at += SLICE_ITEMS) {
    if (at > 0 && pacer.isDue) await pacer.pause();
    const started = Promise.all(change(items.slice(at, at + SLICE_ITEMS)));
    // It may fail during a pause, before anything waits for it.
    started.catch(() => {});
    changes.push(started);
  }
  return changes;
}

/** A store may refuse points too. It counts only those that it was given, which `sifted` left. */
function joinRefusals(sifted: LimitError, { refused: byStore = [] }: LimitError): LimitError {
  const { limit, problem, refused = [] } = sifted;
  let skipped = 0;
  const shifted = byStore.map((index) => {
    while (refused[skipped] <= index + skipped) skipped++;
    return index + skipped;
  });
  const all = [...refused, ...shifted].sort((a, b) => a - b);
  return new LimitError(limit, problem, all);
}

function checkOptions({ origins, retentionMs, limits }: VaultOptions): { limits: DataLimits; allowed?: Set<Origin> } {
  if (retentionMs !== undefined && !(retentionMs > 0)) {
    throw rangeError(
      'BAD_OPTION',
      `retentionMs must be above 0, not ${retentionMs}. Leave it out to keep points forever.`,
    );
  }
  return { limits: withLimits(DEFAULT_DATA_LIMITS, limits), allowed: origins && new Set(origins.map(originFor)) };
}

function wholeRange({ from = TimeStamp.MIN, to = TimeStamp.MAX }: Partial<TimeRange>): TimeRange {
  return { from: TimeStamp.of(from), to: TimeStamp.of(to) };
}
