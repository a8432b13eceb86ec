// Each codec on its own. A decoder throws a `WireError` for damaged input. If it is given `into` and that is long
// enough, it returns a view of the start of it, and otherwise a new array.
import { type Array64, halvesOf, rangeError } from '@marquise/types/internal';
import { checkCount, checkStoredCount, MAX_BLOCK_POINTS } from './limits.js';
import { readBooleanCount, readBooleans, writeBooleans } from './tsm/booleans.js';
import { countDeltas } from './tsm/deltas.js';
import { readFloats, writeFloats } from './tsm/floats.js';
import { readIntegers, writeIntegers } from './tsm/integers.js';
import { countSimple8b, fitsSimple8b, readSimple8b, writeSimple8b } from './tsm/simple8b.js';
import { readStrings, writeStrings } from './tsm/strings.js';
import { readTimestamps, writeTimestamps } from './tsm/timestamps.js';
import { readWordHeader, readWords, writeWordHeader, writeWords } from './word/words.js';
import { type ArrayClass, checkArray, input, out, scratch, target } from './workspace.js';

/** Packs values below 2^60. */
export function encodeSimple8b(values: BigUint64Array): Uint8Array {
  const count = load(values, BigUint64Array, 'values');
  if (!fitsSimple8b(scratch.halves, 0, count)) {
    throw rangeError('UNSUPPORTED_VALUE', 'simple8b holds only values below 2^60. Use encodeUnsigned for larger ones.');
  }
  writeSimple8b(out.reset(), scratch.halves, 0, count, 0);
  return out.take();
}

export function decodeSimple8b(bytes: Uint8Array, into?: BigUint64Array): BigUint64Array {
  const count = checkStoredCount(countSimple8b(input.open(bytes, 'simple8b')), input);
  const values = target(BigUint64Array, count, into);
  readSimple8b(input, halvesOf(values), 0);
  return values;
}

/** Times in any order come back exactly, but only ascending ones compress. */
export function encodeTimestamps(times: BigInt64Array): Uint8Array {
  const count = load(times, BigInt64Array, 'times');
  writeTimestamps(out.reset(), scratch.halves, count);
  return out.take();
}

export function decodeTimestamps(bytes: Uint8Array, into?: BigInt64Array): BigInt64Array {
  const times = target(BigInt64Array, countDeltas(input.open(bytes, 'timestamps'), 'times'), into);
  readTimestamps(input, halvesOf(times), times.length);
  return times;
}

export function encodeIntegers(values: BigInt64Array): Uint8Array {
  return encodeIntegersOf(BigInt64Array, values);
}

export function decodeIntegers(bytes: Uint8Array, into?: BigInt64Array): BigInt64Array {
  return decodeIntegersOf(BigInt64Array, bytes, into);
}

export function encodeUnsigned(values: BigUint64Array): Uint8Array {
  return encodeIntegersOf(BigUint64Array, values);
}

export function decodeUnsigned(bytes: Uint8Array, into?: BigUint64Array): BigUint64Array {
  return decodeIntegersOf(BigUint64Array, bytes, into);
}

/** Refuses NaN, as InfluxDB does. */
export function encodeFloats(values: Float64Array): Uint8Array {
  const count = load(values, Float64Array, 'floats');
  writeFloats(out.reset(), scratch, count);
  return out.take();
}

export function decodeFloats(bytes: Uint8Array, into?: Float64Array): Float64Array {
  // The section has no count, but a value takes at least a bit.
  const maxCount = Math.min(8 * input.open(bytes, 'floats').remaining, MAX_BLOCK_POINTS);
  const count = checkStoredCount(readFloats(input, scratch.reserve(maxCount).halves, maxCount), input);
  const values = target(Float64Array, count, into);
  values.set(scratch.floats.subarray(0, count));
  return values;
}

/** 0 is false, and any other byte is true. */
export function encodeBooleans(values: Uint8Array): Uint8Array {
  checkCount(checkArray(values, Uint8Array, 'booleans').length);
  writeBooleans(out.reset(), values);
  return out.take();
}

export function decodeBooleans(bytes: Uint8Array, into?: Uint8Array): Uint8Array {
  const values = target(Uint8Array, readBooleanCount(input.open(bytes, 'booleans')), into);
  readBooleans(input, values);
  return values;
}

/** Text is stored as UTF-8. */
export function encodeStrings(values: readonly (Uint8Array | string)[]): Uint8Array {
  checkCount(checkArray(values, Array, 'strings').length);
  writeStrings(out.reset(), values);
  return out.take();
}

export function decodeStrings(bytes: Uint8Array): Uint8Array[] {
  return readStrings(input.open(bytes, 'strings'));
}

/** Keeps any 64 bits exactly. It is at its best on counters, and on the bits of doubles that are short decimals. */
export function encodeWords(values: BigUint64Array): Uint8Array {
  const count = load(values, BigUint64Array, 'words');
  writeWordHeader(out.reset(), count);
  writeWords(out, scratch, count);
  return out.take();
}

export function decodeWords(bytes: Uint8Array, into?: BigUint64Array): BigUint64Array {
  const values = target(BigUint64Array, readWordHeader(input.open(bytes, 'words')), into);
  readWords(input, halvesOf(values), values.length);
  input.expectEnd();
  return values;
}

/** Checks the values, puts them in `scratch`, and returns how many there are. */
function load<A extends Array64>(values: A, Class: ArrayClass<A>, what: string): number {
  const count = checkCount(checkArray(values, Class, what).length);
  scratch.load(values);
  return count;
}

function encodeIntegersOf<A extends Array64>(Class: ArrayClass<A>, values: A): Uint8Array {
  const count = load(values, Class, 'integers');
  writeIntegers(out.reset(), scratch.halves, count);
  return out.take();
}

function decodeIntegersOf<A extends Array64>(Class: ArrayClass<A>, bytes: Uint8Array, into: A | undefined): A {
  const values = target(Class, countDeltas(input.open(bytes, 'integers'), 'integers'), into);
  readIntegers(input, halvesOf(values), values.length);
  return values;
}
