// Quantiles interpolate between the two nearest ranks. NaN counts as less than any number.
import type { QueryContext } from '@marquise/columns/internal';

/** The answer for a φ that is not between 0 and 1. */
export function beyondRange(level: number): number | undefined {
  return level >= 0 && level <= 1 ? undefined : level * Infinity;
}

export function interpolate(lower: number, upper: number, rank: number): number {
  const weight = rank - Math.floor(rank);
  return lower * (1 - weight) + upper * weight;
}

/** Reorders the first `count` values, of which none is NaN, so that the `n`th is in its sorted place. */
export function selectNth(values: Float64Array, count: number, n: number): number {
  for (let low = 0, high = count - 1; low < high; ) {
    // Where there are many, a random pivot, so that no order of the data is slow.
    const pivot = values[high - low < 64 ? n : low + Math.floor(Math.random() * (high - low + 1))];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const value = values[i];
      values[i++] = values[j];
      values[j--] = value;
    }
    if (j < n) low = i;
    if (n < i) high = j;
  }
  return values[n];
}

/** Of the first `count` values, which it spoils. */
export function quantileOf(values: Float64Array, count: number, level: number): number {
  return beyondRange(level) ?? valueAtRank(values, count, level * (count - 1));
}

function valueAtRank(values: Float64Array, count: number, rank: number): number {
  let numbers = 0;
  for (let i = 0; i < count; i++) if (!Number.isNaN(values[i])) values[numbers++] = values[i];
  const n = Math.floor(rank) - (count - numbers);
  if (n < 0) return NaN;
  const lower = selectNth(values, numbers, n);
  let upper = n + 1 < numbers ? Infinity : lower;
  for (let i = n + 1; i < numbers; i++) if (values[i] < upper) upper = values[i];
  return interpolate(lower, upper, rank);
}

/** How many values can be ranked within a slice of time. */
export const VALUES_PER_SLICE = 2 ** 16;

/** As `quantileOf`, for any number of values: passes that can pause discard those far from the rank. */
export async function quantileInSlices(values: Float64Array, total: number, level: number, pacer: QueryContext) {
  const beyond = beyondRange(level);
  if (beyond !== undefined) return beyond;
  const pass = async (count: number, visit: (from: number, to: number) => void): Promise<void> => {
    for (let from = 0; from < count; from += VALUES_PER_SLICE) {
      visit(from, Math.min(count, from + VALUES_PER_SLICE));
      if (pacer.isDue) await pacer.pause();
    }
  };
  let [count, rank] = [total, level * (total - 1)];
  while (count > VALUES_PER_SLICE) {
    const pivot = values[Math.floor(Math.random() * count)];
    const isBelow = (value: number): boolean => value < pivot || (Number.isNaN(value) && !Number.isNaN(pivot));
    const isAbove = (value: number): boolean => value > pivot || (Number.isNaN(pivot) && !Number.isNaN(value));
    let [below, above] = [0, 0];
    await pass(count, (from, to) => {
      for (let i = from; i < to; i++) {
        if (isBelow(values[i])) below++;
        else if (isAbove(values[i])) above++;
      }
    });
    const n = Math.floor(rank);
    const keepsBelow = n < below;
    if (!keepsBelow && (n + 1 < count - above || above === 0)) return interpolate(pivot, pivot, rank);
    // One copy of the pivot stays, since it may be one of the two nearest ranks.
    let kept = 0;
    await pass(count, (from, to) => {
      for (let i = from; i < to; i++)
        if (keepsBelow ? isBelow(values[i]) : isAbove(values[i])) values[kept++] = values[i];
    });
    values[kept++] = pivot;
    if (!keepsBelow) rank -= count - kept;
    count = kept;
  }
  return valueAtRank(values, count, rank);
}
