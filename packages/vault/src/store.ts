import type {
  Address,
  MetricMetadata,
  Origin,
  PayloadColumn,
  Source,
  SourceDict,
  Tags,
  TimeRange,
} from '@marquise/types';

/** Which of two points with one address and time is kept. With `first` a vault is immutable, as Vaultaire was. */
export type Keep = 'first' | 'last';

export interface ReadOptions {
  /** Newest first. */
  readonly descending?: boolean;
}

/**
 * Where a vault keeps its points and dicts. Each change resolves only once it would survive a power cut,
 * and changes take effect in the order of their calls. `@marquise/vault/testing` checks all that is promised here.
 */
export interface Store {
  readonly keep: Keep;
  /** If true, `deletePoints`, `dropBefore` and a change that would remove an entry reject with APPEND_ONLY. */
  readonly isAppendOnly?: boolean;
  /** The origins that have been written to. */
  origins(): Promise<Origin[]>;
  /** Records the name that an origin was derived from, unless that origin has one. Without it, no names are kept. */
  recordName?(name: string): Promise<void>;
  /** The recorded names, by their origins. */
  names?(): Promise<Map<Origin, string>>;
  /** Records the type, help and unit of metrics by their names, in place of earlier ones. Without it, none are kept. */
  recordMetadata?(origin: Origin, entries: ReadonlyMap<string, MetricMetadata>): Promise<void>;
  /** The recorded metadata of an origin, by the names of its metrics. */
  metadata?(origin: Origin): Promise<Map<string, MetricMetadata>>;
  /** Stores a write body that is known to be whole. */
  write(origin: Origin, body: Uint8Array): Promise<void>;
  /** The points of one address in time order, each time once, in pieces of bounded size and never an empty one. */
  points(origin: Origin, address: Address, range: TimeRange, options?: ReadOptions): AsyncIterable<PayloadColumn>;
  /**
   * All points of an origin, with or without a dict, as write bodies of bounded size. Points may repeat, but writing
   * the bodies in order to a store with the same `keep` gives the same points.
   */
  bodies(origin: Origin): AsyncIterable<Uint8Array>;
  /** The sources whose tags include `match`. */
  sources(origin: Origin, match: Tags): AsyncIterable<Source>;
  /** How many addresses of an origin have a dict. Without it, their number is not limited. */
  countSources?(origin: Origin): number;
  /** True if it is known at once that this very dict is safely stored, which spares a call of `changeSource`. */
  holdsSource?(origin: Origin, source: Source): boolean;
  /**
   * Stores those of the sources whose addresses have no entry, in one step, and gives back the others at once.
   * It only spares calls of `changeSource`. No address may come twice.
   */
  addSources?(origin: Origin, sources: readonly Source[]): { others: Source[]; stored: Promise<void> };
  /**
   * Replaces the dict of an address with what `change` makes of it. Undefined, either way, means no entry.
   * A store that others share may call `change` more than once, and only the last call counts.
   */
  changeSource(
    origin: Origin,
    address: Address,
    change: (current: SourceDict | undefined) => SourceDict | undefined,
  ): Promise<void>;
  deletePoints(origin: Origin, addresses: readonly Address[], range: TimeRange): Promise<void>;
  /** Frees the space of points before a time, as far as that is cheap. Later points are never touched. */
  dropBefore(time: bigint): Promise<void>;
  /** Rejects, with the reason, if a write could not be stored now. Without it, a store counts as healthy. */
  checkHealth?(): Promise<void>;
  close(): Promise<void>;
}
