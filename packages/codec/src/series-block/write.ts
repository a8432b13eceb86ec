import { copyNumbers } from '@marquise/types/internal';
import type { ByteWriter } from '../binary/byte-writer.js';
import { POWERS_OF_TEN } from '../binary/powers.js';
import { Scratch } from '../binary/scratch.js';
import { writeStrings } from '../tsm/strings.js';
import { choosePlaces } from '../word/decimal.js';
import { MAX_STEP, writeSteps } from '../word/steps.js';
import { writeWords } from '../word/words.js';
import { EVEN_TIMES, IS_TEXT, LONG_STEPS, NOT_NEGATIVE, OF_DECIMALS, OF_DOUBLES, OF_INTEGERS, SMALL } from './flags.js';

/** A shorter block is decoded about as quickly as its summary. */
const MIN_SUMMARY_POINTS = 64;
const SMALL_HIGH_HALF = 2 ** 17;
const MAX_EXACT = 2 ** 51;

const words = new Scratch();
const steps = new Scratch();

/**
 * Appends a block of the first `count` points.
 * @param times Whole numbers below 2^53, ascending.
 * @param values Strings, or the halves of 64-bit words.
 */
export function writeSeriesBlock(
  out: ByteWriter,
  times: Float64Array,
  values: Int32Array | readonly Uint8Array[],
  count: number,
): void {
  const flagsAt = out.length;
  out.u8(0);
  out.uvarint(count);
  let flags = IS_TEXT;
  if (values instanceof Int32Array) {
    const { halves } = words.reserve(count + 1);
    copyNumbers(values, 0, 2 * count, halves, 0);
    flags = traitsOf(halves, count);
    if (count >= MIN_SUMMARY_POINTS)
      flags |= flags & SMALL ? summarizeIntegers(out, count) : summarizeFloats(out, count);
  }
  flags |= writeTimes(out, times, count);
  if (values instanceof Int32Array) writeWords(out, words, count);
  else writeStrings(out, values.slice(0, count));
  out.bytes[flagsAt] = flags;
}

function writeTimes(out: ByteWriter, times: Float64Array, count: number): number {
  const { floats } = steps.reserve(count);
  let isEven = true;
  let longest = 0;
  for (let i = 0; i < count - 1; i++) {
    floats[i] = times[i + 1] - times[i];
    if (floats[i] !== floats[0]) isEven = false;
    if (floats[i] > longest) longest = floats[i];
  }
  if (isEven) return EVEN_TIMES;
  const start = out.length;
  if (longest < MAX_STEP) writeSteps(out, floats, count - 1);
  else for (let i = 0; i < count - 1; i++) out.uvarint(floats[i]);
  out.prefixLength(start);
  return longest < MAX_STEP ? 0 : LONG_STEPS;
}

function traitsOf(halves: Int32Array, count: number): number {
  let signs = 0;
  for (let at = 1; at < 2 * count; at += 2) {
    if (halves[at] >= SMALL_HIGH_HALF || halves[at] < -SMALL_HIGH_HALF) return 0;
    signs |= halves[at];
  }
  return signs < 0 ? SMALL : SMALL | NOT_NEGATIVE;
}

function summarizeIntegers(out: ByteWriter, count: number): number {
  const { halves } = words;
  let [min, max, last, sum] = [MAX_EXACT, -MAX_EXACT, 0, 0];
  for (let at = 0; at < 2 * count; at += 2) {
    last = halves[at + 1] * 2 ** 32 + (halves[at] >>> 0);
    if (last < min) min = last;
    if (last > max) max = last;
    sum += last;
  }
  if (count * Math.max(max, -min) >= MAX_EXACT) return 0;
  writeSpread(out, min, max, last);
  out.svarint(sum);
  return OF_INTEGERS;
}

function summarizeFloats(out: ByteWriter, count: number): number {
  const { floats, halves } = words;
  let [min, max, sum] = [floats[0], floats[0], 0];
  for (let i = 0; i < count; i++) {
    const value = floats[i];
    // Large integers look like subnormal doubles, which are slow to add. And -0 would be lost among zeros.
    if ((halves[2 * i + 1] & 0x7ff00000) === 0 && (halves[2 * i + 1] | halves[2 * i]) !== 0) return 0;
    if (value < min) min = value;
    if (value > max) max = value;
    sum += value;
  }
  if (!Number.isFinite(sum)) return 0;
  const last = floats[count - 1];
  const places = choosePlaces(words, count);
  const scale = POWERS_OF_TEN[Math.max(places, 0)];
  const digitsOf = (value: number): number => Math.round(value * scale);
  const isDecimal = (value: number): boolean => Math.abs(value * scale) < MAX_STEP && digitsOf(value) / scale === value;
  if (places < 0 || ![min, max, last].every(isDecimal)) {
    for (const value of [min, max, last, sum]) writeDouble(out, value);
    return OF_DOUBLES;
  }
  out.u8(places);
  writeSpread(out, digitsOf(min), digitsOf(max), digitsOf(last));
  writeDouble(out, sum);
  return OF_DECIMALS;
}

function writeSpread(out: ByteWriter, min: number, max: number, last: number): void {
  out.svarint(min);
  out.uvarint(max - min);
  out.uvarint(last - min);
}

function writeDouble(out: ByteWriter, value: number): void {
  out.reserve(8);
  out.view.setFloat64(out.length, value);
  out.length += 8;
}
