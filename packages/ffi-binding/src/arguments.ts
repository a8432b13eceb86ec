// koffi checks almost nothing: it wraps integers, cuts strings at U+0000, and crashes on an array that holds anything
// but strings. So every argument passes through here, and C gets only copies that JavaScript can no longer change.
import { isUint8Array } from 'node:util/types';
import type { TagsInput } from '@marquise/types';
import { describeValue, isPlainObject, rangeError, typeError } from '@marquise/types/internal';

/** An object, or pairs, which may repeat a key. C gets them in the order given. */
export type NativeTags = TagsInput | readonly (readonly [key: string, value: TagsInput[string]])[];

export function toText(text: unknown, what: string): string {
  if (typeof text !== 'string') throw typeError('BAD_VALUE', `${what} must be a string, not ${describeValue(text)}.`);
  if (text.includes('\0') || !text.isWellFormed()) {
    throw rangeError(
      'BAD_TEXT',
      `${what} holds U+0000 or half a surrogate pair, which a C string cannot carry: ${describeValue(text)}.`,
    );
  }
  return text;
}

export function toBytes(bytes: unknown, what: string): Uint8Array {
  if (!isUint8Array(bytes)) throw typeError('BAD_VALUE', `${what} must be a Uint8Array, not ${describeValue(bytes)}.`);
  // The copy has its true length, whatever the original's `length` property claims.
  return new Uint8Array(bytes);
}

export function toDouble(value: unknown, what: string): number {
  if (typeof value === 'number') return value;
  throw typeError('BAD_VALUE', `${what} must be a number, not ${describeValue(value)}.`);
}

export function toUnsigned(value: unknown, what: string): bigint {
  return toInteger(value, what, BigInt.asUintN, '0 to 2^64-1');
}

export function toSigned(value: unknown, what: string): bigint {
  return toInteger(value, what, BigInt.asIntN, '-(2^63) to 2^63-1');
}

function toInteger(value: unknown, what: string, wrap: typeof BigInt.asIntN, range: string): bigint {
  if (typeof value !== 'bigint')
    throw typeError('NOT_A_BIGINT', `${what} must be a bigint, not ${describeValue(value)}.`);
  if (wrap(64, value) !== value) throw rangeError('OUT_OF_RANGE', `${what} must be from ${range}, not ${value}.`);
  return value;
}

/** The three C parameters that stand for tags. */
export function toTags(tags: unknown): [keys: string[], values: string[], count: number] {
  if (!Array.isArray(tags) && !isPlainObject(tags))
    throw typeError('BAD_TAGS', `Tags are a plain object or an array of pairs, not ${describeValue(tags)}.`);
  const keys: string[] = [];
  const values: string[] = [];
  for (const pair of Array.isArray(tags) ? tags : Object.entries(tags)) {
    if (!Array.isArray(pair) || pair.length !== 2)
      throw typeError('BAD_TAGS', `A tag is a [key, value] pair, not ${describeValue(pair)}.`);
    const [key, value] = pair;
    keys.push(toText(key, 'The key of a tag'));
    const isScalar = typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean';
    values.push(toText(isScalar ? String(value) : value, 'The value of a tag'));
  }
  return [keys, values, keys.length];
}
