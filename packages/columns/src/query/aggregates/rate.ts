import { getCurrentTimeNanoseconds, type Query, TimeStamp } from '@marquise/types';
import { COUNTER, FLOAT, type Run } from '../../scan/run.js';
import { elapsed, joinTime } from '../../scan/time.js';
import { type Calendar, calendarOf } from '../calendar.js';
import type { ColumnBuilder } from '../column-builder.js';
import { isInexact, Reducer } from './reducer.js';
import { sumOf } from './sums.js';

/** The rates of the series that are done; the series under way, with its rise and span; and the increments. */
const [TOTAL, HAS_TOTAL, SERIES, RISE, SPAN, INCREMENTS, HAS_INCREMENTS] = [0, 1, 2, 3, 4, 5, 6];
const WIDTH = 7;

/**
 * Growth in a second, summed over a group's series. For increments that is their number over the window's length.
 * Other kinds are running totals: each step between two points counts in the window of the later one, and a step
 * down is a restart from zero.
 */
export class Rate extends Reducer {
  readonly #now = getCurrentTimeNanoseconds();
  readonly #calendar: Calendar | undefined;
  #series = 0;
  #isIncrements = false;
  /** The latest point of the series under way that is a running total. */
  #previous: { era: number; time: number; value: number | bigint } | undefined;
  /** The first and the last increment of the group, for a range that is open. */
  #increments: { from: bigint; to: bigint } | undefined;

  constructor(private readonly query: Pick<Query, 'every' | 'months' | 'timezone' | 'range'>) {
    super(WIDTH);
    this.#calendar = calendarOf(query);
  }

  override clear(): void {
    super.clear();
    this.#increments = undefined;
  }

  override beginSeries(isIncrements: boolean): void {
    this.#isIncrements = isIncrements;
    this.#series++;
    this.#previous = undefined;
  }

  add(slot: number, run: Run, kind: number, start: number, end: number): void {
    const { cells } = this;
    const at = WIDTH * slot;
    if (kind === COUNTER || (kind === FLOAT && this.#isIncrements)) {
      this.#addIncrements(at, run, kind, start, end);
      return;
    }
    if (cells[at + SERIES] !== this.#series) this.#closeSeries(at);
    cells[at + SERIES] = this.#series;
    const numbers = run.numbers(kind);
    const exactAt = (i: number): number | bigint =>
      isInexact(2 * numbers[i], kind) ? run.integerAt(i, kind) : numbers[i];
    const before = this.#previous;
    let rise = cells[at + RISE] + (before ? stepBetween(before.value, exactAt(start)) : 0);
    for (let i = start + 1; i < end; i++) {
      if (isInexact(Math.abs(numbers[i]) + Math.abs(numbers[i - 1]), kind))
        rise += stepBetween(exactAt(i - 1), exactAt(i));
      else rise += numbers[i] < numbers[i - 1] ? numbers[i] : numbers[i] - numbers[i - 1];
    }
    const last = { era: run.era, time: run.timeAt(end - 1), value: exactAt(end - 1) };
    cells[at + RISE] = rise;
    cells[at + SPAN] += elapsed(before?.era ?? run.era, before?.time ?? run.timeAt(start), last.era, last.time);
    this.#previous = last;
  }

  emit(slot: number, era: number, time: number, out: ColumnBuilder): void {
    const { cells } = this;
    const at = WIDTH * slot;
    this.#closeSeries(at);
    if (cells[at + HAS_INCREMENTS]) this.#addRate(at, cells[at + INCREMENTS], Number(this.#windowNs(era, time)));
    if (cells[at + HAS_TOTAL]) out.addNumber(era, time, FLOAT, cells[at + TOTAL]);
  }

  #addIncrements(at: number, run: Run, kind: number, start: number, end: number): void {
    const known = run.summaryOf(kind, start, end)?.sum ?? Number.NaN;
    this.cells[at + INCREMENTS] += Number.isNaN(known) ? sumOf(run.numbers(kind), start, end, 0) : known;
    this.cells[at + HAS_INCREMENTS] = 1;
    if (this.query.every !== undefined) return;
    const [from, to] = [start, end - 1].map((index) => joinTime(run.era, run.timeAt(index)));
    this.#increments ??= { from, to };
    if (from < this.#increments.from) this.#increments.from = from;
    if (to > this.#increments.to) this.#increments.to = to;
  }

  /** An open range starts at the first increment, and ends now, or at the last increment if that is later. */
  #windowNs(era: number, time: number): bigint {
    const { every, range } = this.query;
    const window = this.#calendar?.(joinTime(era, time));
    if (window) return window.end - window.start;
    if (every !== undefined) return every;
    const { from, to } = this.#increments ?? range;
    const isAhead = to > this.#now;
    const end = range.to < TimeStamp.MAX ? range.to : isAhead ? to : this.#now;
    return end - (range.from > TimeStamp.MIN ? range.from : from);
  }

  #closeSeries(at: number): void {
    this.#addRate(at, this.cells[at + RISE], this.cells[at + SPAN]);
    this.cells[at + RISE] = this.cells[at + SPAN] = 0;
  }

  #addRate(at: number, rise: number, spanNs: number): void {
    if (!(spanNs > 0)) return;
    this.cells[at + TOTAL] += rise / (spanNs / 1e9);
    this.cells[at + HAS_TOTAL] = 1;
  }
}

function stepBetween(before: number | bigint, after: number | bigint): number {
  if (after < before) return Number(after);
  const isWhole = (value: number | bigint): boolean => typeof value === 'bigint' || Number.isInteger(value);
  const needsBigInt = (typeof before === 'bigint' || typeof after === 'bigint') && isWhole(before) && isWhole(after);
  return needsBigInt ? Number(BigInt(after) - BigInt(before)) : Number(after) - Number(before);
}
