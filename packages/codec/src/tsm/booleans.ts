// InfluxDB's booleans.
//
//   | 0x10 | count uvarint | a bit for each value, most significant first | zeros up to a whole byte |
import type { ByteReader } from '../binary/byte-reader.js';
import type { ByteWriter } from '../binary/byte-writer.js';
import { checkStoredCount } from '../limits.js';
import { expectPacked, PACKED } from './encoding.js';

export function writeBooleans(out: ByteWriter, values: Uint8Array): void {
  out.u8(PACKED);
  out.uvarint(values.length);
  for (let start = 0; start < values.length; start += 8) {
    const end = Math.min(start + 8, values.length);
    let byte = 0;
    // Any byte but 0 is true. The sum has its ninth bit set for just those, and needs no branch.
    for (let i = start; i < end; i++) byte |= ((values[i] + 0xff) >>> 8) << (7 - (i & 7));
    out.u8(byte);
  }
}

/** Reads up to the bits, and returns how many there are. */
export function readBooleanCount(input: ByteReader): number {
  expectPacked(input, 'booleans');
  const count = checkStoredCount(input.uvarint(), input);
  input.need(Math.ceil(count / 8));
  return count;
}

/** Fills `values`, after `readBooleanCount`. */
export function readBooleans({ bytes, offset }: ByteReader, values: Uint8Array): void {
  for (let i = 0; i < values.length; i++) values[i] = (bytes[offset + (i >>> 3)] >>> (7 - (i & 7))) & 1;
}
