// The payload of a write entry, in both formats. Integers are big-endian. For each key:
//
//   | value type u8 | key length u16 | key | count u32 | count times: time i64, value |
//
// A value takes 8 bytes, but a boolean takes one, and a string is its length (u32) and its bytes.

import type { Column, ColumnType } from '@marquise/types';
import { halvesOf, rangeError, typeError, viewOf } from '@marquise/types/internal';
import { HIGH, LOW } from '../endianness.js';
import { checkPayloadSize } from '../log/record-format.js';
import type { Key, KeyEncoding, WalFormat } from './entry.js';
import { binaryKey, showKey } from './keys.js';

/** A type's code is its position here, from 1. InfluxDB has all but the last. */
const VALUE_TYPES: readonly ColumnType[] = ['float', 'integer', 'boolean', 'string', 'unsigned', 'word'];
const VALUE_ARRAYS = {
  float: Float64Array,
  integer: BigInt64Array,
  boolean: Uint8Array,
  string: Array,
  unsigned: BigUint64Array,
  word: BigUint64Array,
} as const;
/** For strings, the least that a point takes. */
const POINT_BYTES = { float: 16, integer: 16, boolean: 9, string: 12, unsigned: 16, word: 16 } as const;
const GROUP_HEADER_BYTES = 7;

/** Empty if there are no points. */
export function encodeWrite(
  columns: Iterable<readonly [Key, Column]>,
  format: WalFormat,
  encoding: KeyEncoding,
): Buffer {
  // InfluxDB keeps only the last group of a key, so a key that is given twice becomes one group.
  const groups = new Map<string, Column[]>();
  let sizeBytes = 0;
  for (const [given, column] of columns) {
    const key = binaryKey(given, encoding);
    checkColumn(key, column, format);
    if (column.times.length === 0) continue;
    const group = groups.get(key);
    if (group && group[0].type !== column.type) {
      throw typeError('BAD_COLUMN', `${showKey(key)} is both ${group[0].type} and ${column.type}. Write them apart.`);
    }
    if (group) group.push(column);
    else groups.set(key, [column]);
    sizeBytes += (group ? 0 : GROUP_HEADER_BYTES + key.length) + pointBytes(column);
  }
  checkPayloadSize(sizeBytes);

  const payload = Buffer.allocUnsafe(sizeBytes);
  const view = viewOf(payload);
  let position = 0;
  for (const [key, group] of groups) {
    view.setUint8(position, VALUE_TYPES.indexOf(group[0].type) + 1);
    view.setUint16(position + 1, key.length);
    payload.write(key, position + 3, 'latin1');
    const count = group.reduce((sum, column) => sum + column.times.length, 0);
    view.setUint32(position + 3 + key.length, count);
    position += GROUP_HEADER_BYTES + key.length;
    for (const column of group) position = writePoints(payload, view, position, column);
  }
  return payload;
}

/** Undefined if the bytes are not a write entry. It allocates no more than the size of its input. */
export function decodeWrite(payload: Buffer, format: WalFormat, encoding: KeyEncoding): [string, Column][] | undefined {
  const reader = new WriteEntryReader(payload);
  const columns: [string, Column][] = [];
  for (let position = 0; position < payload.length; position = reader.position) {
    if (position + GROUP_HEADER_BYTES > payload.length) return undefined;
    const type: ColumnType | undefined = VALUE_TYPES[payload[position] - 1];
    const keyEnd = position + 3 + payload.readUInt16BE(position + 1);
    if (!type || (type === 'word' && format === 'influxdb') || keyEnd + 4 > payload.length) return undefined;
    const column = reader.read(keyEnd + 4, type, payload.readUInt32BE(keyEnd));
    if (!column) return undefined;
    columns.push([payload.toString(encoding, position + 3, keyEnd), column]);
  }
  return columns;
}

function checkColumn(key: string, column: Column, format: WalFormat): void {
  const isColumn =
    VALUE_TYPES.includes(column?.type) &&
    column.times instanceof BigInt64Array &&
    column.values instanceof VALUE_ARRAYS[column.type] &&
    (column.type !== 'string' || column.values.every((value) => value instanceof Uint8Array));
  if (!isColumn) {
    throw typeError(
      'BAD_COLUMN',
      `The column of ${showKey(key)} needs a type, a BigInt64Array of times, and values in the array of that type.`,
    );
  }
  if (column.times.length !== column.values.length) {
    const counts = `${column.times.length} times and ${column.values.length} values`;
    throw rangeError('BAD_COLUMN', `The column of ${showKey(key)} has ${counts}. Give one value for each time.`);
  }
  if (column.type === 'word' && format === 'influxdb') {
    throw typeError(
      'NOT_IN_INFLUXDB_FORMAT',
      `${showKey(key)} is a word column, which InfluxDB's format lacks. Write it as unsigned, or use the default format.`,
    );
  }
}

