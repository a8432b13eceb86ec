// A list of whole numbers within ±2^51 whose length is known, in whichever of four codings suits its spread.
//
//   | head u8: parameter * 4 + coding | base svarint | the rest, by coding |
//
//   constant  nothing: every number is the base
//   radix     radix uvarint, then bits: each `parameter` numbers less the base, as the digits of one integer
//   rice      bits: each zigzag(number - base), Rice coded with `parameter` low bits
//   sparse    count uvarint, a list of the gaps between the numbers that are not the base, and a list of those
import type { ByteReader } from '../binary/byte-reader.js';
import type { ByteWriter } from '../binary/byte-writer.js';
import { bitLength } from '../binary/halves.js';
import { Scratch } from '../binary/scratch.js';
import { bestGroupSize, radixBits, readRadix, writeRadix } from './radix.js';
import { bestLowBits, readRice, riceBits, writeRice } from './rice.js';

const CONSTANT = 0;
const RADIX = 1;
const RICE = 2;
const SPARSE = 3;

/** A list this short gains too little from the other codings to pay for trying them. */
const MAX_RADIX_ONLY_COUNT = 8;
const SPARSE_OVERHEAD_BITS = 56;
const MEDIAN_SAMPLES = 15;

const samples = new Float64Array(MEDIAN_SAMPLES);
/** How many numbers there are for each bit length of their zigzagged distance from the median. */
const lengths = new Int32Array(56);
const gapScratch = new Scratch();
const rareScratch = new Scratch();

/** Writes at least one number. The lists inside a sparse one are `nested`, and are never sparse themselves. */
export function writeNumbers(out: ByteWriter, numbers: Float64Array, count: number, nested = false): void {
  let min = numbers[0];
  let max = min;
  for (let i = 1; i < count; i++) {
    const number = numbers[i];
    if (number < min) min = number;
    if (number > max) max = number;
  }
  if (min === max) {
    writeHead(out, CONSTANT, 0, min);
    return;
  }

  const radix = max - min + 1;
  const groupSize = bestGroupSize(radix, count);
  if (count > MAX_RADIX_ONLY_COUNT) {
    const median = sampleMedian(numbers, count);
    const maxLength = tallyLengths(numbers, count, median);
    const lowBits = bestLowBits(lengths, maxLength, count);
    const asRadix = radixBits(radix, groupSize, count);
    const asRice = riceBits(lengths, maxLength, count, lowBits);
    if (!nested && sparseBits(maxLength, count) < Math.min(asRadix, asRice)) {
      writeHead(out, SPARSE, 0, median);
      writeSparse(out, numbers, count, median);
      return;
    }
    if (asRice < asRadix) {
      writeHead(out, RICE, lowBits, median);
      writeRice(out, numbers, count, median, lowBits);
      return;
    }
  }
  writeHead(out, RADIX, groupSize, min);
  out.uvarint(radix);
  writeRadix(out, numbers, count, min, radix, groupSize);
}

export function readNumbers(input: ByteReader, numbers: Float64Array, count: number, nested = false): void {
  const head = input.u8();
  const base = input.svarint();
  switch (head & 3) {
    case CONSTANT:
      for (let i = 0; i < count; i++) numbers[i] = base;
      break;
    case RADIX:
      readRadix(input, numbers, count, base, input.uvarint(), head >>> 2);
      break;
    case RICE:
      readRice(input, numbers, count, base, head >>> 2);
      break;
    default:
      if (nested) throw input.damaged('a sparse list holds another');
      readSparse(input, numbers, count, base);
  }
}

function writeHead(out: ByteWriter, coding: number, parameter: number, base: number): void {
  out.u8((parameter << 2) | coding);
  out.svarint(base);
}

function sampleMedian(numbers: Float64Array, count: number): number {
  const taken = Math.min(MEDIAN_SAMPLES, count >>> 2) | 1;
  // An odd stride does not fall in step with data that alternates.
  const stride = (((count / taken) | 0) - 1) | 1;
  for (let i = 0; i < taken; i++) {
    const sample = numbers[i * stride];
    let at = i;
    for (; at > 0 && samples[at - 1] > sample; at--) samples[at] = samples[at - 1];
    samples[at] = sample;
  }
  return samples[taken >>> 1];
}

/** Fills `lengths`, and returns the greatest length that occurs. */
function tallyLengths(numbers: Float64Array, count: number, median: number): number {
  for (let length = 0; length < lengths.length; length++) lengths[length] = 0;
  // This is zigzag without a branch: 0, -1 and 1 give 0.5, 1.5 and 2.5, which are then cut to whole numbers.
  for (let i = 0; i < count; i++) lengths[bitLength(Math.abs(2 * (numbers[i] - median) + 0.5))]++;
  let maxLength = lengths.length - 1;
  while (lengths[maxLength] === 0) maxLength--;
  return maxLength;
}

function sparseBits(maxLength: number, count: number): number {
  const rareCount = count - lengths[0];
  if (rareCount > 0.75 * count) return Number.POSITIVE_INFINITY;
  let bits = SPARSE_OVERHEAD_BITS + rareCount * (Math.log2(count / rareCount) + 1.5);
  for (let length = 1; length <= maxLength; length++) bits += lengths[length] * (length + 1);
  return bits;
}

function writeSparse(out: ByteWriter, numbers: Float64Array, count: number, base: number): void {
  const gaps = gapScratch.reserve(count).floats;
  const rare = rareScratch.reserve(count).floats;
  let rareCount = 0;
  for (let i = 0, next = 0; i < count; i++) {
    if (numbers[i] === base) continue;
    gaps[rareCount] = i - next;
    rare[rareCount++] = numbers[i];
    next = i + 1;
  }
  out.uvarint(rareCount);
  writeNumbers(out, gaps, rareCount, true);
  writeNumbers(out, rare, rareCount, true);
}

function readSparse(input: ByteReader, numbers: Float64Array, count: number, base: number): void {
  const rareCount = input.uvarint();
  if (rareCount > count) throw input.damaged(`a list of ${count} numbers claims ${rareCount} rare ones`);
  const gaps = gapScratch.reserve(rareCount).floats;
  const rare = rareScratch.reserve(rareCount).floats;
  readNumbers(input, gaps, rareCount, true);
  readNumbers(input, rare, rareCount, true);
  numbers.fill(base, 0, count);
  for (let i = 0, next = 0; i < rareCount; i++) {
    if (!(gaps[i] >= 0 && next + gaps[i] < count)) throw input.damaged('a rare number lies outside its list');
    next += gaps[i] | 0;
    numbers[next++] = rare[i];
  }
}
