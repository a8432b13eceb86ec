// InfluxDB's times reach back to 1677, and a TimeStamp starts in 1970. The calendar repeats every 400 years.
import { type TimeRange, TimeStamp } from '@marquise/types';
import { parseTime } from '../../arguments.js';

const CYCLE_YEARS = 400;
const CYCLE_NS = 146_097n * 86_400n * 1_000_000_000n;

export function parseSignedTime(text: string): bigint {
  const year = Number(/^(\d{4})-/.exec(text)?.[1]);
  return year >= 1677 && year <= 1970 ? parseTime(year + CYCLE_YEARS + text.slice(4)) - CYCLE_NS : parseTime(text);
}

export function showSignedTime(time: bigint): string {
  const text = TimeStamp.show(TimeStamp.of(time < 0n ? time + CYCLE_NS : time));
  return time < 0n ? Number(text.slice(0, 4)) - CYCLE_YEARS + text.slice(4) : text;
}

/** The two ends, as table cells. */
export function rangeCells(range: TimeRange | undefined): string[] {
  return range ? [showSignedTime(range.from), showSignedTime(range.to)] : ['-', '-'];
}
