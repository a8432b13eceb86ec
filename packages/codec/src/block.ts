// A block holds the points of one series, in strictly ascending time.
//
//   InfluxDB's types   | type u8 | length of the times uvarint | times | values |
//   words              | type u8 | version u8 | count uvarint  | times | values |
import { type Column, type ColumnType, type ColumnValues, WireError } from '@marquise/types';
import { halvesOf, rangeError, typeError } from '@marquise/types/internal';
import { hasEvenSteps, isAscending } from './binary/halves.js';
import { checkCount } from './limits.js';
import { readBooleanCount, readBooleans, writeBooleans } from './tsm/booleans.js';
import { countDeltas } from './tsm/deltas.js';
import { readFloats, writeFloats } from './tsm/floats.js';
import { readIntegers, writeIntegers } from './tsm/integers.js';
import { readStrings, writeStrings } from './tsm/strings.js';
import { readTimestamps, writeTimestamps } from './tsm/timestamps.js';
import { readWordHeader, readWords, writeWordHeader, writeWords, writeWordTimes } from './word/words.js';
import { checkArray, input, out, scratch, target } from './workspace.js';

/** A column, or a string column whose values may be text, which is stored as UTF-8. */
export type EncodableColumn =
  | Column
  | { readonly type: 'string'; readonly times: BigInt64Array; readonly values: readonly (Uint8Array | string)[] };

/** Arrays to decode into. One that is too short, or of another class than the block needs, is left alone. */
export interface BlockBuffers {
  readonly times?: BigInt64Array;
  readonly values?: ColumnValues[ColumnType];
}

/** 0 to 4 are InfluxDB's. Ours is the letter W, well clear of any that InfluxDB may add. */
const CODES = new Map<ColumnType, number>([
  ['float', 0],
  ['integer', 1],
  ['boolean', 2],
  ['string', 3],
  ['unsigned', 4],
  ['word', 0x57],
]);
const TYPES = new Map([...CODES].map(([type, code]) => [code, type]));

/** The byte that stands for a type, in a block and in the index of a TSM file. */
export function blockTypeCode(type: ColumnType): number {
  const code = CODES.get(type);
  if (code === undefined) {
    const known = [...CODES.keys()].join(', ');
    throw typeError('BAD_COLUMN', `There is no column type "${String(type)}". Use one of: ${known}.`);
  }
  return code;
}

/** The type that a byte stands for, or `undefined` if there is none. */
export function blockTypeOfCode(code: number): ColumnType | undefined {
  return TYPES.get(code);
}

export function blockType(bytes: Uint8Array): ColumnType {
  if (!(bytes instanceof Uint8Array)) throw typeError('BAD_BYTES', 'To decode a block, give a Uint8Array.');
  const type = TYPES.get(bytes[0]);
  if (type !== undefined) return type;
  throw new WireError('a block', bytes.length === 0 ? 'it is empty' : `it has the unknown type ${bytes[0]}`);
}

/** How many points a block holds, without decoding them. */
export function blockCount(bytes: Uint8Array): number {
  return openBlock(bytes, blockType(bytes));
}

/** Encodes 1 to `MAX_BLOCK_POINTS` points in strictly ascending time. */
export function encodeBlock(column: EncodableColumn): Uint8Array {
  out.reset().u8(blockTypeCode(column.type));
  const { count, isEven } = loadTimes(column);
  if (column.type === 'word') {
    writeWordHeader(out, count);
    writeWordTimes(out, scratch, count, isEven);
  } else {
    writeTimestamps(out, scratch.halves, count, isEven);
    out.prefixLength(1);
  }

  switch (column.type) {
    case 'float':
      writeFloats(out, scratch.load(checkArray(column.values, Float64Array, 'floats')), count);
      break;
    case 'integer':
      writeIntegers(out, scratch.load(checkArray(column.values, BigInt64Array, 'integers')).halves, count);
      break;
    case 'unsigned':
      writeIntegers(out, scratch.load(checkArray(column.values, BigUint64Array, 'unsigned values')).halves, count);
      break;
    case 'boolean':
      writeBooleans(out, checkArray(column.values, Uint8Array, 'booleans'));
      break;
    case 'string':
      writeStrings(out, column.values);
      break;
    case 'word':
      writeWords(out, scratch.load(checkArray(column.values, BigUint64Array, 'words')), count);
  }
  return out.take();
}

/**
 * Decodes a block, or throws a `WireError` if it is damaged. The column never shares memory with `bytes`. Its arrays
 * are views of the start of those in `into` where they fit, and otherwise new.
 */
export function decodeBlock(bytes: Uint8Array, into?: BlockBuffers): Column {
  const type = blockType(bytes);
  const count = openBlock(bytes, type);
  const times = target(BigInt64Array, count, into?.times);
  if (type === 'word') readWords(input, halvesOf(times), count);
  else readTimestamps(input, halvesOf(times), count);
  input.end = bytes.length;
  return { type, times, values: readValues(type, count, into?.values) } as Column;
}

/** Checks the column, puts its times in `scratch`, and says how many there are and whether their steps are even. */
function loadTimes({ times, values }: EncodableColumn): { count: number; isEven: boolean } {
  const count = checkCount(checkArray(times, BigInt64Array, 'times').length);
  if (values?.length !== count) {
    throw typeError(
      'BAD_COLUMN',
      `A column has ${count} times and ${values?.length} values. Give each time one value.`,
    );
  }
  if (count === 0) throw rangeError('EMPTY_BLOCK', 'A block cannot be empty. Skip columns that have no points.');
  const isEven = hasEvenSteps(scratch.load(times).halves, count);
  if (!isAscending(scratch.halves, count, isEven)) {
    throw rangeError(
      'UNSORTED_TIMES',
      'The times of a block must be strictly ascending. Deduplicate the column first.',
    );
  }
  return { count, isEven };
}

/** Leaves `input` on the times, and returns how many there are. */
function openBlock(bytes: Uint8Array, type: ColumnType): number {
  input.open(bytes, 'a block').u8();
  let count: number;
  if (type === 'word') count = readWordHeader(input);
  else {
    const timeBytes = input.uvarint();
    input.need(timeBytes);
    input.end = input.offset + timeBytes;
    count = countDeltas(input, 'times');
  }
  if (count === 0) throw input.damaged('it has no points');
  return count;
}

function readValues(type: ColumnType, count: number, into: unknown): ColumnValues[ColumnType] {
  switch (type) {
    case 'float': {
      const values = target(Float64Array, count, into);
      expectCount(readFloats(input, halvesOf(values), count), count);
      return values;
    }
    case 'integer':
    case 'unsigned': {
      expectCount(countDeltas(input, 'integers'), count);
      const values = type === 'integer' ? target(BigInt64Array, count, into) : target(BigUint64Array, count, into);
      readIntegers(input, halvesOf(values), count);
      return values;
    }
    case 'boolean': {
      expectCount(readBooleanCount(input), count);
      const values = target(Uint8Array, count, into);
      readBooleans(input, values);
      return values;
    }
    case 'string': {
      const values = readStrings(input);
      expectCount(values.length, count);
      return values;
    }
    case 'word': {
      const values = target(BigUint64Array, count, into);
      readWords(input, halvesOf(values), count);
      input.expectEnd();
      return values;
    }
  }
}

function expectCount(valueCount: number, timeCount: number): void {
  if (valueCount === timeCount) return;
  throw input.damaged(`it has ${timeCount} times and ${valueCount > timeCount ? 'more' : valueCount} values`);
}
