import { type Clock, type Kind, makeTags, type Tags, type TagsInput } from '@marquise/types';
import { describeValue, isPlainObject, rangeError, typeError } from '@marquise/types/internal';
import { type Observable, type Observation, type ObserveOptions, observe } from './observe.js';
import { Series, type SeriesOptions } from './series.js';
import { badCall, isTime, kindOf, type Tellable, type Time } from './tell/arguments.js';
import type { Recorder } from './tell/recorder.js';
import { DefaultTags, type SeriesState } from './tell/series-cache.js';

export const NO_TAGS: TagsInput = Object.freeze({});

/** What scopes share of their client. */
export interface ScopeHost {
  /** Throws once the client is closed. */
  readonly recorder: () => Recorder;
  readonly clock: Clock;
  readonly closed: AbortSignal;
  /** For what must not throw into the host program. Each `topic` is heard once. */
  readonly warn: (topic: string, message: string) => void;
}

/** Records the seconds since the timer started, and returns them. Its tags add to the timer's. */
export type StopTimer = (tags?: TagsInput) => number;

export type Timed<T> = T extends PromiseLike<infer Result> ? Promise<Result> : T;

/** The ways to tell a client's points, with some tags on every one. The tags of a call win over them. */
export class Scope {
  readonly tags: Tags;
  readonly #host: ScopeHost;
  readonly #defaults: DefaultTags | undefined;

  /** @internal */
  constructor(host: ScopeHost, tags: TagsInput) {
    this.#host = host;
    this.tags = makeTags(tags);
    this.#defaults = Object.keys(this.tags).length > 0 ? new DefaultTags(this.tags) : undefined;
  }

  /** A scope with further tags. It needs no closing. */
  child(tags: TagsInput): Scope {
    return new Scope(this.#host, { ...this.tags, ...makeTags(tags) });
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
    if (!this.told(args[0], args[1], args[2], args.length)) throw badCall('tell', '[value], [time], [tags]', args);
  }

  /** @internal `tell` with its arguments spelt out, so that no array is made for them. False if they are wrong. */
  told(first: unknown, second: unknown, third: unknown, count: number): boolean {
    const kind = kindOf(first);
    return kind
      ? this.#record(kind, first as Tellable, second, third, count - 1)
      : (count === 0 || first !== undefined) && this.#record('counter', 1, first, second, count);
  }

  /** An increment. Unlike `tell`, it can take a bigint as the time. */
  increment(time?: Time, tags?: TagsInput): void;
  increment(tags: TagsInput): void;
  increment(...args: unknown[]): void {
    if (!this.#record('counter', 1, args[0], args[1], args.length)) throw badCall('increment', '[time], [tags]', args);
  }

  /** Several increments as one point. A fraction is kept as a float, and counts like the others. */
  add(count: number, time?: Time, tags?: TagsInput): void;
  add(count: number, tags: TagsInput): void;
  add(...args: unknown[]): void {
    const count = args[0];
    if (typeof count !== 'number' || !(count >= 0 && count <= Number.MAX_SAFE_INTEGER)) {
      throw rangeError(
        'BAD_VALUE',
        `add takes a number from 0 up, not ${describeValue(count)}. To record a value that can fall, use tell.`,
      );
    }
    const kind = Number.isInteger(count) ? 'counter' : 'fraction';
    if (!this.#record(kind, count, args[1], args[2], args.length - 1))
      throw badCall('add', 'count, [time], [tags]', args);
  }

  /** A handle for telling one series many times. */
  series(tags: TagsInput = NO_TAGS, options: SeriesOptions = {}): Series {
    return new Series(this.#host.recorder, this.#defaults ? { ...this.tags, ...makeTags(tags) } : tags, options);
  }

  /** Runs a function and records the seconds that it takes, also if it throws. For a promise, until that settles. */
  time<T>(tags: TagsInput, work: () => T): Timed<T> {
    if (typeof work !== 'function') throw badCall('time', 'tags, function', [tags, work]);
    const stop = this.startTimer(tags);
    let isPending = false;
    try {
      const result = work();
      isPending = typeof (result as PromiseLike<unknown> | undefined)?.then === 'function';
      return (isPending ? Promise.resolve(result).finally(() => stop()) : result) as Timed<T>;
    } finally {
      if (!isPending) stop();
    }
  }

  startTimer(tags: TagsInput = NO_TAGS): StopTimer {
    const { clock, closed, recorder, warn } = this.#host;
    if (!isPlainObject(tags)) makeTags(tags);
    // Looked up now, so that wrong tags are found before the work and not after it.
    const series = this.#find(recorder(), tags);
    const startMs = clock.monotonic();
    return (more) => {
      // A clock of nanoseconds has no more digits than these, and fewer compress better.
      const seconds = Math.round(1e6 * (clock.monotonic() - startMs)) / 1e9;
      if (closed.aborted) warn('timer', 'A timer ended after its client was closed, so it is not recorded.');
      else if (more !== undefined) this.tell(seconds, { ...tags, ...(isPlainObject(more) ? more : makeTags(more)) });
      else
        recorder().record(
          series.isRetired ? recorder().seriesCache.readmit(series) : series,
          'float',
          seconds,
          undefined,
        );
      return seconds;
    };
  }

  /** Records what a function returns, at each multiple of an interval, until it is stopped or the client is closed. */
  observe(tags: TagsInput, read: Observable, options: ObserveOptions = {}): Observation {
    if (typeof read !== 'function') {
      throw typeError(
        'BAD_ARGUMENTS',
        `observe takes tags and a function that returns the value, not ${describeValue(read)}.`,
      );
    }
    return observe(this.series(tags), read, options, this.#host);
  }

  /** Takes `[time], [tags]` from the `count` arguments that follow the value. False if they do not have that form. */
  #record(kind: Kind | 'fraction', value: Tellable, first: unknown, second: unknown, count: number): boolean {
    const recorder = this.#host.recorder();
    if (count === 1 && isPlainObject(first)) {
      recorder.record(this.#find(recorder, first as TagsInput), kind, value, undefined);
      return true;
    }
    if (count > 2 || (first !== undefined && !isTime(first)) || (second !== undefined && !isPlainObject(second)))
      return false;
    recorder.record(this.#find(recorder, (second as TagsInput | undefined) ?? NO_TAGS), kind, value, first);
    return true;
  }

  #find({ seriesCache }: Recorder, tags: TagsInput): SeriesState {
    return seriesCache.find(tags, this.#defaults);
  }
}
