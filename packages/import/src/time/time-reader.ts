import { TimeStamp } from '@marquise/types';
import { describeValue } from '@marquise/types/internal';
import { ImportError, ParseFailure } from '../errors.js';
import type { ImportJob } from '../job.js';
import type { FormatOptions } from '../options.js';
import { CLOCK_RANGE, type ParsedDate, readCalendar } from './calendar.js';
import { likelyUnit, readCount, scaled, UNIT_NS, WINDOWS_1970 } from './epoch.js';
import { type WallZone, zoneNamed } from './zones.js';

/** 1970-01-01 as a spreadsheet counts. */
const EXCEL_1970_NS = 25_569n * UNIT_NS.excel;
const HALF_YEAR_NS = 183n * UNIT_NS.excel;
const ELEVEN_MONTHS_NS = 335n * UNIT_NS.excel;
const DIGITS_OF_DATE = /^(?:19|2\d)\d{6}(?:\d{4}|\d{6})?$/;

export interface TimeStyle extends Pick<FormatOptions, 'dateOrder' | 'timeUnit' | 'timezone' | 'year'> {
  /** Ten digits are a date and an hour, and not seconds since 1970. */
  readonly isCompact?: boolean;
  /** The digits are a date whose year has two of them, and a time of day. */
  readonly isShortCompact?: boolean;
  /** What looks like an offset is the end of a range. */
  readonly isRanges?: boolean;
  readonly isNewestFirst?: boolean;
}

export function checkedZone(name: string): WallZone {
  const zone = zoneNamed(name === 'local' ? Intl.DateTimeFormat().resolvedOptions().timeZone : name);
  if (zone) return zone;
  throw new ImportError(
    'BAD_OPTION',
    `"${name}" is not a time zone. Give a name such as Europe/Berlin, an offset or "local".`,
  );
}

/** From 230514231500 to 23-05-14 23:15:00. */
export function spacedOut(digits: string): string {
  return digits.replace(
    /^(\d\d)(\d\d)(\d\d)[T _:-]?(\d\d)(\d\d)(\d\d)?$/,
    (_, a, b, c, hours, minutes, seconds = '00') => `${a}-${b}-${c} ${hours}:${minutes}:${seconds}`,
  );
}

/** Turns the cells of one column into nanoseconds since 1970. */
export class TimeReader {
  readonly #style: TimeStyle;
  readonly #zone: WallZone | undefined;
  #hasAssumedUtc = false;
  /** The rows of several series often share a time. One that came twice depends on the series, and is not kept. */
  #last = { text: '', time: 0n };
  #isTwofold = false;
  /** For times that have none. */
  #year: number | undefined;

  /** `found` fills in what the user has not chosen. */
  constructor(
    private readonly job: ImportJob,
    found: TimeStyle = {},
  ) {
    const { dateOrder = found.dateOrder, timeUnit = found.timeUnit, timezone = found.timezone } = job;
    this.#style = { ...found, dateOrder, timeUnit, timezone };
    this.#year = job.year ?? found.year;
    this.#zone = timezone === undefined ? undefined : checkedZone(timezone);
  }

