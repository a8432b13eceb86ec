// Gorilla coding: the first value's 64 bits, then for each value its XOR with the one before.
//
//   0                                                     the same value again
//   10 | the bits inside the last window                  they cover every bit that changed
//   11 | leading zeros 5 bits | width 6 bits | those bits   a new window; a width of 64 is written as 0
import { BitSink, BitSource, peekAt } from './bit-stream.js';
import type { ByteReader } from './byte-reader.js';
import type { ByteWriter } from './byte-writer.js';

/** InfluxDB stores no count, and ends its floats with this NaN. */
export const END_HIGH = 0x7ff80000;
export const END_LOW = 1;

/** Writes at least one element. */
export function writeGorilla(out: ByteWriter, halves: Int32Array, count: number): void {
  out.u64s(halves, 1);
  const bits = new BitSink(out);
  let windowLead = 64;
  let windowTrail = 0;
  for (let at = 2; at < 2 * count; at += 2) {
    const low = halves[at] ^ halves[at - 2];
    const high = halves[at + 1] ^ halves[at - 1];
    let control = 0;
    let controlWidth = 1;
    let width = 0;
    if ((low | high) !== 0) {
      // InfluxDB masks this count where the paper clamps it.
      const lead = Math.clz32(high !== 0 ? high : low);
      const trail = low !== 0 ? 31 - Math.clz32(low & (0 - low)) : 63 - Math.clz32(high & (0 - high));
      if (lead >= windowLead && trail >= windowTrail) {
        control = 0b10;
        controlWidth = 2;
      } else {
        windowLead = lead;
        windowTrail = trail;
        control = (0b11 << 11) | (lead << 6) | ((64 - lead - trail) & 63);
        controlWidth = 13;
      }
      width = 64 - windowLead - windowTrail;
    }
    bits.write(control, controlWidth);
    if (width === 0) continue;
    // The window always starts in the high half, as `lead` is below 32.
    if (windowTrail >= 32) bits.write((high >>> (windowTrail - 32)) | 0, width);
    else {
      bits.write(high, 32 - windowLead);
      bits.write((low >>> windowTrail) | 0, 32 - windowTrail);
    }
  }
  bits.close();
}

/**
 * Reads `count` elements, or with `untilEnd` those before the end mark, and returns how many. If the mark has not come
 * after `count` of them, it returns `count + 1`.
 */
export function readGorilla(input: ByteReader, halves: Int32Array, count: number, untilEnd: boolean): number {
  const bits = new BitSource(input);
  let high = bits.read(32);
  let low = bits.read(32);
  let highWidth = 0;
  let lowWidth = 0;
  let highShift = 0;
  let index = 0;
  // The position is a local here, and checked once a value, which was measured as faster than `bits.read`.
  const { view } = input;
  const { end } = bits;
  let { position } = bits;
  while (!(high === END_HIGH && low === END_LOW && untilEnd)) {
    if (index === count) return count + 1;
    halves[2 * index] = low;
    halves[2 * index + 1] = high;
    if (++index === count && !untilEnd) break;

    const control = peekAt(view, position);
    if (control >= 0) {
      if (++position > end) break;
      continue;
    }
    if (control << 1 < 0) {
      const lead = (control >>> 25) & 31;
      const width = (control >>> 19) & 63 || 64;
      if (lead + width > 64) throw input.damaged('a float has more than 64 bits');
      highWidth = Math.min(width, 32 - lead);
      highShift = 32 - lead - highWidth;
      lowWidth = width - highWidth;
      position += 13;
    } else {
      if (highWidth === 0) throw input.damaged('a float reuses a window before there is one');
      position += 2;
    }
    const start = position;
    position += highWidth + lowWidth;
    if (position > end) break;
    high ^= (peekAt(view, start) >>> (32 - highWidth)) << highShift;
    if (lowWidth > 0) low ^= peekAt(view, start + highWidth) & (-1 << (32 - lowWidth));
  }
  bits.skip(position - bits.position);
  bits.close();
  return index;
}
