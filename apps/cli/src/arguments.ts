import { readTagWords } from '@marquise/client/internal';
import { Address, readDuration, readTime, type Tags, TimeStamp } from '@marquise/types';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { asFlagValue, asUsage, UsageError } from './errors.js';

export const TIME_HELP =
  'A time is ISO 8601 (UTC unless it has an offset), Unix seconds, "now", or relative such as -1h or -2d12h.';

/** Milliseconds, from text such as `90s` or `1h30m`. */
export function parseDuration(text: string): number {
  return Number(asFlagValue(() => readDuration(text))) / 1e6;
}

/** Unix time in nanoseconds. */
export function parseTime(text: string): bigint {
  return asFlagValue(() => readTime(text));
}

export function parseTags(words: readonly string[]): Tags {
  return asUsage(() => readTagWords(words));
}

/** From a list such as `SHOP,BLOG`. */
export function parseNames(text: string): string[] {
  const names = text.split(',').map((name) => name.trim());
  if (names.includes('')) throw new InvalidArgumentError('It has an empty name. Write a list as in SHOP,BLOG.');
  return names;
}

export function parseCount(text: string): number {
  if (/^[1-9]\d{0,14}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number above 0.');
}

export function parseAddress(text: string): Address {
  return asFlagValue(() => Address.read(text));
}

/** For a flag that may be repeated. */
export function gather(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** From text such as `4096` or `16MiB`, or undefined if it is no size. */
export function bytesIn(text: string): number | undefined {
  const [, digits, unit = ' '] = /^(\d+)(?:([KMG])iB)?$/.exec(text) ?? [];
  return digits ? Number(digits) * 1024 ** ' KMG'.indexOf(unit) : undefined;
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
  return new Option('--origin <name>', 'the origin, which is a namespace for series').default(
    fallback,
    'MARQUISE_ORIGIN, or DEFAULT',
  );
}

/** An empty name, as from a variable that is not set, would mean the current folder. */
export function parseFolder(text: string): string {
  if (text === '') throw new InvalidArgumentError('It is empty. Give a folder, as in ./metrics.');
  if (/^(file:|(tcp|https?):\/\/)/i.test(text))
    throw new InvalidArgumentError('Give the path of a folder, as in ./metrics, and not a URL.');
  return text;
}

export function dataOption(): Option {
  return new Option('--data <folder>', "the vault's folder").argParser(parseFolder).makeOptionMandatory();
}

export function formatOption(...formats: string[]): Option {
  return new Option('--format <format>', 'the output format').choices(formats).default(formats[0]);
}
