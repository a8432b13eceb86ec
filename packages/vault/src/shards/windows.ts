// A shard covers a window of time: a power of two of "weeks" of 2^49 ns (6.5 days), aligned to its own width.
// Its folder is named for its first and last nanosecond, in hexadecimal:
//
//   18f4000000000000-18f5ffffffffffff
import type { TimeRange } from '@marquise/types';

const WEEK_BITS = 49;
const WEEK_SHIFT = BigInt(WEEK_BITS);
const WEEK_MS = 2 ** WEEK_BITS / 1e6;
/** A window is at most this part of its distance from now. */
const WIDTH_PER_DISTANCE = 1 / 8;

export interface Window extends TimeRange {
  readonly name: string;
  readonly firstWeek: number;
  readonly lastWeek: number;
}

/** The week of a time, from its upper 32 bits. */
export function weekOf(timeHigh: number): number {
  return timeHigh >>> (WEEK_BITS - 32);
}

/**
 * A window for a week that has none. Near now it is one week, so that retention is fine-grained. Further off it is
 * wider, so that points from all over time need a few hundred folders at most.
 */
export function chooseWindow(week: number, nowMs: number, taken: readonly Window[]): Window {
  const maxWeeks = Math.abs(week - Math.floor(nowMs / WEEK_MS)) * WIDTH_PER_DISTANCE;
  let window = windowOf(week, week);
  for (let weeks = 2; weeks <= Math.min(maxWeeks, 2 ** (64 - WEEK_BITS)); weeks *= 2) {
    const firstWeek = week - (week % weeks);
    const wider = windowOf(firstWeek, firstWeek + weeks - 1);
    if (taken.some((other) => overlaps(other, wider))) break;
    window = wider;
  }
  return window;
}

/** Undefined for a name that is not that of a shard. */
export function parseWindow(name: string): Window | undefined {
  if (!/^[0-9a-f]{16}-[0-9a-f]{16}$/.test(name)) return undefined;
  const [firstWeek, lastWeek] = name.split('-').map((time) => Number(BigInt(`0x${time}`) >> WEEK_SHIFT));
  const window = windowOf(firstWeek, lastWeek);
  return firstWeek <= lastWeek && window.name === name ? window : undefined;
}

export function overlaps(a: TimeRange, b: TimeRange): boolean {
  return a.from <= b.to && b.from <= a.to;
}

function windowOf(firstWeek: number, lastWeek: number): Window {
  const from = BigInt(firstWeek) << WEEK_SHIFT;
  const to = (BigInt(lastWeek + 1) << WEEK_SHIFT) - 1n;
  return {
    name: [from, to].map((time) => time.toString(16).padStart(16, '0')).join('-'),
    from,
    to,
    firstWeek,
    lastWeek,
  };
}
