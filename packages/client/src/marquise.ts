import { EventEmitter, setMaxListeners } from 'node:events';
import {
  type Address,
  Batch,
  MarquiseError,
  type Match,
  type Origin,
  type Point,
  type Reader,
  type SeriesColumn,
  type SeriesInfo,
  type TagsInput,
  type Transport,
} from '@marquise/types';
import { typeError } from '@marquise/types/internal';
import { noAnswer, withDeadline } from './deadline.js';
import { Ledger, type MarquiseEvents } from './ledger.js';
import { keyLister, type Lister, type ListOptions, listWith, seriesLister, valueLister } from './listing.js';
import { MemoryTransport } from './memory-transport.js';
import type { Observable, Observation, ObserveOptions } from './observe.js';
import { atLeast, checkOptionNames, type MarquiseOptions, type Settings, settingsOf } from './options.js';
import { type FlushResult, Pipeline, type Stats } from './pipeline.js';
import type { Asker, QueryOptions, QueryRangeOptions, QuerySample, QuerySeries } from './promql.js';
import { answer, following, makeQuery, pointsOf, type ReadOptions } from './reading.js';
import { NO_TAGS, Scope, type StopTimer, type Timed } from './scope.js';
import type { Series, SeriesOptions } from './series.js';
import { openSpool } from './spool/open.js';
import { badCall, type Tellable, type Time } from './tell/arguments.js';
import type { Recorder } from './tell/recorder.js';
import { openReader, route, type Target } from './transports.js';

export interface WaitOptions {
  readonly timeoutMs?: number;
}

const WAIT_MS = 30_000;
const CLOSE_MS = 5000;

// Timers and exit hooks hold the pipeline and never the client, so a client that nobody holds is collected.
const unclosed = new FinalizationRegistry<Pipeline>((pipeline) => pipeline.abandon(CLOSE_MS));

/** Tells points to one destination and origin, keeps them until they are delivered, and reads them back. */
export class Marquise extends EventEmitter<MarquiseEvents> implements AsyncDisposable {
  readonly origin: Origin;
  readonly destination: string;
  /** The directory where unsent points are kept, if there is one. */
  readonly spool: string | undefined;
  readonly #settings: Settings;
  readonly #transport: Transport;
  readonly #pipeline: Pipeline;
  readonly #closed = new AbortController();
  readonly #scope: Scope;
  #closing: Promise<void> | undefined;

