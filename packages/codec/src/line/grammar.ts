// What the parser and the writer of line protocol agree on.
//
//   measurement[,tag=value...] field=value[,field=value...] [time]
import type { ColumnType, Kind } from '@marquise/types';
import { rangeError } from '@marquise/types/internal';

export type FieldType = Exclude<ColumnType, 'word'>;

/** Arrays hold a type as its index here. */
export const FIELD_TYPES: readonly FieldType[] = ['float', 'integer', 'unsigned', 'boolean', 'string'];
export const [FLOAT, INTEGER, UNSIGNED, BOOLEAN, STRING] = FIELD_TYPES.keys();

export const KIND_OF_TYPE: Record<ColumnType, Kind> = {
  float: 'float',
  integer: 'int',
  unsigned: 'uint',
  boolean: 'bool',
  string: 'text',
  word: 'uint',
};

/** A number is a float, and a bigint is a signed integer. */
export type FieldValue = number | bigint | boolean | string | { readonly unsigned: bigint };

const NANOSECONDS = { ns: 1, n: 1, us: 1e3, u: 1e3, ms: 1e6, s: 1e9, m: 60e9, h: 3600e9 };

/** The unit of the times in lines, as InfluxDB 1 or 2 spells it. */
export type Precision = keyof typeof NANOSECONDS;

/** InfluxDB keeps the outermost signed values for itself. Its range is the same either side of 0. */
const MAX_TIME = 2n ** 63n - 2n;

/** InfluxDB stores a series key and a field name joined by this, in at most `MAX_KEY_BYTES`. */
export const KEY_SEPARATOR = '#!~#';
export const MAX_KEY_BYTES = 65535;

export const TAB = 0x09;
export const NEWLINE = 0x0a;
export const RETURN = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const HASH = 0x23;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const EQUALS = 0x3d;
export const BACKSLASH = 0x5c;

export function isPrecision(text: string): text is Precision {
  return Object.hasOwn(NANOSECONDS, text);
}

export function nanosecondsOf(precision: Precision): number {
  if (isPrecision(precision)) return NANOSECONDS[precision];
  throw rangeError('BAD_PRECISION', `There is no precision "${precision}". Use ns, us, ms, s, m or h.`);
}

export function isValidTime(time: bigint): boolean {
  return time >= -MAX_TIME && time <= MAX_TIME;
}

/** How many whole units have passed at this time, rounding towards the past. */
export function wholeUnits(time: bigint, unit: bigint): bigint {
  return time / unit - (time % unit < 0n ? 1n : 0n);
}

/** What is skipped before each part of a line. */
export function isBlank(byte: number): boolean {
  return byte === SPACE || byte === TAB || byte === 0;
}
