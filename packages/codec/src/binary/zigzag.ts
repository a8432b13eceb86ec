// Zigzag interleaves signed integers so that small ones stay small: 0, -1, 1, -2 become 0, 1, 2, 3.
import { borrow, carry } from './halves.js';

/** From a signed 64-bit integer to an unsigned one. */
export function zigzagEncode(value: bigint): bigint {
  const signed = BigInt.asIntN(64, value);
  return BigInt.asUintN(64, (signed << 1n) ^ (signed >> 63n));
}

/** From an unsigned 64-bit integer to a signed one. */
export function zigzagDecode(value: bigint): bigint {
  const unsigned = BigInt.asUintN(64, value);
  return (unsigned >> 1n) ^ -(unsigned & 1n);
}

/** Replaces each element by the zigzag of its difference from the one before, wrapping. The first is taken from 0. */
export function toZigzagDeltas(halves: Int32Array, count: number): void {
  let lastLow = 0;
  let lastHigh = 0;
  for (let at = 0; at < 2 * count; at += 2) {
    const low = (halves[at] - lastLow) | 0;
    const high = (halves[at + 1] - lastHigh - borrow(halves[at], lastLow, low)) | 0;
    lastLow = halves[at];
    lastHigh = halves[at + 1];
    halves[at] = (low << 1) ^ (high >> 31);
    halves[at + 1] = ((high << 1) | (low >>> 31)) ^ (high >> 31);
  }
}

/** Undoes `toZigzagDeltas`. */
export function fromZigzagDeltas(halves: Int32Array, count: number): void {
  let low = 0;
  let high = 0;
  for (let at = 0; at < 2 * count; at += 2) {
    const sign = (halves[at] << 31) >> 31;
    const stepLow = ((halves[at] >>> 1) | (halves[at + 1] << 31)) ^ sign;
    const sum = (low + stepLow) | 0;
    high = (high + ((halves[at + 1] >>> 1) ^ sign) + carry(low, stepLow, sum)) | 0;
    low = sum;
    halves[at] = low;
    halves[at + 1] = high;
  }
}
