// Dates and times of day as people and programs spell them.
import type { DateOrder } from '../options.js';

/** What a text says, before its zone and the order of its numbers are settled. */
export interface ParsedDate {
  /** Midnight in seconds since 1970, or what it would be in each order that gives a real date. */
  readonly day: number | Partial<Record<DateOrder, number>>;
  /** The order that this spelling has by custom, where its numbers allow several. */
  readonly custom?: DateOrder;
  /** Seconds since midnight, if there is a time of day. */
  readonly clock: number | undefined;
  readonly nanoseconds: number;
  readonly zone: string | undefined;
  /** The text has no year, so `day` is in the one that was assumed. */
  readonly lacksYear?: boolean;
}

const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d)(?::(\d\d))?(?::(\d\d)(?:[.,](\d+))?)?(Z|[+-]\d\d(?::?\d\d)?)?)?$/;
const COMPACT =
  /^((?:19|2\d)\d\d)(\d\d)(\d\d)(?:[T _:-]?(\d\d)(?::?(\d\d))?(?::?(\d\d)(?:\.(\d+))?)?(Z|[+-]\d\d:?\d\d)?)?$/;
const CLOCK = new RegExp(
  String.raw`(?:^|[Tt\s,_:@-])(\d\d?)(?:[:h](\d\d)(?::(\d\d)(?:[.,:](\d+))?)?|(?=\s?[AaPp][Mm]))` +
    String.raw`(?:\s*([AaPp])\.?\s?[Mm]\b\.?)?(?:\s*(?:UTC|GMT)?([+-]\d\d?(?::?\d\d)?)\b)?` +
    String.raw`(?:\s*\[?([A-Z][a-z]+(?:/[\w-]+)+|[A-Z]{1,5}\b|z|utc)\]?)?(?:\s*\(.*\)$)?`,
);
const DOTTED_CLOCK = /(?<=\d(?:,? | klo? |[T_]))(\d\d?)[.-](\d\d)(?:[.-](\d\d)(\.\d+)?)?(?=(?: [AP]M)?$)/;
/** In Chinese, Japanese and Korean, the half of the day comes before the clock. */
const HALF_FIRST = /(?:(上午|午前|오전|AM)|下午|午後|오후|PM) ?(\d\d?:[\d:]+)$/;
/** A period, such as an hour of a meter, counts at its start. */
const PERIOD_END = /(?<=\d[./-]\d.*\d) [-–] \d+[./-]\d+[./-]\d.*$/;
const RANGE_MARK = /\/| ?(?:--|[–—~]) ?| (?:-|to|bis) /g;
/** Only its column shows whether 04:00-05:00 is an hour, or a time with an offset. */
export const CLOCK_RANGE = /(?<![\d:])(\d\d?):(\d\d)(?::00)?(-(\d\d?):(\d\d)(?::00)?)$/;
const QUARTER = /^(?:(\d{4})[ -]?Q([1-4])|Q([1-4])[ -/](\d{4}))$/;
const FILLER = /^(?:st|nd|rd|th|er|of|at|de|um|uhr|à|om|alle|ore|klo?|г|utc|[年月日년월일])$/;
const LANGUAGES = ['en', 'en-GB', 'de', 'fr', 'es', 'it', 'pt', 'nl', 'sv', 'da', 'ru'];

/** A range counts at its start. `year` is for a text that has none, and by default one with a 29 February. */
export function readCalendar(text: string, year = 2000): ParsedDate | undefined {
  const whole = readMoment(text, year);
  if (whole || text.length > 100) return whole;
  for (const { 0: mark, index } of text.matchAll(RANGE_MARK)) {
    const start = index >= 8 ? readMoment(text.slice(0, index), year) : undefined;
    if (!start) continue;
    const rest = text.slice(index + mark.length);
    const end =
      readMoment(rest, year) ?? (start.clock === undefined ? undefined : readMoment(`2000-01-01 ${rest}`, year));
    if (end || /^P[\dT][\d.YMWDTHS]+$/.test(rest)) return { ...start, zone: start.zone ?? end?.zone };
  }
  return undefined;
}

