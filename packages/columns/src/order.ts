// Putting points in time order, with one point for each time.
import type { Column, ColumnType } from '@marquise/types';
import { halvesOf, rangeError } from '@marquise/types/internal';
import { concat } from './shape.js';
import { lengthOf, pick } from './storage.js';

/** Which of several points at one time survives. */
export type Keep = 'last' | 'first';

/** Which of the two halves of a time is which on this machine. */
const HIGH = halvesOf(BigInt64Array.of(1n))[0];
const LOW = 1 - HIGH;

/** Sorts by time and keeps one point of each time. A column that is already strictly ascending is returned as it is. */
export function deduplicate<T extends ColumnType>(column: Column<T>, keep: Keep = 'last'): Column<T> {
  if (keep !== 'last' && keep !== 'first') {
    throw rangeError('BAD_KEEP', `Cannot keep "${String(keep)}" of the points at one time. Use "last" or "first".`);
  }
  const length = lengthOf(column as Column);
  if (length < 2) return column;
  const times = halvesOf(column.times);
  if (isStrictlyAscending(times, length)) return column;

  const order = sortedOrder(times, length);
  let kept = 1;
  for (let i = 1; i < length; i++) {
    if (isEarlier(times, order[kept - 1], order[i])) order[kept++] = order[i];
    else if (keep === 'last') order[kept - 1] = order[i];
  }
  return pick(column, order.subarray(0, kept));
}

/** The points of both columns in time order. At a time that both have, `'last'` keeps the point of `newer`. */
export function merge<T extends ColumnType>(older: Column<T>, newer: Column<T>, keep: Keep = 'last'): Column<T> {
  // Two sorted columns are two runs, which the sort joins in one pass.
  return deduplicate(concat<T>([older, newer]), keep);
}

function isEarlier(times: Int32Array, a: number, b: number): boolean {
  const highA = times[2 * a + HIGH];
  const highB = times[2 * b + HIGH];
  return highA < highB || (highA === highB && times[2 * a + LOW] >>> 0 < times[2 * b + LOW] >>> 0);
}

function isStrictlyAscending(times: Int32Array, length: number): boolean {
  for (let i = 1; i < length; i++) if (!isEarlier(times, i - 1, i)) return false;
  return true;
}

/** A stable merge sort of indexes that starts from the runs already in order, since most data has few. */
function sortedOrder(times: Int32Array, length: number): Uint32Array {
  let order = new Uint32Array(length);
  let spare = new Uint32Array(length);
  let runEnds: number[] = [];
  for (let i = 1; i < length; i++) {
    order[i] = i;
    if (isEarlier(times, i, i - 1)) runEnds.push(i);
  }
  runEnds.push(length);

  while (runEnds.length > 1) {
    const mergedEnds: number[] = [];
    for (let run = 0, start = 0; run < runEnds.length; run += 2) {
      const middle = runEnds[run];
      const end = run + 1 < runEnds.length ? runEnds[run + 1] : middle;
      for (let left = start, right = middle; start < end; start++) {
        const takeRight = left === middle || (right < end && isEarlier(times, order[right], order[left]));
        spare[start] = takeRight ? order[right++] : order[left++];
      }
      mergedEnds.push(end);
    }
    [order, spare, runEnds] = [spare, order, mergedEnds];
  }
  return order;
}
