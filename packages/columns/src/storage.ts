// How columns sit in memory. Everything that depends on the type of the values is here.

import type { Column, ColumnType, ColumnValues } from '@marquise/types';
import { halvesOf, typeError } from '@marquise/types/internal';

const VALUE_ARRAYS: { [T in ColumnType]: new (length: number) => ColumnValues[T] } = {
  float: Float64Array,
  integer: BigInt64Array,
  unsigned: BigUint64Array,
  boolean: Uint8Array,
  string: Array<Uint8Array>,
  word: BigUint64Array,
};

/** A column with room for `length` points, for the caller to fill. */
export function allocate<T extends ColumnType>(type: T, length: number): Column<T> {
  if (!Object.hasOwn(VALUE_ARRAYS, type)) {
    const known = Object.keys(VALUE_ARRAYS).join(', ');
    throw typeError('BAD_COLUMN', `There is no column type "${String(type)}". Use one of: ${known}.`);
  }
  return { type, times: new BigInt64Array(length), values: new VALUE_ARRAYS[type](length) } as Column<T>;
}

/** How many points a column has. */
export function lengthOf({ times, values }: Column): number {
  if (times.length !== values.length) {
    throw typeError(
      'BAD_COLUMN',
      `A column has ${times.length} times and ${values.length} values. Give each time one value.`,
    );
  }
  return times.length;
}

/** A new column of the points at these indexes, in this order. */
export function pick<T extends ColumnType>(column: Column<T>, indexes: Uint32Array): Column<T> {
  const source = column as Column;
  const picked = allocate(source.type, indexes.length);
  pickHalves(halvesOf(source.times), indexes, halvesOf(picked.times));
  if (source.type === 'string' || source.type === 'boolean') {
    for (let i = 0; i < indexes.length; i++) picked.values[i] = source.values[indexes[i]];
  } else {
    pickHalves(halvesOf(source.values), indexes, halvesOf(picked.values as typeof source.values));
  }
  return picked as Column<T>;
}

function pickHalves(source: Int32Array, indexes: Uint32Array, target: Int32Array): void {
  for (let i = 0; i < indexes.length; i++) {
    const from = indexes[i] * 2;
    target[2 * i] = source[from];
    target[2 * i + 1] = source[from + 1];
  }
}
