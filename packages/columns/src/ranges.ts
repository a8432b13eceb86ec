// Questions about time, for columns in ascending order. A range includes both of its ends.
import type { Column, ColumnType, TimeRange } from '@marquise/types';
import { concat, slice } from './shape.js';

/** The earliest time, or `undefined` if there are no points. */
export function minTime(column: Column): bigint | undefined {
  return column.times.at(0);
}

/** The latest time, or `undefined` if there are no points. */
export function maxTime(column: Column): bigint | undefined {
  return column.times.at(-1);
}

/** Where the points of a range are: from `start` up to but not including `end`. The two are equal if there are none. */
export function findRange({ times }: Column, range: TimeRange): { start: number; end: number } {
  const start = firstAtOrAfter(times, range.from, 0);
  return { start, end: firstAtOrAfter(times, range.to + 1n, start) };
}

/** Whether there is a point at this time, or anywhere in this range. */
export function contains(column: Column, when: TimeRange | bigint): boolean {
  const { start, end } = findRange(column, typeof when === 'bigint' ? { from: when, to: when } : when);
  return start < end;
}

/** The points inside the range. The result shares the column's memory. */
export function include<T extends ColumnType>(column: Column<T>, range: TimeRange): Column<T> {
  const { start, end } = findRange(column as Column, range);
  return end - start === column.times.length ? column : slice(column, start, end);
}

/** The points outside the range. The result may share the column's memory. */
export function exclude<T extends ColumnType>(column: Column<T>, range: TimeRange): Column<T> {
  const { start, end } = findRange(column as Column, range);
  return start === end ? column : concat<T>([slice(column, 0, start), slice(column, end)]);
}

function firstAtOrAfter(times: BigInt64Array, time: bigint, start: number): number {
  let low = start;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle] < time) low = middle + 1;
    else high = middle;
  }
  return low;
}
