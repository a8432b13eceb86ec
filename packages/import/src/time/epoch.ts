// Times that are numbers.
import type { TimeUnit } from '../options.js';

export type EpochUnit = Exclude<TimeUnit, 'excel' | 'filetime' | 'ticks'>;

export const UNIT_NS: Record<TimeUnit, bigint> = {
  ns: 1n,
  us: 1000n,
  ms: 1_000_000n,
  s: 1_000_000_000n,
  excel: 86_400_000_000_000n,
  filetime: 100n,
  ticks: 100n,
};
export const UNIT_NAMES: Record<TimeUnit, string> = {
  ns: 'Unix time in nanoseconds',
  us: 'Unix time in microseconds',
  ms: 'Unix time in milliseconds',
  s: 'Unix time in seconds',
  excel: "a spreadsheet's days since 1900",
  filetime: "Windows' FILETIME",
  ticks: ".NET's ticks",
};
/** 1970-01-01 in steps of 100 ns since the years 1601 and 1. */
export const WINDOWS_1970 = { filetime: 116_444_736_000_000_000n, ticks: 621_355_968_000_000_000n };
export const DECIMAL = /^(-?\d{1,30})(?:[.,](\d{1,30}))?(?:e\+?(\d\d?))?$/i;

/** 1973 to 2106. The span is less than a thousandfold, so no number is within it in two units. */
const LIKELY_SECONDS = { from: 1e8, to: 2 ** 32 };
const EPOCH_UNITS: EpochUnit[] = ['s', 'ms', 'us', 'ns'];

/** A match of `DECIMAL`. A spreadsheet may have given the count its thousands marks. */
export function readCount(text: string): RegExpExecArray | null {
  const isGrouped = /^\d{1,3}([,.' ])\d{3}(?:\1\d{3}){2,}$/.test(text);
  return DECIMAL.exec(isGrouped ? text.replace(/\D/g, '') : text);
}

/** The one unit in which a count since 1970 is a likely time. */
export function likelyUnit(count: number): EpochUnit | undefined {
  return EPOCH_UNITS.find((_, power) => {
    const seconds = count / 1000 ** power;
    return seconds >= LIKELY_SECONDS.from && seconds < LIKELY_SECONDS.to;
  });
}

/** A match of `DECIMAL` times a unit, with no rounding on the way. */
export function scaled([, whole, fraction = '', exponent]: RegExpExecArray, unitNs: bigint): bigint {
  const product = BigInt(whole + fraction) * unitNs;
  if (fraction === '' && exponent === undefined) return product;
  return (product * 10n ** BigInt(exponent ?? 0)) / 10n ** BigInt(fraction.length);
}

/** The unit of Windows in which a count is a time from 1995 to 2065. In nanoseconds, it is one around 1974 or 1990. */
export function windowsUnit(count: number): keyof typeof WINDOWS_1970 | undefined {
  return (['filetime', 'ticks'] as const).find((unit) => {
    const seconds = (count - Number(WINDOWS_1970[unit])) / 1e7;
    return seconds > 8e8 && seconds < 3e9;
  });
}
