// InfluxDB's floats.
//
//   | 0x10 | the values and then an end mark, Gorilla coded | zeros up to a whole byte |
import { rangeError } from '@marquise/types/internal';
import type { ByteReader } from '../binary/byte-reader.js';
import type { ByteWriter } from '../binary/byte-writer.js';
import { END_HIGH, END_LOW, readGorilla, writeGorilla } from '../binary/gorilla.js';
import type { Scratch } from '../binary/scratch.js';
import { expectPacked, PACKED } from './encoding.js';

export function writeFloats(out: ByteWriter, { floats, halves }: Scratch, count: number): void {
  for (let i = 0; i < count; i++) {
    if (Number.isNaN(floats[i])) {
      throw rangeError(
        'UNSUPPORTED_VALUE',
        `Value ${i} is NaN, which InfluxDB's floats cannot hold. Use a word column.`,
      );
    }
  }
  halves[2 * count] = END_LOW;
  halves[2 * count + 1] = END_HIGH;
  out.u8(PACKED);
  writeGorilla(out, halves, count + 1);
}

/** Reads up to `maxCount` values and returns how many there are, or `maxCount + 1` if there are more. */
export function readFloats(input: ByteReader, halves: Int32Array, maxCount: number): number {
  expectPacked(input, 'floats');
  return readGorilla(input, halves, maxCount, true);
}
