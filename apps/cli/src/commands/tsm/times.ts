import type { TimeRange } from '@marquise/types';
import { CYCLE_NS, CYCLE_YEARS, showSignedTime } from '@marquise/types/internal';
import { parseTime } from '../../arguments.js';

/** InfluxDB's times reach back to 1677, so an early one is parsed one cycle of the calendar later. */
export function parseSignedTime(text: string): bigint {
  const year = Number(/^(\d{4})-/.exec(text)?.[1]);
  return year >= 1677 && year <= 1970 ? parseTime(year + CYCLE_YEARS + text.slice(4)) - CYCLE_NS : parseTime(text);
}

/** The two ends, as table cells. */
export function rangeCells(range: TimeRange | undefined): string[] {
  return range ? [showSignedTime(range.from), showSignedTime(range.to)] : ['-', '-'];
}
