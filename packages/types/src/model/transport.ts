import type { PayloadColumn, TimeRange } from '../column.js';
import type { Selector } from '../query/match.js';
import type { PromqlAnswer, PromqlRequest } from '../query/promql.js';
import type { Query } from '../query/query.js';
import type { SeriesColumn, SeriesInfo } from '../query/series-column.js';
import type { Address } from '../vaultaire/address.js';
import type { Origin } from '../vaultaire/origin.js';
import type { Batch } from './batch.js';
import type { Source } from './source.js';
import type { Tags } from './tags.js';

/** Carries batches to one place. Batching, order, retries and the spool are the client's work. */
export interface Transport {
  /** Where it delivers: stable from run to run, with absolute paths and no secrets. A spool is tied to it. */
  readonly destination: string;
  /**
   * Resolves once the destination has the whole batch, and otherwise throws, with a `TransportError` to say why.
   * The client makes one call at a time, may send a batch again, and aborts `signal` when it stops waiting.
   */
  send(batch: Batch, signal: AbortSignal): Promise<void>;
  close(): Promise<void> | void;
  /** Connects ahead of the first batch. */
  connect?(signal: AbortSignal): Promise<void>;
  /**
   * Gives the name that an origin was derived from, ahead of that origin's batches. The transport passes it on with
   * them where the destination can record it. It does no I/O.
   */
  nameOrigin?(name: string): void;
  /** Gives a place for what must outlive the process, ahead of the first batch. Only a client with a spool calls it. */
  attachState?(state: TransportState): void;
  /** Asks that a `send` in progress not keep the process alive. The client does that itself when someone waits. */
  unref?(): void;
  /** Present if the destination can be read. Each query opens its own reader, and `signal` ends its calls. */
  openReader?(origin: Origin, signal: AbortSignal): Promise<Reader>;
}

/** Small values that a transport keeps beside the spool, such as the running totals of counters. */
export interface TransportState {
  /** The `_writer` of this client's own increments. Those of the backlogs that it takes over have others. */
  readonly writer: string;
  /** Every client of the spool sees the same values. A writer's batches are sent by one client at a time, so its name is a safe key. */
  load(key: string): Uint8Array | undefined;
  /** Replaces a value in one step, and resolves once that survives a power cut. The client reports a failure itself. */
  save(key: string, value: Uint8Array): Promise<void>;
}

/** Reads one origin. Several of its streams may be open at once. */
export interface Reader {
  /** The sources whose tags include `match`, in any order. */
  sources(match: Tags): AsyncIterable<Source>;
  /** The points of one address, ascending by time with no time twice. */
  points(address: Address, range: TimeRange): AsyncIterable<PayloadColumn>;
  /** The same, newest first. Without it, a descending query reads the range forwards and then goes back over it. */
  pointsDescending?(address: Address, range: TimeRange): AsyncIterable<PayloadColumn>;
  /** Present if the destination answers queries itself. Otherwise the client computes them from the calls above. */
  query?(query: Query): AsyncIterable<SeriesColumn>;
  /** These three are present if the destination makes lists itself. Each is sorted, and has at most `limit` items. */
  series?(selector: Selector, limit?: number): Promise<SeriesInfo[]>;
  tagKeys?(selector: Selector, limit?: number): Promise<string[]>;
  tagValues?(key: string, selector: Selector, limit?: number): Promise<string[]>;
  /** Present if the destination may evaluate PromQL. It gives undefined if it turns out not to, and then the client does. */
  promql?(request: PromqlRequest): Promise<PromqlAnswer | undefined>;
  close(): Promise<void> | void;
}
