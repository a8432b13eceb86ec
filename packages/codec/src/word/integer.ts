// Words as integers that move in steps: times, counters and whole gauges. The arithmetic wraps at 64 bits.
//
//   | head u8 | first word, svarint or u64 | steps | exceptions, if the head says so |
//
// A jump too long for a step is an exception. Its step is ignored, and the later ones go on from it.
import type { ByteReader } from '../binary/byte-reader.js';
import type { ByteWriter } from '../binary/byte-writer.js';
import { borrow, carry, fillSteps, hasEvenSteps, highHalf } from '../binary/halves.js';
import { Scratch } from '../binary/scratch.js';
import { readExceptions, writeExceptions } from './exceptions.js';
import { EVEN, HAS_EXCEPTIONS, INTEGER, WIDE_START } from './head.js';
import { MAX_STEP, readSteps, writeSteps } from './steps.js';

const stepScratch = new Scratch();
const indexScratch = new Scratch();

/** Writes nothing, and returns false, if most words would be exceptions. */
export function writeAsIntegers(
  out: ByteWriter,
  halves: Int32Array,
  count: number,
  hasOneStep = hasEvenSteps(halves, count),
): boolean {
  const steps = stepScratch.reserve(count).floats;
  const indexes = indexScratch.reserve(count).halves;
  const isEven = hasOneStep && Math.abs(stepAt(halves, 1)) < MAX_STEP;
  const stepCount = isEven ? 1 : count - 1;
  let exceptionCount = 0;
  for (let i = 0; i < stepCount; i++) {
    const step = stepAt(halves, i + 1);
    if (Math.abs(step) < MAX_STEP) steps[i] = step;
    else {
      steps[i] = i > 0 ? steps[i - 1] : 0;
      indexes[exceptionCount++] = i + 1;
      if (2 * exceptionCount > count) return false;
    }
  }

  const first = halves[1] * 2 ** 32 + (halves[0] >>> 0);
  const isWide = Math.abs(first) >= MAX_STEP;
  out.u8(INTEGER | (isEven ? EVEN : 0) | (isWide ? WIDE_START : 0) | (exceptionCount > 0 ? HAS_EXCEPTIONS : 0));
  if (isWide) out.u64s(halves, 1);
  else out.svarint(first);
  writeSteps(out, steps, stepCount);
  if (exceptionCount > 0) writeExceptions(out, halves, indexes, exceptionCount);
  return true;
}

export function readAsIntegers(input: ByteReader, head: number, halves: Int32Array, count: number): void {
  if (head & WIDE_START) input.u64s(halves, 0, 1);
  else {
    const first = input.svarint();
    halves[0] = first;
    halves[1] = highHalf(first);
  }
  const steps = stepScratch.reserve(count).floats;
  const scale = readSteps(input, steps, head & EVEN ? 1 : count - 1);
  if (head & EVEN) {
    fillSteps(halves, count, highHalf(steps[0] * scale), (steps[0] * scale) | 0);
    return;
  }
  const indexes = indexScratch.reserve(count).halves;
  const exceptionCount = head & HAS_EXCEPTIONS ? readExceptions(input, halves, indexes, count) : 0;
  for (let i = 0, known = 0; i <= exceptionCount; i++) {
    const end = i < exceptionCount ? indexes[i] : count;
    addSteps(halves, known, end, steps, scale);
    known = end;
  }
}

/** Word `index` less the one before. It is exact within ±2^53, which is all that matters. */
function stepAt(halves: Int32Array, index: number): number {
  const at = 2 * index;
  const low = (halves[at] - halves[at - 2]) | 0;
  return ((halves[at + 1] - halves[at - 1] - borrow(halves[at], halves[at - 2], low)) | 0) * 2 ** 32 + (low >>> 0);
}

/** Fills the words after `known` and before `end`. */
function addSteps(halves: Int32Array, known: number, end: number, steps: Float64Array, scale: number): void {
  let low = halves[2 * known];
  let high = halves[2 * known + 1];
  for (let index = known + 1; index < end; index++) {
    const step = steps[index - 1] * scale;
    const stepLow = step | 0;
    const sum = (low + stepLow) | 0;
    high = (high + highHalf(step) + carry(low, stepLow, sum)) | 0;
    low = sum;
    halves[2 * index] = low;
    halves[2 * index + 1] = high;
  }
}
