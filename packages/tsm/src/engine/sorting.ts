// Sorting by key in slices, since a hundred thousand keys in one go would stall the event loop.
import type { BinaryKey } from '../format/keys.js';
import type { Pacer } from './pacer.js';

/** How many items are sorted or merged between two looks at the clock. */
const STEP = 2048;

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
