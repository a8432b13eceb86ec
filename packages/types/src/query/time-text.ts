// Times and durations as people type them.
import { rangeError } from '../errors.js';
import { describeValue } from '../text.js';
import { TimeStamp } from '../vaultaire/timestamp.js';
import { getCurrentTimeNanoseconds } from '../wall-clock.js';
import { Zone } from './zone.js';

const SECOND = 1_000_000_000n;
const DAY = 86_400n * SECOND;
const UNIT_NS: Record<string, bigint> = {
  ns: 1n,
  us: 1000n,
  ms: 1_000_000n,
  s: SECOND,
  m: 60n * SECOND,
  h: 3600n * SECOND,
  d: DAY,
  w: 7n * DAY,
  y: 365n * DAY,
};
const DURATION_PART = /(\d{1,20})(?:\.(\d{1,9}))?(ns|us|ms|s|m|h|d|w|y)/gy;

/** Nanoseconds, from text such as `90s`, `1.5h` or `1h30m`. */
export function readDuration(text: string): bigint {
  let duration = 0n;
  let length = 0;
  for (const [part, whole, fraction = '', unit] of text.matchAll(DURATION_PART)) {
    duration += (BigInt(whole + fraction) * UNIT_NS[unit]) / 10n ** BigInt(fraction.length);
    length += part.length;
  }
  if (length === text.length && duration > 0n && duration <= TimeStamp.MAX) return duration;
  throw rangeError(
    'BAD_DURATION',
    `${describeValue(text)} is not a duration. Write a number above 0 and a unit (ms, s, m, h, d, w or y), as in 30d.`,
  );
}

/** The length of a query's windows. `mo` is calendar months, and with a time zone `y` is calendar years. */
export function readEvery(text: string, timezone: string | undefined): { every: bigint; months?: number } {
  const [, count, unit] = /^([1-9]\d{0,3})(mo|y)$/.exec(text) ?? [];
  if (unit === undefined || (unit === 'y' && timezone === undefined)) return { every: readDuration(text) };
  const months = Number(count) * (unit === 'y' ? 12 : 1);
  return { every: BigInt(months) * 30n * DAY, months };
}

/**
 * Takes what `TimeStamp.read` does, with or without the seconds and the `T`, and also `now`, `-1h` and `now-1h`.
 * A date or time that names no offset is in `timezone`, by default UTC.
 */
export function readTime(text: string, now: bigint = getCurrentTimeNanoseconds(), timezone?: string): TimeStamp {
  if (text === 'now') return TimeStamp.of(now);
  const relative = /^(?:now)?([+-])(.+)$/.exec(text);
  if (relative) {
    const time = relative[1] === '-' ? now - readDuration(relative[2]) : now + readDuration(relative[2]);
    return TimeStamp.of(time < 0n ? 0n : time);
  }
  if (!/^\s*(\d{4}-|[\d.]+\s*$)/.test(text)) {
    throw rangeError(
      'BAD_TIME',
      `${describeValue(text)} is not a time. Write 2026-09-21, 2026-09-21T14:13:20Z, Unix seconds, now, or -1h for an hour ago.`,
    );
  }
  const withSeconds = (_: string, day: string, clock: string, seconds = ':00'): string => `${day}T${clock}${seconds}`;
  const time = TimeStamp.read(text.replace(/^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d)?/i, withSeconds));
  if (timezone === undefined || !/^\s*\d{4}-\d\d-\d\d([T ][\d:.]+)?\s*$/i.test(text)) return time;
  const instant = BigInt(new Zone(timezone).instantOf(Number(time / UNIT_NS.ms))) * UNIT_NS.ms + (time % UNIT_NS.ms);
  return TimeStamp.of(instant < 0n ? 0n : instant);
}
