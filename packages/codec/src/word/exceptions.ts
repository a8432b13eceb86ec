// The words that an encoding cannot express, kept whole.
//
//   | count uvarint | for each: the words skipped since the last one, uvarint | the word u64 |
import type { ByteReader } from '../binary/byte-reader.js';
import type { ByteWriter } from '../binary/byte-writer.js';

export function writeExceptions(out: ByteWriter, halves: Int32Array, indexes: Int32Array, count: number): void {
  out.uvarint(count);
  for (let i = 0, next = 0; i < count; i++) {
    const index = indexes[i];
    out.uvarint(index - next);
    out.u64(halves[2 * index + 1], halves[2 * index]);
    next = index + 1;
  }
}

/** Puts each word in its place among `wordCount`, notes the places in `indexes`, and returns how many there are. */
export function readExceptions(input: ByteReader, halves: Int32Array, indexes: Int32Array, wordCount: number): number {
  const count = input.uvarint();
  for (let i = 0, next = 0; i < count; i++) {
    const index = next + input.uvarint();
    if (index >= wordCount) throw input.damaged('an exception lies outside the block');
    input.u64s(halves, index, 1);
    indexes[i] = index;
    next = index + 1;
  }
  return count;
}
