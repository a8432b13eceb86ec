// Making, cutting and joining columns by position. None of this looks at the times.
import type { Column, ColumnType } from '@marquise/types';
import { typeError } from '@marquise/types/internal';
import { allocate, lengthOf, pick } from './storage.js';

export function emptyColumn<T extends ColumnType>(type: T): Column<T> {
  return allocate(type, 0);
}

/** The points from `start` up to but not including `end`, counted as by `Array.slice`. It shares the column's memory. */
export function slice<T extends ColumnType>(column: Column<T>, start?: number, end?: number): Column<T> {
  const { type, times, values } = column as Column;
  return {
    type,
    times: times.subarray(start, end),
    values: Array.isArray(values) ? values.slice(start, end) : values.subarray(start, end),
  } as Column<T>;
}

/** The points of columns of one type, end to end. If only one of them has points, that one is returned. */
export function concat<T extends ColumnType>(columns: readonly Column<T>[]): Column<T> {
  const parts = columns as readonly Column[];
  if (parts.length === 0) {
    throw typeError('BAD_COLUMN', 'Cannot join no columns, since the result has no type. Include emptyColumn(type).');
  }
  const { type } = parts[0];
  let length = 0;
  for (const part of parts) {
    if (part.type !== type) {
      throw typeError('TYPE_CONFLICT', `Cannot join ${type} and ${part.type} columns. Keep each type apart.`);
    }
    length += lengthOf(part);
  }
  const whole = columns.find((part) => part.times.length === length);
  if (whole) return whole;

  const joined = allocate(type, length);
  let offset = 0;
  for (const part of parts) {
    joined.times.set(part.times, offset);
    if (Array.isArray(joined.values)) {
      for (let i = 0; i < part.values.length; i++) joined.values[offset + i] = part.values[i] as Uint8Array;
    } else {
      joined.values.set(part.values as never, offset);
    }
    offset += part.times.length;
  }
  return joined as Column<T>;
}

/** A new column with the points in the opposite order. */
export function reverse<T extends ColumnType>(column: Column<T>): Column<T> {
  const indexes = new Uint32Array(lengthOf(column as Column));
  for (let i = 0; i < indexes.length; i++) indexes[i] = indexes.length - 1 - i;
  return pick(column, indexes);
}

/** The bytes of the times and values, which is also how InfluxDB sizes its cache. */
export function sizeOf({ times, values }: Column): number {
  if (!Array.isArray(values)) return times.byteLength + values.byteLength;
  return values.reduce((sizeBytes, value) => sizeBytes + value.length, times.byteLength);
}
