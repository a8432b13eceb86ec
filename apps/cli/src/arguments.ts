import { describeValue, getCurrentTimeNanoseconds, makeTags, type Tags, TimeStamp } from '@marquise/types';
import { type Command, Option } from 'commander';
import { asUsage, UsageError } from './errors.js';

const UNIT_MS: Record<string, number> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
  w: 604_800_000,
  y: 31_536_000_000,
};
const DURATION_PART = /(\d+(?:\.\d+)?)(ms|s|m|h|d|w|y)/g;

export const TIME_HELP =
  'A time is ISO 8601 (UTC unless it has an offset), Unix seconds, "now", or relative such as -1h or -2d12h.';

/** Milliseconds, from text such as `90s` or `1h30m`. */
export function parseDuration(text: string): number {
  const ms = [...text.matchAll(DURATION_PART)].reduce(
    (sum, [, amount, unit]) => sum + Number(amount) * UNIT_MS[unit],
    0,
  );
  if (text.replace(DURATION_PART, '') === '' && ms > 0 && Number.isFinite(ms)) return ms;
  throw new UsageError(
    `${describeValue(text)} is not a duration. Write a number above 0 and a unit (ms, s, m, h, d, w or y), as in 30d.`,
  );
}

/** Nanoseconds since 1970. */
export function parseTime(text: string): bigint {
  if (text === 'now') return getCurrentTimeNanoseconds();
  const relative = /^(?:now)?([+-])(.+)$/.exec(text);
  if (relative) {
    const offset = BigInt(Math.round(parseDuration(relative[2]) * 1000)) * (relative[1] === '-' ? -1000n : 1000n);
    const time = getCurrentTimeNanoseconds() + offset;
    return time < 0n ? 0n : asUsage(() => TimeStamp.of(time));
  }
  // People also leave out the seconds, and put a space for the T.
  const complete = text.replace(
    /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d)?/i,
    (_, day, clock, seconds) => `${day}T${clock}${seconds ?? ':00'}`,
  );
  return asUsage(() => TimeStamp.read(complete));
}

/** From `key=value` words. The first `=` divides each. */
export function parseTags(words: readonly string[]): Tags {
  const pairs = new Map<string, string>();
  for (const word of words) {
    const equals = word.indexOf('=');
    if (equals < 1) throw new UsageError(`${describeValue(word)} is not a tag. Write key=value, as in metric=answer.`);
    const key = word.slice(0, equals);
    if (pairs.has(key))
      throw new UsageError(`The tag ${describeValue(key)} is given twice. A series has one value for each key.`);
    pairs.set(key, word.slice(equals + 1));
  }
  return asUsage(() => makeTags(Object.fromEntries(pairs)));
}

export interface RangeFlags {
  readonly from?: bigint;
  readonly to?: bigint;
}

export function withRange(command: Command): Command {
  return command
    .option('--from <time>', 'the first time to include', parseTime)
    .option('--to <time>', 'the last time to include', parseTime)
    .hook('preAction', () => {
      const { from, to } = command.opts<RangeFlags>();
      if (from === undefined || to === undefined || from <= to) return;
      throw new UsageError(`--from (${TimeStamp.show(from)}) is after --to (${TimeStamp.show(to)}). Swap them.`);
    });
}

export function originOption(): Option {
  const fallback = process.env.MARQUISE_ORIGIN || process.env.LIBMARQUISE_ORIGIN || 'DEFAULT';
  return new Option('--origin <name>', 'the namespace of the series').default(fallback, 'MARQUISE_ORIGIN, or DEFAULT');
}

export function dataOption(): Option {
  return new Option('--data <folder>', "the vault's folder").makeOptionMandatory();
}

export function formatOption(...formats: string[]): Option {
  return new Option('--format <format>', 'how to print').choices(formats).default(formats[0]);
}
