// A shard covers a window of time: a power of two of "weeks" of 2^49 ns (6.5 days), aligned to its own width.
// Its folder is named for its first and last nanosecond, in hexadecimal:
//
//   18f4000000000000-18f5ffffffffffff
import { MarquiseError, type TimeRange } from '@marquise/types';
import type { Disk } from '@marquise/wal';
import { listIfPresent } from '../files/folders.js';

const WEEK_BITS = 49;
const WEEK_SHIFT = BigInt(WEEK_BITS);
const WEEK_MS = 2 ** WEEK_BITS / 1e6;
/** A window lies within one era, so that a time in it is an exact double. */
export const WEEKS_PER_ERA = 16;
export const WEEK_NS = 2 ** WEEK_BITS;
/** A window is at most this part of its distance from now. */
const WIDTH_PER_DISTANCE = 1 / 8;

export interface Window extends TimeRange {
  readonly name: string;
  readonly firstWeek: number;
  readonly lastWeek: number;
  readonly era: number;
  /** The offsets in that era of its first and its last nanosecond. */
  readonly low: number;
  readonly high: number;
}

/**
 * A window for a week that has none. Near now it is one week, so that retention is fine-grained. Further off it is
 * wider, so that points from all over time need about two thousand folders at most.
 */
export function chooseWindow(week: number, nowMs: number, taken: readonly Window[]): Window {
  const maxWeeks = Math.abs(week - Math.floor(nowMs / WEEK_MS)) * WIDTH_PER_DISTANCE;
  let window = windowOf(week, week);
  for (let weeks = 2; weeks <= Math.min(maxWeeks, WEEKS_PER_ERA); weeks *= 2) {
    const firstWeek = week - (week % weeks);
    const wider = windowOf(firstWeek, firstWeek + weeks - 1);
    if (taken.some((other) => overlaps(other, wider))) break;
    window = wider;
  }
  return window;
}

/** The windows of the shards in a folder, in time order. */
export function listWindows(disk: Disk, directory: string): Window[] {
  const windows = listIfPresent(disk, directory).flatMap((name) => parseWindow(name) ?? []);
  const clash = windows.findIndex((window, i) => i > 0 && overlaps(windows[i - 1], window));
  if (clash < 0) return windows;
  throw new MarquiseError(
    'SHARDS_OVERLAP',
    `${windows[clash - 1].name} and ${windows[clash].name} in ${directory} cover the same time, ` +
      'so one is from another vault. Move it out.',
  );
}

/** Undefined for a name that is not that of a shard. */
function parseWindow(name: string): Window | undefined {
  if (!/^[0-9a-f]{16}-[0-9a-f]{16}$/.test(name)) return undefined;
  const [firstWeek, lastWeek] = name.split('-').map((time) => Number(BigInt(`0x${time}`) >> WEEK_SHIFT));
  const window = windowOf(firstWeek, lastWeek);
  return firstWeek <= lastWeek && window.name === name ? window : undefined;
}

export function overlaps(a: TimeRange, b: TimeRange): boolean {
  return a.from <= b.to && b.from <= a.to;
}

export function windowOf(firstWeek: number, lastWeek: number): Window {
  const from = BigInt(firstWeek) << WEEK_SHIFT;
  const to = (BigInt(lastWeek + 1) << WEEK_SHIFT) - 1n;
  return {
    name: [from, to].map((time) => time.toString(16).padStart(16, '0')).join('-'),
    from,
    to,
    firstWeek,
    lastWeek,
    era: Math.floor(firstWeek / WEEKS_PER_ERA),
    low: (firstWeek % WEEKS_PER_ERA) * WEEK_NS,
    high: ((lastWeek % WEEKS_PER_ERA) + 1) * WEEK_NS - 1,
  };
}