function readMoment(text: string, assumedYear: number): ParsedDate | undefined {
  const plain = ISO.exec(text) ?? COMPACT.exec(text);
  if (plain) {
    const [, year, month, date, hours, minutes, seconds, fraction, zone] = plain;
    const day = midnight(Number(year), Number(month), Number(date));
    const clock = hours === undefined ? undefined : secondsOf(hours, minutes, seconds);
    if (day === undefined || Number.isNaN(clock)) return undefined;
    return { day, clock, nanoseconds: nanosecondsOf(fraction), zone };
  }
  if (text.length > 100) return undefined;
  const tidy = text
    .normalize('NFKC')
    .replace('−', '-')
    .replace(' @ ', ' ')
    .replace(/^(\d{4}):(\d\d):(\d\d) /, '$1-$2-$3 ')
    .replace(/^((?:19|20)\d\d)(\d\d)?$/, (_, year, month = '1') => `${year}-${month}`)
    .replace(
      /^(\d{4}-\d\d-\d\d)[T _-](\d\d)\.?(\d\d)(?:\.?(\d\d))?(?=$|Z|[.+]\d)/,
      (_, date, hours, minutes, seconds = '00') => `${date} ${hours}:${minutes}:${seconds}`,
    )
    .replace(PERIOD_END, '')
    .replace(/^(\d{4})-?W([0-4]\d|5[0-3])$/, (_, year, week) => mondayOf(Number(year), Number(week)))
    .replace(QUARTER, (_, year, quarter, first, last) => `${year ?? last}-${3 * (quarter ?? first) - 2}`)
    .replace(HALF_FIRST, (_, morning, clock) => `${clock} ${morning ? 'AM' : 'PM'}`)
    .replace(DOTTED_CLOCK, (_, hours, minutes, seconds = '00', rest = '') => `${hours}:${minutes}:${seconds}${rest}`);
  const [match = '', hours, minutes, seconds, fraction, half, offset, name] = CLOCK.exec(tidy) ?? [];
  const clock = match ? secondsOf(hours, minutes, seconds, half) : undefined;
  const rest = tidy.replace(match, ' ').trim();
  const lacksYear = match !== '' && /^\D*\d\d?(?:[-/.] ?\d\d?)?\D*$/.test(rest) && !readDate(rest);
  const date = readDate(lacksYear ? `${rest} ${assumedYear}` : rest);
  if (!date || Number.isNaN(clock)) return undefined;
  return { ...date, clock, nanoseconds: nanosecondsOf(fraction), zone: offset ?? name, lacksYear };
}

/** Whether a text is a time of day, or a range of two, and no more. */
export function isClock(text: string): boolean {
  const isOne = (part: string): boolean => CLOCK.exec(part)?.[0] === part;
  if (isOne(text)) return true;
  const parts = text.split(RANGE_MARK);
  return parts.length === 2 && parts.every(isOne);
}

