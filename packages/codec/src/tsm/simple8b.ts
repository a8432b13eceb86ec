// simple8b packs integers below 2^60 into big-endian words that are always full.
//
//   | selector 4 bits | 60 bits: COUNTS[selector] values of WIDTHS[selector] bits, the first one lowest |
//
// Selectors 0 and 1 have no payload, and stand for runs of the value 1.
import type { ByteReader } from '../binary/byte-reader.js';
import type { ByteWriter } from '../binary/byte-writer.js';

const COUNTS = Uint8Array.of(240, 120, 60, 30, 20, 15, 12, 10, 8, 7, 6, 5, 4, 3, 2, 1);
const WIDTHS = Uint8Array.of(0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 60);

/** Whether the elements from `start` up to `end` are all below 2^60. */
export function fitsSimple8b(halves: Int32Array, start: number, end: number): boolean {
  let high = 0;
  for (let at = 2 * start + 1; at < 2 * end; at += 2) high |= halves[at];
  return high >>> 28 === 0;
}

/**
 * Packs the elements from `start` up to `end`. InfluxDB's encoders use a run selector only if everything that they
 * can see is a 1, so `lookahead` says how far the one being matched sees.
 */
export function writeSimple8b(
  out: ByteWriter,
  halves: Int32Array,
  start: number,
  end: number,
  lookahead: number,
): void {
  let onesEnd = start;
  for (let index = start; index < end; ) {
    if (onesEnd < index) onesEnd = index;
    while (onesEnd < end && halves[2 * onesEnd] === 1 && halves[2 * onesEnd + 1] === 0) onesEnd++;
    const ones = onesEnd - index;
    if (ones >= COUNTS[1] && ones >= Math.min(lookahead, end - index)) {
      const selector = ones >= COUNTS[0] ? 0 : 1;
      out.u64(selector << 28, 0);
      index += COUNTS[selector];
      continue;
    }

    const selector = densestSelector(halves, index, end);
    const width = WIDTHS[selector];
    let high = (selector << 28) | halves[2 * index + 1];
    let low = halves[2 * index++];
    for (let shift = width, left = COUNTS[selector] - 1; left > 0; shift += width, left--) {
      const value = halves[2 * index++];
      if (shift < 32) {
        low |= value << shift;
        high |= value >>> (32 - shift);
      } else high |= value << (shift - 32);
    }
    out.u64(high, low);
  }
}

/** If a selector fits then so do all higher ones, so one scan finds the lowest. */
function densestSelector(halves: Int32Array, start: number, end: number): number {
  let selector = 15;
  let lows = 0;
  let highs = 0;
  for (let index = start; selector > 2; selector--) {
    const stop = start + COUNTS[selector - 1];
    if (stop > end) break;
    for (; index < stop; index++) {
      lows |= halves[2 * index];
      highs |= halves[2 * index + 1];
    }
    if (highs !== 0 || lows >>> WIDTHS[selector - 1] !== 0) break;
  }
  return selector;
}

/** How many values the rest of the input holds. It does not move the reader. */
export function countSimple8b(input: ByteReader): number {
  if (input.remaining % 8 !== 0) throw input.damaged('its packed integers are not whole words');
  let count = 0;
  for (let at = input.offset; at < input.end; at += 8) count += COUNTS[input.bytes[at] >>> 4];
  return count;
}

/** Unpacks the rest of the input into the elements from `start` on. `countSimple8b` says how many it needs. */
export function readSimple8b(input: ByteReader, halves: Int32Array, start: number): void {
  const { view, end } = input;
  let at = 2 * start;
  for (let from = input.offset; from < end; from += 8) {
    const selector = view.getUint8(from) >>> 4;
    let high = view.getInt32(from) & 0x0fffffff;
    let low = view.getInt32(from + 4);
    const stop = at + 2 * COUNTS[selector];
    if (selector === 15) {
      halves[at++] = low;
      halves[at++] = high;
    } else if (selector < 2) {
      for (; at < stop; at += 2) {
        halves[at] = 1;
        halves[at + 1] = 0;
      }
    } else {
      const width = WIDTHS[selector];
      const mask = (1 << width) - 1;
      for (; at < stop; at += 2) {
        halves[at] = low & mask;
        halves[at + 1] = 0;
        low = (low >>> width) | (high << (32 - width));
        high >>>= width;
      }
    }
  }
  input.offset = end;
}
