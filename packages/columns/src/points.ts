// The easy way in and out of columns. It makes an object for each point, so keep it out of hot loops.
import type { Column, ColumnType } from '@marquise/types';
import { rangeError, typeError } from '@marquise/types/internal';
import { allocate, lengthOf } from './storage.js';

/** What `toPoints` gives for each type of column. */
export interface PointValues {
  float: number;
  integer: bigint;
  unsigned: bigint;
  boolean: boolean;
  /** Bytes, which need not be UTF-8. */
  string: Uint8Array;
  word: bigint;
}

/** What `fromPoints` takes for each type of column. */
export interface PointInputs {
  float: number;
  integer: bigint | number;
  unsigned: bigint | number;
  boolean: boolean;
  string: Uint8Array | string;
  word: bigint | number;
}

export interface ColumnPoint<Value> {
  /** Unix time in nanoseconds. */
  readonly time: bigint;
  readonly value: Value;
}

const utf8 = new TextEncoder();

/** A column of these points, in the order given. A time or value that the column cannot hold exactly is refused. */
export function fromPoints<T extends ColumnType>(type: T, points: Iterable<ColumnPoint<PointInputs[T]>>): Column<T> {
  const list = [...points];
  const column = allocate<ColumnType>(type, list.length);
  list.forEach(({ time, value }, index) => {
    if (typeof time !== 'bigint') throw wrongType(`The time of point ${index}`, time, 'a bigint of nanoseconds');
    column.times[index] = toInteger(`The time of point ${index}`, time, 'signed');
    column.values[index] = toStored(`The value of point ${index}`, value, type);
  });
  return column as Column<T>;
}

/** The points of a column. Strings come as bytes, or as UTF-8 text with `{ text: true }`. */
export function toPoints<T extends ColumnType>(column: Column<T>): ColumnPoint<PointValues[T]>[];
export function toPoints<T extends ColumnType>(
  column: Column<T>,
  options: { text: true },
): ColumnPoint<T extends 'string' ? string : PointValues[T]>[];
export function toPoints(column: Column, options?: { text: true }): ColumnPoint<unknown>[] {
  const decoder = options?.text ? new TextDecoder('utf-8', { ignoreBOM: true }) : undefined;
  const valueAt = (index: number): unknown => {
    if (column.type === 'boolean') return column.values[index] !== 0;
    return column.type === 'string' && decoder ? decoder.decode(column.values[index]) : column.values[index];
  };
  return Array.from({ length: lengthOf(column) }, (_, index) => ({ time: column.times[index], value: valueAt(index) }));
}

function toStored(what: string, value: unknown, type: ColumnType): number | bigint | Uint8Array {
  switch (type) {
    case 'float':
      if (typeof value === 'number') return value;
      throw wrongType(what, value, 'a number');
    case 'boolean':
      if (typeof value === 'boolean') return Number(value);
      throw wrongType(what, value, 'true or false');
    case 'string':
      if (value instanceof Uint8Array) return value;
      if (typeof value === 'string') return utf8.encode(value);
      throw wrongType(what, value, 'a string or a Uint8Array');
    default:
      return toInteger(what, value, type === 'integer' ? 'signed' : 'unsigned');
  }
}

function toInteger(what: string, value: unknown, sign: 'signed' | 'unsigned'): bigint {
  if (typeof value !== 'bigint' && typeof value !== 'number') throw wrongType(what, value, 'a bigint');
  if (typeof value === 'number' && !Number.isSafeInteger(value)) {
    throw rangeError('BAD_POINT', `${what}, ${value}, is not an exact whole number. Give a bigint.`);
  }
  const integer = BigInt(value);
  if (integer !== (sign === 'signed' ? BigInt.asIntN(64, integer) : BigInt.asUintN(64, integer))) {
    throw rangeError('BAD_POINT', `${what}, ${value}, is outside the range of ${sign} 64-bit integers.`);
  }
  return integer;
}

function wrongType(what: string, value: unknown, wanted: string): TypeError {
  return typeError('BAD_POINT', `${what} has the type ${typeof value}. Give ${wanted}.`);
}
