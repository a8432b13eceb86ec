import { STALE_HIGH, STALE_LOW } from '@marquise/types/internal';
import type { Series } from '../storage.js';

/** How many of the ascending `times` are at or before `time`, given that the first `from` are. */
export function countUpTo(times: Float64Array, time: number, from = 0): number {
  let low = from;
  let high = from;
  // The answer is usually near, so gallop before halving.
  for (let stride = 1; high < times.length && times[high] <= time; stride *= 2) {
    low = high + 1;
    high += stride;
  }
  for (high = Math.min(high, times.length); low < high; ) {
    const middle = (low + high) >>> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Reading a NaN as a number may change its bits, so they are read as words. */
export function isStale(values: Float64Array, i: number): boolean {
  return Number.isNaN(values[i]) && hasStaleBits(values, i);
}

function hasStaleBits(values: Float64Array, i: number): boolean {
  const words = new Uint32Array(values.buffer, values.byteOffset + i * 8, 2);
  return words[0] === STALE_LOW && words[1] === STALE_HIGH;
}

/** Without staleness markers, and unless `keepsRepeats` with the last sample of each millisecond alone. */
export function cleaned(series: Series, keepsRepeats: boolean): Series {
  const { times, values } = series;
  const { length } = times;
  if (isPlain(times, values, keepsRepeats)) return series;
  const [keptTimes, keptValues] = [times.slice(), values.slice()];
  let count = 0;
  for (let i = 0; i < length; i++) {
    if ((!keepsRepeats && i + 1 < length && times[i] === times[i + 1]) || isStale(values, i)) continue;
    keptTimes[count] = times[i];
    keptValues[count++] = values[i];
  }
  return { ...series, times: keptTimes.subarray(0, count), values: keptValues.subarray(0, count) };
}

function isPlain(times: Float64Array, values: Float64Array, allowsRepeats: boolean): boolean {
  for (let i = 0, last = NaN, { length } = times; i < length; i++) {
    const time = times[i];
    if (Number.isNaN(values[i]) || (time === last && !allowsRepeats)) return false;
    last = time;
  }
  return true;
}

/** Increments as their running total. If the series was there before, a first sample at -Infinity has its total. */
export function totalsOf(increments: Series): Series {
  const { labels, before, times, values } = cleaned(increments, true);
  const lead = before?.exists ? 1 : 0;
  const [allTimes, totals] = [new Float64Array(times.length + lead), new Float64Array(times.length + lead)];
  let total = before?.total ?? 0;
  if (lead) [allTimes[0], totals[0]] = [-Infinity, total];
  allTimes.set(times, lead);
  for (let i = 0; i < values.length; i++) {
    total += values[i];
    totals[i + lead] = total;
  }
  return { labels, before, times: allTimes, values: totals };
}