  /** `previous` is the last time of the same series, which settles the hour that comes twice in autumn. */
  read(text: string, previous?: bigint): bigint | ParseFailure {
    if (text === '')
      return this.job.defaultTime ?? new ParseFailure('it has no time. Add one, or give --default-time.');
    if (text === this.#last.text) return this.#last.time;
    this.#isTwofold = false;
    const time = this.#readAny(text, previous);
    if (typeof time === 'string') return new ParseFailure(`${describeValue(text)} ${time}`);
    if (time < 0n || time > TimeStamp.MAX) {
      return new ParseFailure(
        `${describeValue(text)} is outside the years 1970 to 2554, which are those that Marquise keeps.`,
      );
    }
    if (!this.#isTwofold) this.#last = { text, time };
    return time;
  }

  #readAny(cell: string, previous: bigint | undefined): bigint | string {
    const { timeUnit, isCompact, isShortCompact, isRanges } = this.#style;
    const text = isShortCompact ? spacedOut(cell) : isRanges ? cell.replace(CLOCK_RANGE, '$1:$2') : cell;
    const number = readCount(text);
    const mayBeDate = !number || (!timeUnit && (isCompact || DIGITS_OF_DATE.test(text)));
    const calendar = mayBeDate ? readCalendar(text) : undefined;
    if (calendar?.lacksYear) return this.#inYear(text, previous);
    if (calendar) return this.#fromCalendar(calendar, previous);
    if (!number || isCompact) return 'is not a date or time. Write it as 2026-09-21 14:13:20.';
    const unit = timeUnit ?? likelyUnit(Number(number[0].replace(',', '.')));
    if (!unit) return 'is not a likely time in any unit. If it is right, give --time-unit.';
    const time = scaled(number, UNIT_NS[unit]);
    if (unit === 'filetime') return time - WINDOWS_1970.filetime * UNIT_NS.filetime;
    if (unit === 'ticks') {
      // Unlike a FILETIME, they count what a local clock shows.
      const wall = time - WINDOWS_1970.ticks * UNIT_NS.ticks;
      if (wall < 0n || wall > TimeStamp.MAX) return -1n;
      return this.#place(Number(wall / UNIT_NS.s), Number(wall % UNIT_NS.s), this.#localZone(true), previous);
    }
    if (unit !== 'excel') return time;
    // A fraction of a day is never exact, and spreadsheets keep no more than milliseconds.
    const ms = Number((time - EXCEL_1970_NS + UNIT_NS.ms / 2n) / UNIT_NS.ms);
    const seconds = Math.floor(ms / 1000);
    if (seconds < 0 || seconds > 2 ** 35) return -1n;
    return this.#place(seconds, (ms % 1000) * 1e6, this.#localZone(true), previous);
  }

  /** The year turns where December meets January. */
  #inYear(text: string, previous: bigint | undefined): bigint | string {
    if (this.#year === undefined) return 'has no year. Give --year.';
    const inYear = (year: number): bigint | string => {
      const calendar = readCalendar(text, year);
      return calendar ? this.#fromCalendar(calendar, previous) : `is not a date in ${year}. Check --year.`;
    };
    const time = inYear(this.#year);
    if (typeof time === 'string' || this.#last.text === '') return time;
    const step = time - this.#last.time;
    // A series may pause for months, but a new one starts near the others.
    if (step >= -HALF_YEAR_NS && step <= (previous === undefined ? HALF_YEAR_NS : ELEVEN_MONTHS_NS)) return time;
    this.#year += step < 0n ? 1 : -1;
    return inYear(this.#year);
  }

  #fromCalendar({ day, custom, clock, nanoseconds, zone: name }: ParsedDate, previous?: bigint): bigint | string {
    const order = this.#style.dateOrder ?? custom;
    const days = typeof day === 'number' ? [day] : order ? [day[order]] : [day.dmy, day.mdy];
    const [midnight, other] = new Set(days.filter((each) => each !== undefined));
    if (midnight === undefined)
      return `is not a date in the order ${order ?? 'dmy or mdy'}. Fix it, or give --date-order.`;
    if (other !== undefined) return 'may have the day or the month first. Give --date-order dmy or mdy.';
    const zone = name === undefined ? this.#localZone(clock !== undefined) : (zoneNamed(name) ?? this.#zone);
    if (!zone) return `is in the zone ${name}, which may mean several or none. Give --timezone, as in Asia/Kolkata.`;
    return this.#place(midnight + (clock ?? 0), nanoseconds, zone, previous);
  }

  #localZone(hasClock: boolean): WallZone {
    if (this.#zone) return this.#zone;
    if (hasClock && !this.#hasAssumedUtc) {
      this.#hasAssumedUtc = true;
      this.job.report.note('Times that name no zone are read as UTC. If they are local, give --timezone.');
    }
    return zoneNamed('UTC') as WallZone;
  }

  #place(wall: number, nanoseconds: number, zone: WallZone, previous: bigint | undefined): bigint | string {
    const [first, second] = zone(wall).map((seconds) => BigInt(seconds) * UNIT_NS.s + BigInt(nanoseconds));
    if (first === undefined) return 'does not exist in that zone, since the clocks went forward. Check --timezone.';
    if (second === undefined) return first;
    this.#isTwofold = true;
    if (this.#style.isNewestFirst) return previous !== undefined && previous <= second ? first : second;
    return previous !== undefined && previous >= first ? second : first;
  }
}
