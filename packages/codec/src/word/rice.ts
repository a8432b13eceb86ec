// Rice coding, for numbers that crowd around a base. With z = zigzag(number - base) and q = z >> lowBits:
//
//   q < 16    | q zeros | 1 | the low bits of z |
//   q >= 16   | 16 zeros | the bit length of z, 6 bits | z |      so an outlier costs only itself
import { BitSink, BitSource } from '../binary/bit-stream.js';
import type { ByteReader } from '../binary/byte-reader.js';
import type { ByteWriter } from '../binary/byte-writer.js';
import { bitLength } from '../binary/halves.js';
import { POWERS_OF_TWO } from '../binary/powers.js';

const ESCAPE_ZEROS = 16;
const LENGTH_BITS = 6;
/** The mean q of numbers that are 1 to 4 bits longer than `lowBits`. Longer ones escape. */
const MEAN_QUOTIENTS = Float64Array.of(0, 1, 2.5, 5.5, 11.5);

/** Estimates the size from how many z there are of each bit length. */
export function riceBits(lengths: Int32Array, maxLength: number, count: number, lowBits: number): number {
  let bits = count * (lowBits + 1);
  for (let length = lowBits + 1; length <= maxLength; length++) {
    const excess = length - lowBits;
    bits += lengths[length] * (excess <= 4 ? MEAN_QUOTIENTS[excess] : ESCAPE_ZEROS + LENGTH_BITS + excess - 1);
  }
  return bits;
}

export function bestLowBits(lengths: Int32Array, maxLength: number, count: number): number {
  let medianLength = 0;
  for (let seen = lengths[0]; 2 * seen < count; ) seen += lengths[++medianLength];
  let best = 0;
  let bestBits = Number.POSITIVE_INFINITY;
  for (let lowBits = Math.max(medianLength - 2, 0); lowBits < maxLength && lowBits <= medianLength + 4; lowBits++) {
    const bits = riceBits(lengths, maxLength, count, lowBits);
    if (bits < bestBits) {
      best = lowBits;
      bestBits = bits;
    }
  }
  return best;
}

export function writeRice(out: ByteWriter, numbers: Float64Array, count: number, base: number, lowBits: number): void {
  const unit = POWERS_OF_TWO[lowBits];
  const inverse = 1 / unit;
  const bits = new BitSink(out);
  for (let i = 0; i < count; i++) {
    const distance = numbers[i] - base;
    const zigzag = 2 * Math.abs(distance) - Number(distance < 0);
    const quotient = Math.floor(zigzag * inverse);
    if (quotient >= ESCAPE_ZEROS) {
      const length = bitLength(zigzag);
      bits.write(length, ESCAPE_ZEROS + LENGTH_BITS);
      bits.writeWide(zigzag, length);
      continue;
    }
    const prefixWidth = (quotient | 0) + 1;
    const rest = zigzag - quotient * unit;
    if (prefixWidth + lowBits <= 32) bits.write((1 << lowBits) | rest, prefixWidth + lowBits);
    else {
      bits.write(1, prefixWidth);
      bits.writeWide(rest, lowBits);
    }
  }
  bits.close();
}

export function readRice(input: ByteReader, numbers: Float64Array, count: number, base: number, lowBits: number): void {
  const unit = POWERS_OF_TWO[lowBits];
  const bits = new BitSource(input);
  for (let i = 0; i < count; i++) {
    const next = bits.peek();
    const quotient = Math.clz32(next);
    const width = quotient + 1 + lowBits;
    if (quotient < ESCAPE_ZEROS && width < 32) {
      bits.skip(width);
      // The bits read include the 1 that ends the zeros, which is worth one unit.
      const zigzag = ((next >>> (32 - width)) + ((quotient - 1) << lowBits)) | 0;
      numbers[i] = base + ((zigzag >> 1) ^ (0 - (zigzag & 1)));
      continue;
    }
    let zigzag: number;
    if (quotient < ESCAPE_ZEROS) {
      bits.skip(quotient + 1);
      zigzag = quotient * unit + bits.readWide(lowBits);
    } else zigzag = bits.readWide(bits.read(ESCAPE_ZEROS + LENGTH_BITS) & 63);
    numbers[i] = base + (zigzag & 1 ? -(zigzag + 1) / 2 : zigzag / 2);
  }
  bits.close();
}
