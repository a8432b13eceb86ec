// The buffers that every call shares. Calls are synchronous and never nest, and each resets what it uses.
import { endianness } from 'node:os';
import { type ColumnType, type ColumnValues, MarquiseError } from '@marquise/types';
import { typeError } from '@marquise/types/internal';
import { ByteReader } from './binary/byte-reader.js';
import { ByteWriter } from './binary/byte-writer.js';
import { Scratch } from './binary/scratch.js';

if (endianness() !== 'LE') {
  throw new MarquiseError(
    'UNSUPPORTED_PLATFORM',
    'These codecs would garble data on a big-endian machine. Use another.',
  );
}

export const out = new ByteWriter();
export const input = new ByteReader();
export const scratch = new Scratch();

type ValueArray = ColumnValues[Exclude<ColumnType, 'string'>];
export type ArrayClass<A> = (new (length: number) => A) & { readonly name: string };

/** The start of the caller's array if it is of this class and long enough, and otherwise a new array. */
export function target<A extends ValueArray>(Class: ArrayClass<A>, count: number, into: unknown): A {
  if (!(into instanceof Class) || into.length < count) return new Class(count);
  return into.length === count ? into : (into.subarray(0, count) as A);
}

export function checkArray<A>(array: unknown, Class: ArrayClass<A>, what: string): A {
  if (array instanceof Class) return array;
  throw typeError('BAD_COLUMN', `Cannot encode these ${what}. Give them as a ${Class.name}.`);
}
