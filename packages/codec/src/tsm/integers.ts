// InfluxDB's integers, signed and unsigned alike. `z` is the zigzag of each value less the one before.
//
//   run     | 0x20 | z[0] u64 | z[1] uvarint | count - 1 uvarint |
//   packed  | 0x10 | z[0] u64 | the other z, in simple8b         |
//   raw     | 0x00 | each z u64                                  |
import type { ByteReader } from '../binary/byte-reader.js';
import type { ByteWriter } from '../binary/byte-writer.js';
import { borrow, fillSteps, hasEvenSteps } from '../binary/halves.js';
import { fromZigzagDeltas, toZigzagDeltas } from '../binary/zigzag.js';
import { PACKED, RAW, RUN } from './encoding.js';
import { fitsSimple8b, readSimple8b, writeSimple8b } from './simple8b.js';

/** Overwrites `halves`. */
export function writeIntegers(out: ByteWriter, halves: Int32Array, count: number): void {
  if (count === 0) return;
  const isRun = count > 2 && hasEvenSteps(halves, count);
  toZigzagDeltas(halves, isRun ? 2 : count);
  if (isRun) {
    out.u8(RUN);
    out.u64s(halves, 1);
    out.uvarint64(halves[3], halves[2]);
    out.uvarint(count - 1);
  } else if (fitsSimple8b(halves, 0, count)) {
    out.u8(PACKED);
    out.u64s(halves, 1);
    writeSimple8b(out, halves, 1, count, count);
  } else {
    out.u8(RAW);
    out.u64s(halves, count);
  }
}

/** Reads a section that `countDeltas` has checked and counted. */
export function readIntegers(input: ByteReader, halves: Int32Array, count: number): void {
  if (count === 0) return;
  const encoding = input.u8() & 0xf0;
  input.u64s(halves, 0, 1);
  if (encoding === RUN) {
    input.uvarint();
    input.offset = input.end;
    if (count > 1) {
      halves[2] = input.low;
      halves[3] = input.high;
    }
    fromZigzagDeltas(halves, Math.min(count, 2));
    if (count > 2) {
      const stepLow = (halves[2] - halves[0]) | 0;
      fillSteps(halves, count, (halves[3] - halves[1] - borrow(halves[2], halves[0], stepLow)) | 0, stepLow);
    }
    return;
  }
  if (encoding === PACKED) readSimple8b(input, halves, 1);
  else input.u64s(halves, 1, count - 1);
  fromZigzagDeltas(halves, count);
}