  /** @param target A URL such as `tcp://127.0.0.1:5560` or `file:./metrics`, a list of servers, or a transport, which the client closes in the end. */
  constructor(target: Target, options: MarquiseOptions = {}) {
    super();
    this.#settings = settingsOf(options);
    const { transport, spoolFolder, takesOwnOptions } = route(target, options);
    checkOptionNames(options, takesOwnOptions ? 'all but near misses' : []);
    const ledger = new Ledger(new WeakRef(this), transport.destination);
    const host = { recorder: () => this.#recorder(), clock: this.#settings.clock, closed: this.#closed.signal };
    this.#scope = new Scope(
      { ...host, warn: (topic, message) => ledger.warnOnce(topic, message) },
      options.tags ?? NO_TAGS,
    );
    const isInMemory = transport instanceof MemoryTransport;
    const spool = isInMemory ? undefined : openSpool(transport.destination, spoolFolder, this.#settings, ledger);
    this.origin = this.#settings.origin;
    this.destination = transport.destination;
    this.spool = spool?.directory;
    this.#transport = transport;
    this.#pipeline = new Pipeline(transport, spool, this.#settings, ledger);
    setMaxListeners(0, this.#closed.signal);
    unclosed.register(this, this.#pipeline, this);
  }

  /** Runs a block with a client, closes it even if the block throws, and returns the block's result. */
  static open<T>(target: Target, block: (client: Marquise) => T | Promise<T>): Promise<T>;
  static open<T>(
    target: Target,
    options: MarquiseOptions | undefined,
    block: (client: Marquise) => T | Promise<T>,
  ): Promise<T>;
  /** With no block, the same as the constructor. */
  static open(target: Target, options?: MarquiseOptions): Promise<Marquise>;
  static async open(target: Target, ...args: unknown[]): Promise<unknown> {
    const block = typeof args.at(-1) === 'function' ? (args.pop() as (client: Marquise) => unknown) : undefined;
    const client = new Marquise(target, args[0] as MarquiseOptions | undefined);
    if (!block) return client;
    let result: unknown;
    try {
      result = await block(client);
    } catch (error) {
      // The block's error is the one that matters. Lost points are announced as a drop anyway.
      await client.close().catch(() => {});
      throw error;
    }
    await client.close();
    return result;
  }

  /**
   * Accepts a point and returns at once. The value's type decides its kind, and with no value it is an increment.
   * Only wrong arguments throw, never trouble with delivery.
   */
  tell(value: Tellable, time?: Time, tags?: TagsInput): void;
  tell(value: Tellable, tags: TagsInput): void;
  tell(time: Date, tags?: TagsInput): void;
  tell(tags?: TagsInput): void;
  tell(...args: unknown[]): void {
    if (!this.#scope.told(args[0], args[1], args[2], args.length))
      throw badCall('tell', '[value], [time], [tags]', args);
  }

  /** An increment. Unlike `tell`, it can take a bigint as the time. */
  increment(time?: Time, tags?: TagsInput): void;
  increment(tags: TagsInput): void;
  increment(...args: unknown[]): void {
    this.#scope.increment(...(args as [TagsInput]));
  }

  /** Several increments as one point. */
  add(count: number, time?: Time, tags?: TagsInput): void;
  add(count: number, tags: TagsInput): void;
  add(...args: unknown[]): void {
    this.#scope.add(...(args as [number, TagsInput]));
  }

  /** A handle for telling one series many times. */
  series(tags?: TagsInput, options?: SeriesOptions): Series {
    return this.#scope.series(tags, options);
  }

  /** A scope that tells through this client, with further tags on every point. */
  child(tags: TagsInput): Scope {
    return this.#scope.child(tags);
  }

  /** Runs a function and records the seconds that it takes, also if it throws. For a promise, until that settles. */
  time<T>(tags: TagsInput, work: () => T): Timed<T> {
    return this.#scope.time(tags, work);
  }

  startTimer(tags?: TagsInput): StopTimer {
    return this.#scope.startTimer(tags);
  }

  /** Records what a function returns, at each multiple of an interval, until it is stopped or the client is closed. */
  observe(tags: TagsInput, read: Observable, options?: ObserveOptions): Observation {
    return this.#scope.observe(tags, read, options);
  }

  /** Accepts ready-made points exactly as they are: no time moves, so telling a batch again changes nothing. */
  tellBatch(batch: Batch): void {
    this.#recorder();
    if (!(batch instanceof Batch) || batch.origin !== this.origin) {
      throw typeError(
        'BAD_ARGUMENTS',
        `tellBatch takes a Batch for the origin ${this.origin}. Make one with Batch.of.`,
      );
    }
    this.#pipeline.enqueue(batch);
  }

  /** Connects now rather than on first use, and rejects if that fails. */
  connect(options?: WaitOptions): Promise<void> {
    return this.#waitFor(options, (timeoutMs) => {
      const error = (): Error => noAnswer(this.destination, timeoutMs);
      return withDeadline({ clock: this.#settings.clock, timeoutMs, keepAlive: true, error }, (signal) =>
        this.#transport.connect?.(signal),
      );
    });
  }

  /** Resolves once every point told so far would survive a power cut. It needs no server, unless there is no spool. */
  sync(options?: WaitOptions): Promise<void> {
    return this.#waitFor(options, (timeoutMs) => this.#pipeline.sync(timeoutMs));
  }

  /**
   * Resolves once the destination has every point told so far, other than those that the result counts as refused or dropped.
   * At its deadline, 30 s by default, it rejects, and the points go on waiting.
   */
  flush(options?: WaitOptions): Promise<FlushResult> {
    return this.#waitFor(options, (timeoutMs) => this.#pipeline.flush(timeoutMs));
  }

  /** Sends the points of the dead-letter file again, once the cause is fixed. Those that are rejected again return to it. */
  resendRejected(options?: WaitOptions): Promise<{ resent: number; rejected: number }> {
    return this.#waitFor(options, (timeoutMs) => this.#pipeline.resendRejected(timeoutMs));
  }

  /** The series that `match` chooses, in order of their tags. */
  list(match: Match = NO_TAGS, options?: ListOptions): Promise<SeriesInfo[]> {
    return this.#list(seriesLister, match, options);
  }

  /** The tag keys of the series that `match` chooses, sorted. */
  tagKeys(match: Match = NO_TAGS, options?: ListOptions): Promise<string[]> {
    return this.#list(keyLister, match, options);
  }

  /** The values that those series have for one key, sorted. */
  tagValues(key: string, match: Match = NO_TAGS, options?: ListOptions): Promise<string[]> {
    return this.#list(valueLister(key), match, options);
  }

  /** The delivered points of the series that `match` chooses, or of one address: by series, then by time. */
  read(match: Match | Address = NO_TAGS, options?: ReadOptions): AsyncGenerator<Point> {
    return pointsOf(this.readColumns(match, options));
  }

  /** The same as `read`, in runs of typed arrays, which is many times faster. */
  readColumns(match: Match | Address = NO_TAGS, options: ReadOptions = {}): AsyncGenerator<SeriesColumn> {
    this.#recorder();
    const query = makeQuery(match, options);
    return following([this.#closed.signal, options.signal], (signal) =>
      answer(() => this.#openReader(signal), query, signal),
    );
  }

  /** The newest point of each series. */
  async latest(match?: Match | Address, options?: Omit<ReadOptions, 'limit' | 'descending'>): Promise<Point[]> {
    const points: Point[] = [];
    for await (const point of this.read(match, { ...options, descending: true, limit: 1 })) points.push(point);
    return points;
  }

  /** Evaluates PromQL on the delivered points, at one time. */
  async query(expr: string, options: QueryOptions = {}): Promise<QuerySample[]> {
    const asker = this.#asker();
    return (await import('./promql.js')).instantQuery(expr, options, asker);
  }

  /** Evaluates PromQL at each step of a range. */
  async queryRange(expr: string, options: QueryRangeOptions): Promise<QuerySeries[]> {
    const asker = this.#asker();
    return (await import('./promql.js')).rangeQuery(expr, options, asker);
  }

  stats(): Stats {
    return this.#pipeline.stats();
  }

  /**
   * Delivers what it can by the deadline, 5 s by default, and leaves the rest in the spool. It rejects only if
   * points are lost. A second call waits for the first and never rejects.
   */
  async close(options: WaitOptions = {}): Promise<void> {
    if (this.#closing) return this.#closing.catch(() => {});
    this.#closing = this.#pipeline.close(atLeast(0, 'timeoutMs', options.timeoutMs ?? CLOSE_MS));
    this.#closed.abort(new MarquiseError('CLOSED', `The client for ${this.destination} is closed. Make a new one.`));
    unclosed.unregister(this);
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Also the check that the client is open. */
  #recorder(): Recorder {
    if (this.#closing) throw this.#closed.signal.reason;
    return this.#pipeline.recorder;
  }

  async #waitFor<T>(options: WaitOptions | undefined, work: (timeoutMs: number) => Promise<T>): Promise<T> {
    this.#recorder();
    const timeoutMs = atLeast(0, 'timeoutMs', options?.timeoutMs ?? WAIT_MS);
    // The callback holds the client, which must not be collected and closed while someone waits on it.
    return work(timeoutMs).finally(() => this);
  }

  #list<T>(lister: Lister<T>, match: Match, options: ListOptions = {}): Promise<T[]> {
    return listWith(lister, match, options, {
      open: (signal) => this.#openReader(signal),
      closed: this.#closed.signal,
    });
  }

  #asker(): Asker {
    const now = new Date(this.#settings.clock.now());
    return { now, open: (signal) => this.#openReader(signal), closed: this.#closed.signal };
  }

  async #openReader(signal: AbortSignal): Promise<Reader> {
    this.#recorder();
    // A test should see what it has just told.
    if (this.#transport instanceof MemoryTransport) await this.#pipeline.drain(signal);
    return openReader(this.#transport, this.origin, signal);
  }
}