function pointBytes(column: Column): number {
  const fixed = column.times.length * POINT_BYTES[column.type];
  return column.type === 'string' ? column.values.reduce((sum, value) => sum + value.length, fixed) : fixed;
}

function writePoints(payload: Buffer, view: DataView, start: number, column: Column): number {
  const times = halvesOf(column.times);
  const count = column.times.length;
  let position = start;
  if (column.type === 'string') {
    for (let index = 0; index < count; index++) {
      const value = column.values[index];
      writeWord(view, position, times, index);
      view.setUint32(position + 8, value.length);
      payload.set(value, position + 12);
      position += 12 + value.length;
    }
  } else if (column.type === 'boolean') {
    for (let index = 0; index < count; index++, position += 9) {
      writeWord(view, position, times, index);
      view.setUint8(position + 8, column.values[index] === 0 ? 0 : 1);
    }
  } else {
    const values = halvesOf(column.values);
    for (let index = 0; index < count; index++, position += 16) {
      writeWord(view, position, times, index);
      writeWord(view, position + 8, values, index);
    }
  }
  return position;
}

function writeWord(view: DataView, position: number, halves: Int32Array, index: number): void {
  view.setInt32(position, halves[2 * index + HIGH]);
  view.setInt32(position + 4, halves[2 * index + LOW]);
}

/** Decodes the columns of one entry into one block of memory, since many hold a single point. */
class WriteEntryReader {
  position = 0;
  readonly #payload: Buffer;
  readonly #view: DataView;
  readonly #memory: ArrayBuffer;
  readonly #halves: Uint32Array;
  #usedWords = 0;

  constructor(payload: Buffer) {
    this.#payload = payload;
    this.#view = viewOf(payload);
    // No group is larger decoded than stored: its header outweighs the padding of its booleans.
    this.#memory = new ArrayBuffer(8 * Math.ceil(payload.length / 8));
    this.#halves = new Uint32Array(this.#memory);
  }

  read(position: number, type: ColumnType, count: number): Column | undefined {
    if (count === 0 || position + count * POINT_BYTES[type] > this.#payload.length) return undefined;
    this.position = position;
    const firstTime = this.#reserve(count);
    const times = new BigInt64Array(this.#memory, 8 * firstTime, count);
    if (type === 'string') {
      const values = this.#readStrings(firstTime, count);
      return values && { type, times, values };
    }
    if (type === 'boolean') return { type, times, values: this.#readBooleans(firstTime, count) };
    const firstValue = this.#reserve(count);
    for (let index = 0; index < count; index++) {
      this.#readWord(firstTime + index);
      this.#readWord(firstValue + index);
    }
    return { type, times, values: new VALUE_ARRAYS[type](this.#memory, 8 * firstValue, count) } as Column;
  }

  #readBooleans(firstTime: number, count: number): Uint8Array {
    const values = new Uint8Array(this.#memory, 8 * this.#reserve(Math.ceil(count / 8)), count);
    for (let index = 0; index < count; index++) {
      this.#readWord(firstTime + index);
      values[index] = this.#payload[this.position++] === 1 ? 1 : 0;
    }
    return values;
  }

  #readStrings(firstTime: number, count: number): Uint8Array[] | undefined {
    const { buffer, byteOffset, length: sizeBytes } = this.#payload;
    const values: Uint8Array[] = [];
    for (let index = 0; index < count; index++) {
      if (this.position + POINT_BYTES.string > sizeBytes) return undefined;
      this.#readWord(firstTime + index);
      const length = this.#view.getUint32(this.position);
      const start = this.position + 4;
      this.position = start + length;
      if (this.position > sizeBytes) return undefined;
      values.push(new Uint8Array(buffer, byteOffset + start, length));
    }
    return values;
  }

  #readWord(word: number): void {
    this.#halves[2 * word + HIGH] = this.#view.getUint32(this.position);
    this.#halves[2 * word + LOW] = this.#view.getUint32(this.position + 4);
    this.position += 8;
  }

  #reserve(words: number): number {
    this.#usedWords += words;
    return this.#usedWords - words;
  }
}
