// What callers write, checked and turned into columns under binary keys.
import { buildSeriesKey } from '@marquise/codec';
import { type ColumnPoint, fromPoints } from '@marquise/columns';
import type { Column, ColumnType } from '@marquise/types';
import { describeValue, typeError } from '@marquise/types/internal';
import { type BinaryKey, checkKeyLength, joinKey, toBinaryKey } from '../format/keys.js';
import type { KeyedColumn } from './admission.js';
import { nanError } from './errors.js';
import { ROW_ARRAYS } from './rows.js';

export type ColumnsByKey = Iterable<readonly [key: string, column: Column]> | Readonly<Record<string, Column>>;

/** A point as InfluxDB has them. */
export interface MeasurementPoint {
  readonly measurement: string;
  readonly tags?: Readonly<Record<string, string>>;
  /** A number is a float, and a bigint an integer. */
  readonly fields: Readonly<Record<string, number | bigint | boolean | string>>;
  /** A bigint is Unix time in nanoseconds. */
  readonly time: bigint | Date;
}

const FIELD_TYPES: Partial<Record<string, ColumnType>> = {
  number: 'float',
  bigint: 'integer',
  boolean: 'boolean',
  string: 'string',
};

const VALUE_ARRAYS = { ...ROW_ARRAYS, boolean: Uint8Array, string: Array };

/** The key of one field of a series, such as `cpu,host=a#!~#usage`. */
export function storageKey(measurement: string, tags: Readonly<Record<string, string>>, field: string): string {
  return joinKey(buildSeriesKey(measurement, tags), field);
}

export function checkedKey(key: string): BinaryKey {
  if (typeof key !== 'string') throw typeError('BAD_KEY', `A key is text, not ${describeValue(key)}.`);
  const binary = toBinaryKey(key);
  checkKeyLength(binary);
  return binary;
}

/** Checks every column at the call, so that a bad one cannot fix a key's type for the writes that wait beside it. */
export function keyedColumns(columns: ColumnsByKey): KeyedColumn[] {
  if (typeof columns !== 'object' || columns === null) {
    throw typeError('BAD_COLUMN', 'Give the columns as an object, a Map or a list of [key, column] pairs.');
  }
  const keyed: KeyedColumn[] = [];
  for (const [key, column] of Symbol.iterator in columns ? columns : Object.entries(columns)) {
    if (!isColumn(column)) {
      throw typeError(
        'BAD_COLUMN',
        `The column of ${key} needs a type, a BigInt64Array of times, and one value for each in the array of that type.`,
      );
    }
    if (column.type === 'float' && column.values.includes(Number.NaN)) throw nanError(key);
    if (column.times.length > 0) keyed.push([checkedKey(key), column]);
  }
  return keyed;
}

export function columnsOfPoints(points: Iterable<MeasurementPoint>): KeyedColumn[] {
  // A key that is given two types makes two columns, and the engine refuses the second.
  const groups = new Map<string, { key: string; type: ColumnType; points: ColumnPoint<never>[] }>();
  for (const { measurement, tags, fields, time: given } of points) {
    const seriesKey = buildSeriesKey(measurement, tags);
    const time = nanosecondsOf(given);
    const entries = Object.entries(fields ?? {});
    if (entries.length === 0) throw typeError('BAD_FIELD', `A point of ${seriesKey} has no fields. Give it one.`);
    for (const [field, value] of entries) {
      const key = joinKey(seriesKey, field);
      const type = FIELD_TYPES[typeof value];
      if (!type)
        throw typeError('BAD_FIELD', `${key} is ${describeValue(value)}. Give a number, bigint, boolean or string.`);
      if (Number.isNaN(value)) throw nanError(key);
      const group = groups.get(type + key) ?? { key, type, points: [] };
      groups.set(type + key, group);
      group.points.push({ time, value: value as never });
    }
  }
  return Array.from(groups.values(), ({ key, type, points }) => [checkedKey(key), fromPoints(type, points) as Column]);
}

function isColumn(column: Column | undefined): column is Column {
  return (
    column?.times instanceof BigInt64Array &&
    Object.hasOwn(VALUE_ARRAYS, column.type) &&
    column.values instanceof VALUE_ARRAYS[column.type] &&
    column.values.length === column.times.length &&
    (column.type !== 'string' || column.values.findIndex((value) => !(value instanceof Uint8Array)) < 0)
  );
}

function nanosecondsOf(time: bigint | Date): bigint {
  if (typeof time === 'bigint') return time;
  if (time instanceof Date && !Number.isNaN(time.getTime())) return BigInt(time.getTime()) * 1_000_000n;
  throw typeError('BAD_TIME', `A time is a Date or a bigint of nanoseconds, not ${describeValue(time)}.`);
}
