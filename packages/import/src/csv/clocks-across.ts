// Tables with a row for each day, and a column for each time of day.
import { isClock } from '../time/calendar.js';
import type { ColumnProfile } from './column-profile.js';

const ONE = String.raw`\d\d?(?:[:h]\d\d(?::\d\d)?(?: ?[AP]M)?| ?[AP]M|h(?!\p{L}))`;
/** A label, a clock, the end of its range, and more label. The hour that comes twice has had a number added. */
const NAME = new RegExp(String.raw`^(\D*?)(${ONE})( ?(?:[-–—~/]|to|bis)? ?${ONE})?(\D*?)(?:_\d+)?$`, 'iu');
/** Under one label, fewer are as likely to be things of their own, such as the readings at 9am and 3pm. */
const LEAST_LABELLED = 12;

export interface ClockColumn {
  /** A range counts at its start. */
  readonly clock: string;
  /** What else the header says, as in "kWh 00:30". */
  readonly name: string;
}

export function clocksAcross(all: readonly ColumnProfile[]): Map<number, ClockColumn> {
  const found = all.flatMap(({ column, name, content }) => {
    const [match, before, start, end, after] = NAME.exec(name) ?? [];
    if (!match || (content !== 'numbers' && content !== 'nothing')) return [];
    const label = `${before} ${after}`.replace(/^[\s_-]+|[\s_-]+$/g, '');
    const clock = start.replace(/h$/i, ':00');
    // 1h and 24h can also be lengths of time.
    return isClock(clock)
      ? { column, clock, label, isRange: end !== undefined, isPlain: !label && clock === start }
      : [];
  });
  const clocks = new Map<number, ClockColumn>();
  for (const label of new Set(found.map((each) => each.label))) {
    const run = found.filter((each) => each.label === label);
    if (run.length < (run.every(({ isPlain }) => isPlain) ? 2 : LEAST_LABELLED)) continue;
    const [last, beforeLast] = [run[run.length - 1], run[run.length - 2]];
    // After the evening, midnight is the end of the day.
    const endsDay =
      !last.isRange &&
      /^(?:00?:00(?::00)?|12(?::00)? ?AM)$/i.test(last.clock) &&
      /^(?:1[2-9]|2\d):[\d:]+$|PM$/i.test(beforeLast.clock);
    for (const each of run)
      clocks.set(each.column, { clock: endsDay && each === last ? '24:00' : each.clock, name: label || 'value' });
  }
  return clocks;
}
