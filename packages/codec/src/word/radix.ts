// Bit packing that wastes no fraction of a bit. Three numbers below 201 take 24 bits one by one, but only 23 as the
// digits of one integer in base 201. The first number is the lowest digit, and the last group is filled with zeros.
import { BitSink, BitSource } from '../binary/bit-stream.js';
import type { ByteReader } from '../binary/byte-reader.js';
import type { ByteWriter } from '../binary/byte-writer.js';
import { bitLength } from '../binary/halves.js';

/** A group of several numbers fits a positive 32-bit integer. */
const MAX_GROUP_RANGE = 2 ** 31;
/** Groups are slower to take apart, so a larger one has to save this share. */
const MIN_SAVING = 0.01;

/** Up to this radix, a table gives four digits for one division. */
const MAX_TABLE_RADIX = 10;

/** By radix, and then by a number of four digits: those digits, a byte each from the lowest. */
const digitTables: Int32Array[] = [];

function groupRange(radix: number, groupSize: number): number {
  let range = radix;
  for (let i = 1; i < groupSize; i++) range *= radix;
  return range;
}

export function radixBits(radix: number, groupSize: number, count: number): number {
  return Math.ceil(count / groupSize) * bitLength(groupRange(radix, groupSize) - 1);
}

export function bestGroupSize(radix: number, count: number): number {
  let best = 1;
  let bestBits = count * bitLength(radix - 1);
  for (let size = 2, range = radix * radix; range <= MAX_GROUP_RANGE && size <= count; size++, range *= radix) {
    const bits = Math.ceil(count / size) * bitLength(range - 1);
    if (bits < bestBits * (1 - MIN_SAVING)) {
      best = size;
      bestBits = bits;
    }
  }
  return best;
}

export function writeRadix(
  out: ByteWriter,
  numbers: Float64Array,
  count: number,
  base: number,
  radix: number,
  groupSize: number,
): void {
  const width = bitLength(groupRange(radix, groupSize) - 1);
  const bits = new BitSink(out);
  if (width > 31) {
    for (let i = 0; i < count; i++) bits.writeWide(numbers[i] - base, width);
  } else if (groupSize === 1) {
    for (let i = 0; i < count; i++) bits.write((numbers[i] - base) | 0, width);
  } else {
    for (let start = 0; start < count; start += groupSize) {
      let group = 0;
      for (let i = Math.min(start + groupSize, count) - 1; i >= start; i--) {
        group = (Math.imul(group, radix) + ((numbers[i] - base) | 0)) | 0;
      }
      bits.write(group, width);
    }
  }
  bits.close();
}

export function readRadix(
  input: ByteReader,
  numbers: Float64Array,
  count: number,
  base: number,
  radix: number,
  groupSize: number,
): void {
  const range = groupRange(radix, groupSize);
  if (radix < 2 || groupSize < 1 || range > (groupSize > 1 ? MAX_GROUP_RANGE : 2 ** 53)) {
    throw input.damaged(`no list has groups of ${groupSize} digits in base ${radix}`);
  }
  const width = bitLength(range - 1);
  const bits = new BitSource(input);
  if (width > 31) {
    for (let i = 0; i < count; i++) numbers[i] = base + bits.readWide(width);
  } else if (groupSize === 1) {
    for (let i = 0; i < count; i++) numbers[i] = base + bits.read(width);
  } else if (radix <= MAX_TABLE_RADIX) readByTable(bits, width, numbers, count, base, radix, groupSize);
  else {
    // Multiplying is quicker than dividing, and the added half keeps its rounding error from reaching a whole number.
    const inverse = 1 / radix;
    for (let i = 0; i < count; ) {
      let group = bits.read(width);
      for (const last = Math.min(i + groupSize, count) - 1; i < last; i++) {
        const rest = ((group + 0.5) * inverse) | 0;
        numbers[i] = base + ((group - Math.imul(rest, radix)) | 0);
        group = rest;
      }
      numbers[i++] = base + group;
    }
  }
  bits.close();
}

function readByTable(
  bits: BitSource,
  width: number,
  numbers: Float64Array,
  count: number,
  base: number,
  radix: number,
  groupSize: number,
): void {
  digitTables[radix] ??= Int32Array.from({ length: radix ** 4 }, (_, number) =>
    [0, 1, 2, 3].reduce((digits, place) => digits | ((Math.floor(number / radix ** place) % radix) << (8 * place)), 0),
  );
  const table = digitTables[radix];
  const inverse = 1 / table.length;
  for (let start = 0; start < count; start += groupSize) {
    const end = Math.min(start + groupSize, count);
    for (let i = start, group = bits.read(width); i < end; i += 4) {
      const rest = ((group + 0.5) * inverse) | 0;
      let digits = table[(group - Math.imul(rest, table.length)) | 0];
      group = rest;
      // What this writes past the end of a group, the next group overwrites.
      if (i + 4 <= count) {
        numbers[i] = base + (digits & 0xff);
        numbers[i + 1] = base + ((digits >> 8) & 0xff);
        numbers[i + 2] = base + ((digits >> 16) & 0xff);
        numbers[i + 3] = base + (digits >> 24);
      } else for (let at = i; at < end; at++, digits >>= 8) numbers[at] = base + (digits & 0xff);
    }
  }
}
