// Sorting in slices, since a hundred thousand keys or points in one go would stall the event loop.
import { concat, deduplicate, type Keep, slice } from '@marquise/columns';
import type { Column } from '@marquise/types';
import type { BinaryKey } from '../format/keys.js';
import { cutIntoBlocks, Merge, sourceOf } from './merge.js';
import type { Pacer } from './pacer.js';

/** How many items are sorted or merged between two looks at the clock. */
const STEP = 2048;
const STEP_POINTS = 8192;

export async function sortInSlices<T>(items: readonly T[], keyOf: (item: T) => BinaryKey, pacer: Pacer): Promise<T[]> {
  const runs: T[][] = [];
  for (let start = 0; start < items.length; start += STEP) {
    runs.push(items.slice(start, start + STEP).sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1)));
    if (pacer.isDue) await pacer.pause();
  }
  while (runs.length > 1) {
    const [left, right] = runs.splice(0, 2);
    runs.push(await mergeInSlices(left, right, keyOf, pacer));
  }
  return runs[0] ?? [];
}

export async function mergeInSlices<T>(
  left: readonly T[],
  right: readonly T[],
  keyOf: (item: T) => BinaryKey,
  pacer: Pacer,
): Promise<T[]> {
  const merged: T[] = [];
  for (let l = 0, r = 0; l < left.length || r < right.length; ) {
    const takeLeft = r === right.length || (l < left.length && keyOf(left[l]) < keyOf(right[r]));
    merged.push(takeLeft ? left[l++] : right[r++]);
    if (merged.length % STEP === 0 && pacer.isDue) await pacer.pause();
  }
  return merged;
}

/** As `deduplicate`. The result may share memory with the column. */
export async function deduplicateInSlices(column: Column<'word'>, keep: Keep, pacer: Pacer): Promise<Column<'word'>> {
  const { length } = column.times;
  if (length <= STEP_POINTS) {
    if (pacer.isDue) await pacer.pause();
    return deduplicate(column, keep);
  }
  const earlier = await deduplicateInSlices(slice(column, 0, length >> 1), keep, pacer);
  const later = await deduplicateInSlices(slice(column, length >> 1, length), keep, pacer);
  if (earlier.times[earlier.times.length - 1] < later.times[0]) return concat([earlier, later]);

  const merge = new Merge([...cutIntoBlocks(earlier), ...cutIntoBlocks(later)].map(sourceOf), keep);
  const pieces: Column[] = [];
  for (let piece = await merge.next(); piece; piece = await merge.next()) {
    pieces.push(piece);
    if (pacer.isDue) await pacer.pause();
  }
  return concat(pieces) as Column<'word'>;
}
