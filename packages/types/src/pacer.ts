// Work in slices, since a hundred thousand keys or series in one go would stall the event loop.

import { type Clock, systemClock } from './clock.js';
import { clearImmediate, setImmediate } from './real-timers.js';

/** Several tasks may each take a slice in one turn of the event loop, and together they should stay under 50 ms. */
const SLICE_MS = 5;
/** How many items are handled between two looks at the clock. Work on fewer never pauses. */
const STEP = 512;

/** A timer takes a millisecond at least, which would add a fifth to work that someone is waiting for. */
const immediateClock: Clock = {
  ...systemClock,
  after(delayMs, callback, options) {
    if (delayMs > 0) return systemClock.after(delayMs, callback, options);
    const immediate = setImmediate(callback);
    return () => clearImmediate(immediate);
  },
};

type Compare<T> = (a: T, b: T) => number;

/** Lets long work share the event loop: `if (pacer.isDue) await pacer.pause()`. */
export class Pacer {
  readonly #clock: Clock;
  #dueMs: number;

  /** @param clock Its timers make the pauses. Without one, a pause is a single turn of the event loop. */
  constructor(clock: Clock = immediateClock) {
    this.#clock = clock;
    this.#dueMs = clock.monotonic() + SLICE_MS;
  }

  get isDue(): boolean {
    return this.#clock.monotonic() >= this.#dueMs;
  }

  async pause(delayMs = 0): Promise<void> {
    await new Promise<void>((resolve) => this.#clock.after(delayMs, resolve, { keepAlive: true }));
    this.restart();
  }

  /** Starts a new slice, for work that knows that the event loop has just had a turn. */
  restart(): void {
    this.#dueMs = this.#clock.monotonic() + SLICE_MS;
  }

  async forEach<T>(items: Iterable<T>, visit: (item: T) => void): Promise<void> {
    let count = 0;
    for (const item of items) {
      visit(item);
      if (++count % STEP === 0 && this.isDue) await this.pause();
    }
  }

  async map<T, U>(items: Iterable<T>, change: (item: T) => U): Promise<U[]> {
    const changed: U[] = [];
    await this.forEach(items, (item) => changed.push(change(item)));
    return changed;
  }

  /** A sorted copy. Items that compare as equal come in any order. */
  async sort<T>(items: readonly T[], compare: Compare<T>): Promise<T[]> {
    const runs: T[][] = [];
    for (let start = 0; start < items.length; start += STEP) {
      if (start > 0 && this.isDue) await this.pause();
      runs.push(items.slice(start, start + STEP).sort(compare));
    }
    while (runs.length > 1) {
      const [left, right] = runs.splice(0, 2);
      runs.push(await this.merge(left, right, compare));
    }
    return runs[0] ?? [];
  }

  /** One sorted list from two. */
  async merge<T>(left: readonly T[], right: readonly T[], compare: Compare<T>): Promise<T[]> {
    const merged: T[] = [];
    for (let l = 0, r = 0; l < left.length || r < right.length; ) {
      const takeLeft = r === right.length || (l < left.length && compare(left[l], right[r]) <= 0);
      merged.push(takeLeft ? left[l++] : right[r++]);
      if (merged.length % STEP === 0 && this.isDue) await this.pause();
    }
    return merged;
  }
}
