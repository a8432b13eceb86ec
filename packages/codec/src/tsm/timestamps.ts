// InfluxDB's times. `e` is the largest exponent up to 12 for which 10^e divides every delta.
//
//   run     | 0x20 + e | first i64 | delta / 10^e uvarint | count uvarint |
//   packed  | 0x10 + e | first i64 | each delta / 10^e, in simple8b       |
//   raw     | 0x00     | first i64 | each delta u64                       |
import type { ByteReader } from '../binary/byte-reader.js';
import type { ByteWriter } from '../binary/byte-writer.js';
import { fillSteps, fromDeltas, hasEvenSteps, toDeltas } from '../binary/halves.js';
import { POWERS_OF_TEN } from '../binary/powers.js';
import { PACKED, RAW, RUN } from './encoding.js';
import { fitsSimple8b, readSimple8b, writeSimple8b } from './simple8b.js';

const MAX_EXPONENT = 12;
const LOOKAHEAD = 240;
/** Below this, 104 days, a delta is exact as a number. Longer gaps are rare enough for BigInt. */
const EXACT = 2 ** 53;

/** Overwrites `halves`. */
export function writeTimestamps(
  out: ByteWriter,
  halves: Int32Array,
  count: number,
  isEven = hasEvenSteps(halves, count),
): void {
  if (count === 0) return;
  toDeltas(halves, isEven ? 2 : count);
  if (isEven) {
    out.u8(RUN | scaleDown(halves, 2));
    out.u64s(halves, 1);
    out.uvarint64(halves[3], halves[2]);
    out.uvarint(count);
  } else if (fitsSimple8b(halves, 1, count)) {
    out.u8(PACKED | scaleDown(halves, count));
    out.u64s(halves, 1);
    writeSimple8b(out, halves, 1, count, LOOKAHEAD);
  } else {
    out.u8(RAW);
    out.u64s(halves, count);
  }
}

/** Reads a section that `countDeltas` has checked and counted. */
export function readTimestamps(input: ByteReader, halves: Int32Array, count: number): void {
  if (count === 0) return;
  const head = input.u8();
  input.u64s(halves, 0, 1);
  if ((head & 0xf0) === RUN) {
    input.uvarint();
    input.offset = input.end;
    if (count === 1) return;
    halves[2] = input.low;
    halves[3] = input.high;
    scaleUp(halves, 2, head & 0x0f);
    fillSteps(halves, count, halves[3], halves[2]);
    return;
  }
  if ((head & 0xf0) === PACKED) {
    readSimple8b(input, halves, 1);
    scaleUp(halves, count, head & 0x0f);
  } else input.u64s(halves, 1, count - 1);
  fromDeltas(halves, count);
}

/** Divides the deltas by their common power of ten, and returns its exponent. */
function scaleDown(halves: Int32Array, count: number): number {
  let exponent = MAX_EXPONENT;
  for (let at = 2; at < 2 * count && exponent > 0; at += 2) {
    while (exponent > 0 && !isMultiple(halves, at, POWERS_OF_TEN[exponent])) exponent--;
  }
  if (exponent === 0) return 0;
  const scale = POWERS_OF_TEN[exponent];
  for (let at = 2; at < 2 * count; at += 2) {
    const delta = numberAt(halves, at);
    if (delta < EXACT) setNumber(halves, at, delta / scale);
    else setBigInt(halves, at, bigIntAt(halves, at) / BigInt(scale));
  }
  return exponent;
}

function scaleUp(halves: Int32Array, count: number, exponent: number): void {
  if (exponent === 0) return;
  const scale = POWERS_OF_TEN[exponent];
  for (let at = 2; at < 2 * count; at += 2) {
    const delta = numberAt(halves, at) * scale;
    if (delta < EXACT) setNumber(halves, at, delta);
    else setBigInt(halves, at, bigIntAt(halves, at) * BigInt(scale));
  }
}

function isMultiple(halves: Int32Array, at: number, scale: number): boolean {
  const delta = numberAt(halves, at);
  return delta < EXACT ? Math.floor(delta / scale) * scale === delta : bigIntAt(halves, at) % BigInt(scale) === 0n;
}

function numberAt(halves: Int32Array, at: number): number {
  return (halves[at + 1] >>> 0) * 2 ** 32 + (halves[at] >>> 0);
}

function setNumber(halves: Int32Array, at: number, value: number): void {
  halves[at] = value;
  halves[at + 1] = value / 2 ** 32;
}

function bigIntAt(halves: Int32Array, at: number): bigint {
  return (BigInt(halves[at + 1] >>> 0) << 32n) | BigInt(halves[at] >>> 0);
}

function setBigInt(halves: Int32Array, at: number, value: bigint): void {
  halves[at] = Number(BigInt.asIntN(32, value));
  halves[at + 1] = Number(BigInt.asIntN(32, value >> 32n));
}
