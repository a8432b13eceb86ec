// Rows as the log holds them. Integers are little-endian, so that the arrays are copied as they are.
//
//   | version u8 = 1 | block type u8 | prefix length u16 | row count u32 | ids | times | values | prefix |

import { blockTypeCode, blockTypeOfCode } from '@marquise/codec';
import type { Column } from '@marquise/types';
import { asBuffer, halvesOf, rangeError, typeError } from '@marquise/types/internal';
import { DamagedFileError, NewerFormatError } from '../errors.js';
import { type BinaryKey, checkKeyLength, toBinaryKey } from '../format/keys.js';
import { nanError } from './errors.js';

const VERSION = 1;
const HEADER_BYTES = 8;
const ROW_BYTES = 24;
const ID_DIGITS = 16;
export const ROW_ARRAYS = {
  float: Float64Array,
  integer: BigInt64Array,
  unsigned: BigUint64Array,
  word: BigUint64Array,
};

/** V8 collects the whole heap whenever buffers have taken some megabytes, which was measured as a tenth of a write. */
const spares: ArrayBufferLike[] = [];
const MAX_SPARES = 16;
const MIN_SPARE_BYTES = 16 * 1024;
const MAX_SPARE_BYTES = 512 * 1024;

export type RowType = keyof typeof ROW_ARRAYS;

/** Points of many keys, side by side: row `i` is a point of the key `rowKey(prefix, ids[i])`. */
export type Rows = Column<RowType> & { readonly prefix: string; readonly ids: BigUint64Array };

/** The key of an id: the prefix, then 16 hexadecimal digits. */
export function rowKey(prefix: string, id: bigint): string {
  if (id !== BigInt.asUintN(64, id)) throw rangeError('BAD_KEY', `An id is from 0 to 2^64-1, which ${id} is not.`);
  return prefix + id.toString(16).padStart(ID_DIGITS, '0');
}

/** Rows in one buffer, which is their record in the log, with views of its arrays as 32-bit halves. */
export class RowRecord {
  readonly bytes: Buffer;
  readonly ids: Int32Array;
  readonly times: Int32Array;
  readonly values: Int32Array;

  private constructor(
    readonly type: RowType,
    readonly prefix: BinaryKey,
    readonly count: number,
  ) {
    const bytes = allocate(HEADER_BYTES + count * ROW_BYTES + prefix.length);
    bytes[0] = VERSION;
    bytes[1] = blockTypeCode(type);
    bytes.writeUInt16LE(prefix.length, 2);
    bytes.writeUInt32LE(count, 4);
    bytes.write(prefix, HEADER_BYTES + count * ROW_BYTES, 'latin1');
    const idsAt = bytes.byteOffset + HEADER_BYTES;
    this.bytes = bytes;
    this.ids = new Int32Array(bytes.buffer, idsAt, 2 * count);
    this.times = new Int32Array(bytes.buffer, idsAt + 8 * count, 2 * count);
    this.values = new Int32Array(bytes.buffer, idsAt + 16 * count, 2 * count);
  }

  /** Checks and copies a caller's rows. */
  static of({ type, prefix, ids, times, values }: Rows): RowRecord {
    const isSound =
      typeof prefix === 'string' &&
      isRowType(type) &&
      ids instanceof BigUint64Array &&
      times instanceof BigInt64Array &&
      values instanceof ROW_ARRAYS[type] &&
      times.length === ids.length &&
      values.length === ids.length;
    if (!isSound) {
      throw typeError(
        'BAD_ROWS',
        'Rows have a prefix, a type (float, integer, unsigned or word), and three arrays of one length: ' +
          'ids in a BigUint64Array, times in a BigInt64Array, and values in the array of their type.',
      );
    }
    if (type === 'float' && values.includes(Number.NaN)) {
      throw nanError(rowKey(prefix, ids[values.findIndex(Number.isNaN)]));
    }
    const binaryPrefix = toBinaryKey(prefix);
    checkKeyLength(rowKey(binaryPrefix, 0n));
    const record = new RowRecord(type, binaryPrefix, ids.length);
    record.ids.set(halvesOf(ids));
    record.times.set(halvesOf(times));
    record.values.set(halvesOf(values));
    return record;
  }

  static decode(payload: Uint8Array, path: string): RowRecord {
    const bytes = asBuffer(payload);
    if (bytes[0] > VERSION) throw new NewerFormatError(path, bytes[0]);
    const type = bytes.length >= HEADER_BYTES && bytes[0] === VERSION ? blockTypeOfCode(bytes[1]) : undefined;
    const count = type ? bytes.readUInt32LE(4) : 0;
    const prefixAt = HEADER_BYTES + count * ROW_BYTES;
    if (!isRowType(type) || prefixAt + bytes.readUInt16LE(2) !== bytes.length) {
      throw new DamagedFileError(path, 0, 'it has a record that no engine wrote');
    }
    const record = new RowRecord(type, bytes.toString('latin1', prefixAt), count);
    record.bytes.set(bytes);
    return record;
  }

  /** Gives its memory to a later record. */
  release(): void {
    if (this.bytes.length >= MIN_SPARE_BYTES && this.bytes.length <= MAX_SPARE_BYTES && spares.length < MAX_SPARES) {
      spares.push(this.bytes.buffer);
    }
  }

  /** A copy of the points by key, each column in the order of its rows. */
  toColumns(): [BinaryKey, Column][] {
    const [ids, times, words] = [this.ids, this.times, this.values].map(
      ({ buffer, byteOffset }) => new BigUint64Array(buffer, byteOffset, this.count),
    );
    const rowsOfId = new Map<bigint, number[]>();
    for (const [row, id] of ids.entries()) if (!rowsOfId.get(id)?.push(row)) rowsOfId.set(id, [row]);
    return Array.from(rowsOfId, ([id, rows]) => {
      const values = new ROW_ARRAYS[this.type](BigUint64Array.from(rows, (row) => words[row]).buffer);
      const column = { type: this.type, times: BigInt64Array.from(rows, (row) => times[row]), values };
      return [rowKey(this.prefix, id), column as Column];
    });
  }

  /** A record of these rows only. */
  pick(rows: readonly number[]): RowRecord {
    const picked = new RowRecord(this.type, this.prefix, rows.length);
    for (const array of ['ids', 'times', 'values'] as const) {
      for (const [i, row] of rows.entries()) picked[array].set(this[array].subarray(2 * row, 2 * row + 2), 2 * i);
    }
    return picked;
  }
}

/** Aligned to 8 bytes, and not cleared. */
function allocate(sizeBytes: number): Buffer {
  if (sizeBytes < MIN_SPARE_BYTES) return Buffer.allocUnsafe(sizeBytes);
  const spare = spares.pop();
  return spare && spare.byteLength >= sizeBytes ? Buffer.from(spare, 0, sizeBytes) : Buffer.allocUnsafeSlow(sizeBytes);
}

function isRowType(type: string | undefined): type is RowType {
  return type !== undefined && Object.hasOwn(ROW_ARRAYS, type);
}
