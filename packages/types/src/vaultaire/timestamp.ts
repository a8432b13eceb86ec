import { rangeError } from '../errors.js';
import { describeValue } from '../text.js';
import { checkWord, MAX_WORD, pack, unpack } from './wire.js';

/** Nanoseconds since 1970-01-01T00:00:00Z, without leap seconds, from 0 to 2^64-1 (in the year 2554). */
export type TimeStamp = bigint & { readonly __brand: 'TimeStamp' };

export const NS_PER_SECOND = 1_000_000_000n;
const NS_PER_MS = 1_000_000n;

const UNIX_SECONDS = /^(\d+)(?:\.(\d+))?$/;
// Zone names other than those of UTC are refused: IST, CST and many more stand for several offsets.
const CALENDAR = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d:\d\d)(?:\.(\d+))?(?:Z|ZULU|UTC?|GMT|WET|([+-]\d\d):?(\d\d))?)?$/;

export const TimeStamp = {
  MIN: 0n as TimeStamp,
  MAX: MAX_WORD as TimeStamp,
  of: (nanoseconds: bigint): TimeStamp => checkWord(nanoseconds, 'A Unix time in nanoseconds') as TimeStamp,
  toWire: (time: TimeStamp): Uint8Array => pack([TimeStamp.of(time)]),
  fromWire: (bytes: Uint8Array): TimeStamp => unpack(bytes, 'a time', (fields) => fields.word() as TimeStamp),

  /** ISO 8601 in UTC, with all nine digits of the fraction. */
  show(time: bigint): string {
    const seconds = new Date(Number(TimeStamp.of(time) / NS_PER_SECOND) * 1000).toISOString().slice(0, 19);
    return `${seconds}.${fractionOf(time)}Z`;
  },

  /** Takes an ISO 8601 date, or date and time (UTC unless it has an offset), or Unix seconds. */
  read(text: string): TimeStamp {
    const tidy = text.trim().toUpperCase();
    const time = readUnixSeconds(tidy) ?? readCalendar(tidy);
    if (time === undefined) {
      throw rangeError(
        'BAD_TIME',
        `${describeValue(text)} is not a time. Write 2026-09-21, 2026-09-21T14:13:20.5Z, an offset such as +02:00 in place of the Z, or Unix seconds.`,
      );
    }
    if (time < 0n || time > MAX_WORD) {
      const hint = UNIX_SECONDS.test(tidy) ? ' A bare number counts seconds, not milliseconds or nanoseconds.' : '';
      throw rangeError('BAD_TIME', `${describeValue(text)} is outside the years 1970 to 2554.${hint}`);
    }
    return time as TimeStamp;
  },
};

function fractionOf(time: bigint): string {
  return String(time % NS_PER_SECOND).padStart(9, '0');
}

function readFraction(digits = ''): bigint {
  return BigInt(digits.slice(0, 9).padEnd(9, '0'));
}

function readUnixSeconds(text: string): bigint | undefined {
  const match = UNIX_SECONDS.exec(text);
  return match ? BigInt(match[1]) * NS_PER_SECOND + readFraction(match[2]) : undefined;
}

function readCalendar(text: string): bigint | undefined {
  const match = CALENDAR.exec(text);
  if (!match) return undefined;
  const [, day, clock = '00:00:00', fraction, offsetHours = '+00', offsetMinutes = '00'] = match;
  // Date carries 31 February over into March, which a round trip exposes.
  if (!new Date(`${day}T${clock}Z`).toJSON()?.startsWith(`${day}T${clock}`)) return undefined;
  const ms = Date.parse(`${day}T${clock}${offsetHours}:${offsetMinutes}`);
  return Number.isNaN(ms) ? undefined : BigInt(ms) * NS_PER_MS + readFraction(fraction);
}

export function convertToTimeStamp(date: Date): TimeStamp {
  const ms = date.getTime();
  if (Number.isNaN(ms)) throw rangeError('BAD_TIME', 'The time is an Invalid Date. Check what it was made from.');
  const time = BigInt(ms) * NS_PER_MS;
  if (time < 0n || time > MAX_WORD)
    throw rangeError('BAD_TIME', `${date.toISOString()} is outside the years 1970 to 2554.`);
  return time as TimeStamp;
}

/** Seconds since 1970, as decimal text because a `number` cannot hold every nanosecond. */
export function convertToDiffTime(time: TimeStamp): string {
  return `${TimeStamp.of(time) / NS_PER_SECOND}.${fractionOf(time)}`.replace(/\.?0*$/, '');
}