function readDate(text: string): Pick<ParsedDate, 'day' | 'custom'> | undefined {
  if (/[^\p{L}\d\s,./'-]/u.test(text)) return undefined;
  const numbers = text.match(/\d+/g) ?? [];
  if (numbers.length === 0 || numbers.length > 3 || numbers.some(({ length }) => length > 4)) return undefined;
  if (numbers.length === 1 && numbers[0].length < 4) return undefined;
  let month: number | undefined;
  for (const word of text.toLowerCase().match(/\p{L}+/gu) ?? []) {
    const meaning = FILLER.test(word) ? 0 : calendarWords().get(word);
    if (meaning === undefined) return undefined;
    // Of two, the first is a weekday: "mar" is also Tuesday in several languages.
    month = meaning || month;
  }
  const [a, b, c] = numbers.map(Number);
  const [isYearFirst, isYearLast] = [numbers[0], numbers.at(-1)].map((digits) => digits?.length === 4);
  const fixed = (day: number | undefined): { day: number } | undefined => (day === undefined ? undefined : { day });

  if (month !== undefined) {
    if (numbers.length === 1) return isYearFirst ? fixed(midnight(a, month, 1)) : undefined;
    if (numbers.length === 3) return undefined;
    return fixed(isYearFirst ? midnight(a, month, b) : midnight(fullYear(numbers[1]), month, a));
  }
  if (numbers.length === 2) {
    if (/^\d{4}[-/年]\s?\d\d?月?$/.test(text)) return fixed(midnight(a, b, 1));
    return /^\d\d?[-/]\d{4}$/.test(text) ? fixed(midnight(b, a, 1)) : undefined;
  }
  if (numbers.length !== 3 || /\d,\d/.test(text)) return undefined;
  if (isYearFirst) return fixed(midnight(a, b, c));
  const year = fullYear(numbers[2]);
  const day = {
    dmy: midnight(year, b, a),
    mdy: midnight(year, a, b),
    ymd: isYearLast ? undefined : midnight(fullYear(numbers[0]), b, c),
  };
  if (Object.values(day).every((each) => each === undefined)) return undefined;
  return { day, custom: /\d\. ?\d/.test(text) ? 'dmy' : undefined };
}

/** In ISO 8601, the first week is the one with 4 January. */
function mondayOf(year: number, week: number): string {
  const weekday = new Date(Date.UTC(year, 0, 4)).getUTCDay() || 7;
  return new Date(Date.UTC(year, 0, 7 * week - 2 - weekday)).toISOString().slice(0, 10);
}

function fullYear(digits = ''): number {
  const year = Number(digits);
  if (digits.length === 2) return year + (year < 70 ? 2000 : 1900);
  return digits.length === 4 ? year : Number.NaN;
}

function midnight(year: number, month: number, date: number): number | undefined {
  if (!(year >= 1000 && month >= 1 && month <= 12 && date >= 1)) return undefined;
  const ms = Date.UTC(year, month - 1, date);
  return date <= 28 || ms < Date.UTC(year, month, 1) ? ms / 1000 : undefined;
}

/** NaN if no clock shows it. 24:00 and a leap second are the start of what follows. */
function secondsOf(hours: string, minutes = '0', seconds = '0', half?: string): number {
  let hour = Number(hours);
  if (half && hour <= 12) hour = (hour % 12) + (/p/i.test(half) ? 12 : 0);
  const total = hour * 3600 + Number(minutes) * 60 + Number(seconds);
  return Number(minutes) < 60 && Number(seconds) <= 60 && total <= 86_400 ? total : Number.NaN;
}

function nanosecondsOf(fraction: string | undefined): number {
  return fraction === undefined ? 0 : Number(fraction.slice(0, 9).padEnd(9, '0'));
}

const words = new Map<string, number>();

/** Months by their number, and weekdays as 0. */
function calendarWords(): Map<string, number> {
  if (words.size > 0) return words;
  const learn = (part: 'weekday' | 'month', count: number): void => {
    for (const language of LANGUAGES) {
      for (const length of ['long', 'short']) {
        const format = new Intl.DateTimeFormat(language, { [part]: length, day: 'numeric', timeZone: 'UTC' });
        for (let index = 0; index < count; index++) {
          const date = part === 'month' ? Date.UTC(2024, index, 1) : Date.UTC(2024, 0, index + 1);
          const name = format.formatToParts(date).find(({ type }) => type === part)?.value ?? '';
          const word = name.toLowerCase().replace('.', '');
          words.set(word, part === 'month' ? index + 1 : 0);
          if (part === 'month' && language === 'de') words.set(word.slice(0, 3), index + 1);
        }
      }
    }
  };
  learn('weekday', 7);
  learn('month', 12);
  return words.set('mrz', 3);
}
