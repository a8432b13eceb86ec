import { type Aggregate, type Query, QueryError } from '@marquise/types';
import type { Run } from '../scan/run.js';
import { reducerFor } from './aggregates/index.js';
import type { Reducer } from './aggregates/reducer.js';
import { calendarOf } from './calendar.js';
import type { ColumnBuilder } from './column-builder.js';
import type { QueryContext } from './context.js';
import { Windows } from './windows.js';

/** A group of several series, or a descending answer, has all its windows open until the end. */
const MAX_OPEN_WINDOWS = 500_000;
/** A single series gives out its windows once it has this many, or they hold this many values. */
const STREAMED_WINDOWS = 4096;
const STREAMED_VALUES = 1_000_000;

/** Aggregates the runs of a group's series, each in ascending time, into windows. Empty ones are left out. */
export class Downsampler {
  readonly #windows: Windows;
  readonly #reducer: Reducer;
  #isStreaming = false;
  #mostWindows = 0;

  constructor(
    aggregate: Aggregate,
    private readonly query: Query,
    private readonly out: ColumnBuilder,
    private readonly context: QueryContext,
  ) {
    this.#windows = new Windows(query.every, calendarOf(query));
    this.#reducer = reducerFor(aggregate, query, context);
  }

  beginSeries(isAlone: boolean, isIncrements: boolean): void {
    this.#isStreaming = isAlone && !this.query.descending;
    this.#reducer.beginSeries(isIncrements);
  }

  /** Takes a run from `from` on, and returns how far it came. If that is not the end, `emit` must come first. */
  add(run: Run, kind: number, from: number): number {
    const windows = this.#windows;
    const reducer = this.#reducer;
    const { era, end } = run;
    const enough = this.#isStreaming ? Math.min(STREAMED_WINDOWS, this.out.room) : Number.POSITIVE_INFINITY;
    let start = from;
    while (start < end) {
      const time = run.timeAt(start);
      const { count } = windows;
      const isFull = count >= enough || (this.#isStreaming && reducer.heldValues >= STREAMED_VALUES);
      if (isFull && windows.isPast(era, time)) break;
      const slot = windows.slotAt(era, time);
      if (windows.count > count) this.#grow();
      const stop = run.indexOf(windows.end, start + 1, end);
      reducer.add(slot, run, kind, start, stop);
      start = stop;
    }
    return start;
  }

  /** Gives out the open windows. It returns a promise only if that took a pause. */
  emit(): void | Promise<void> {
    const order = this.#windows.sorted(this.context);
    return order ? order.then((slots) => this.#emitFrom(0, slots)) : this.#emitFrom(0, undefined);
  }

  #emitFrom(first: number, order: Uint32Array | undefined): void | Promise<void> {
    const { count, eras, times } = this.#windows;
    for (let n = first; n < count && this.out.room > 0; n++) {
      const place = this.query.descending ? count - 1 - n : n;
      const slot = order ? order[place] : place;
      const emitted = this.#reducer.emit(slot, eras[slot], times[slot], this.out);
      const isCostly = this.#reducer.heldValues > 0 || n % 1024 === 1023;
      const wait = emitted ?? (isCostly && this.context.isDue ? this.context.pause() : undefined);
      if (wait) return wait.then(() => this.#emitFrom(n + 1, order));
    }
    this.#windows.clear();
    this.#reducer.clear();
  }

  #grow(): void {
    const { count } = this.#windows;
    if (count > MAX_OPEN_WINDOWS) {
      throw new QueryError(
        'every',
        'a group would have over 500,000 windows. Use a longer "every" or a shorter range.',
        'QUERY_TOO_LARGE',
      );
    }
    this.#reducer.reserve(count);
    if (count <= this.#mostWindows) return;
    this.#mostWindows = count;
    // Its cells, its start, and its point in the answer.
    this.context.hold(8 * this.#reducer.width + 32);
  }
}
