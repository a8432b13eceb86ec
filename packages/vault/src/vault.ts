import { randomBytes } from 'node:crypto';
import { findSeries, runQuery, tagKeysOf, tagValuesOf } from '@marquise/columns';
import {
  Address,
  type Batch,
  countPoints,
  diffSource,
  MarquiseError,
  makeOrigin,
  makeSourceDict,
  makeTags,
  type Origin,
  originFor,
  type PayloadColumn,
  type Query,
  rangeError,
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
import { nodeDisk } from '@marquise/wal';
import { serveInbox } from './file/inbox.js';
import { LocalStore, type LocalStoreOptions } from './local/local-store.js';
import { paced, querySourceOf } from './query-source.js';
import { enforceRetention } from './retention.js';
import type { ReadOptions, Store } from './store.js';

export interface VaultOptions extends LocalStoreOptions {
  /** The only origins that may be used. Without it, an origin is created by its first write. */
  readonly origins?: readonly string[];
  /** Points may be dropped once they are this old. Without it they stay for good. */
  readonly retentionMs?: number;
}

/** Origins, their series and their points. Every change resolves only once it would survive a power cut. */
export class Vault<S extends Store = Store> implements AsyncDisposable {
  readonly #stops: (() => void | Promise<void>)[] = [];

  private constructor(
    readonly store: S,
    private readonly allowed: ReadonlySet<Origin> | undefined,
  ) {}

  /** Opens the vault in a folder, or creates it. */
  static async open(directory: string, options: VaultOptions = {}): Promise<Vault<LocalStore>> {
    const { disk = nodeDisk, clock = systemClock, logger = silentLogger } = options;
    checkOptions(options);
    const vault = await Vault.on(await LocalStore.open(directory, options), options);
    if (!options.readOnly) {
      vault.#stops.push(
        await serveInbox(vault.store.directory, (batch) => vault.writeBatch(batch), { disk, clock, logger }),
      );
    }
    return vault;
  }

  /** A vault on any store, which it closes in the end. */
  static async on<S extends Store>(store: S, options: VaultOptions = {}): Promise<Vault<S>> {
    const { retentionMs, readOnly, clock = systemClock, logger = silentLogger } = options;
    const vault = new Vault(store, checkOptions(options));
    if (retentionMs !== undefined && !readOnly)
      vault.#stops.push(await enforceRetention(store, retentionMs, clock, logger));
    return vault;
  }

  /** Whether an origin may be used. */
  serves(origin: Origin): boolean {
    return this.allowed?.has(origin) ?? true;
  }

  /** The origins that hold something. */
  async origins(): Promise<Origin[]> {
    return (await this.store.origins()).filter((origin) => this.serves(origin));
  }

  /** Stores a Vaultaire write body, and says how many points it had. A cut body throws BAD_WIRE and stores nothing. */
  async write(origin: Origin, body: Uint8Array): Promise<number> {
    const points = countPoints(body);
    await this.store.write(this.#checked(origin), body);
    return points;
  }

  /** Stores a batch: its tags first, so that no stored point is ever without them. */
  async writeBatch({ origin, sources, body }: Batch): Promise<void> {
    await Promise.all(sources.map((source) => this.updateSource(origin, source.address, source.dict)));
    await this.write(origin, body);
  }

  /** The points of one address. A range left open means all time. */
  async *points(
    origin: Origin,
    address: Address,
    range: Partial<TimeRange> = {},
    options?: ReadOptions,
  ): AsyncGenerator<PayloadColumn> {
    yield* this.store.points(this.#checked(origin), Address.of(address), wholeRange(range), options);
  }

  /** The sources whose tags include `match`, in no set order. */
  async *sources(origin: Origin, match: TagsInput = {}): AsyncGenerator<Source> {
    yield* this.store.sources(this.#checked(origin), makeTags(match));
  }

  /** Answers a query: by series, then by time. It stops when its caller leaves or `signal` is aborted. */
  query(origin: Origin, query: Query, signal?: AbortSignal): AsyncGenerator<SeriesColumn> {
    return runQuery(paced(querySourceOf(this, origin), signal), query, signal);
  }

  /** The series that a selector chooses, in order of their tags. */
  async series(origin: Origin, selector: Selector = { matchers: [] }, signal?: AbortSignal): Promise<SeriesInfo[]> {
    const found = await findSeries(paced(querySourceOf(this, origin), signal), selector);
    return found.map(({ tags, kinds }) => ({ tags, kinds }));
  }

  async tagKeys(origin: Origin, selector?: Selector, signal?: AbortSignal): Promise<string[]> {
    return tagKeysOf(await this.series(origin, selector, signal));
  }

  async tagValues(origin: Origin, key: string, selector?: Selector, signal?: AbortSignal): Promise<string[]> {
    return tagValuesOf(await this.series(origin, selector, signal), key);
  }

  /** Merges pairs into the dict of an address, creating its entry if need be. */
  async updateSource(origin: Origin, address: Address, dict: SourceDict): Promise<void> {
    await this.store.changeSource(this.#checked(origin), Address.of(address), (current) =>
      current ? unionSource(dict, current) : dict,
    );
  }

  /** Takes the keys of `dict` out of the dict of an address. An emptied entry stays. */
  async removeSource(origin: Origin, address: Address, dict: SourceDict): Promise<void> {
    await this.store.changeSource(
      this.#checked(origin),
      Address.of(address),
      (current) => current && diffSource(current, dict),
    );
  }

  /** Reserves a simple address that has no entry. */
  async generateAddress(origin: Origin): Promise<Address> {
    for (;;) {
      const address = Address.simple(Address.fromWire(randomBytes(8)));
      let isFree = false;
      await this.store.changeSource(this.#checked(origin), address, (current) => {
        isFree = current === undefined;
        return current ?? makeSourceDict({});
      });
      if (isFree) return address;
    }
  }

  /** Deletes points. Their series stay listed, and points written afterwards are kept, inside the range too. */
  async deletePoints(origin: Origin, addresses: readonly Address[], range: Partial<TimeRange> = {}): Promise<void> {
    await this.store.deletePoints(this.#checked(origin), addresses.map(Address.of), wholeRange(range));
  }

  /**
   * Deletes all points of the addresses, and their tags. A client announces a series once for each connection,
   * so one that is still connected and tells it again is not listed until it reconnects.
   */
  async deleteSeries(origin: Origin, addresses: readonly Address[]): Promise<void> {
    await this.deletePoints(origin, addresses);
    await Promise.all(addresses.map((address) => this.store.changeSource(origin, address, () => undefined)));
  }

  async close(): Promise<void> {
    await Promise.all(this.#stops.map((stop) => stop()));
    await this.store.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #checked(origin: Origin): Origin {
    if (this.serves(makeOrigin(origin))) return origin;
    throw new MarquiseError(
      'UNKNOWN_ORIGIN',
      `This vault does not serve the origin ${origin}. Use another, or add it to the vault's origins.`,
    );
  }
}

/** Returns the origins that are allowed. */
function checkOptions({ origins, retentionMs }: VaultOptions): Set<Origin> | undefined {
  if (retentionMs !== undefined && !(retentionMs > 0)) {
    throw rangeError(
      'BAD_OPTION',
      `retentionMs must be above 0, not ${retentionMs}. Leave it out to keep points for good.`,
    );
  }
  return origins && new Set(origins.map(originFor));
}

function wholeRange({ from = TimeStamp.MIN, to = TimeStamp.MAX }: Partial<TimeRange>): TimeRange {
  return { from: TimeStamp.of(from), to: TimeStamp.of(to) };
}
