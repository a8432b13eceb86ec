import { endianness } from 'node:os';

/** The same memory, with Buffer's methods. */
export function asBuffer(view: ArrayBufferView): Buffer {
  return Buffer.isBuffer(view) ? view : Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

/** Where the two halves of a word lie in `halvesOf`. */
export const [LOW, HIGH] = endianness() === 'LE' ? [0, 1] : [1, 0];

/** 64-bit values move as two halves, which keeps every NaN as it is and makes no BigInt. */
export function halvesOf(words: BigInt64Array | BigUint64Array | Float64Array): Uint32Array {
  return new Uint32Array(words.buffer, words.byteOffset, 2 * words.length);
}
