// The steps between neighbouring values, with their common factor taken out, in the form that varies least.
//
//   | head u8 | factor uvarint, if the head says so | a list of numbers |
//
//   head   bits 0-3 an exponent: every step is multiplied by factor * 10^exponent
//          bit 4    there is a factor other than 1
//          bits 5-6 the form of the list
import type { ByteReader } from '../binary/byte-reader.js';
import type { ByteWriter } from '../binary/byte-writer.js';
import { bitLength } from '../binary/halves.js';
import { POWERS_OF_TEN } from '../binary/powers.js';
import { readNumbers, writeNumbers } from './numbers.js';

/** Steps stay below this, so that every difference and zigzag made from them is exact in a double. */
export const MAX_STEP = 2 ** 50;

const HAS_FACTOR = 0x10;
/** The steps themselves: for walks and counters. */
const STEPS = 0;
/** Their running totals: for noise around a level. */
const TOTALS = 1;
/** The first step as an svarint before the list, then each step less the one before: for smooth curves. */
const CHANGES = 2;

const FORM_SAMPLES = 48;

/** Overwrites `steps`. No steps take no bytes. */
export function writeSteps(out: ByteWriter, steps: Float64Array, count: number): void {
  if (count === 0) return;
  const scale = commonFactor(steps, count);
  if (scale > 1) for (let i = 0; i < count; i++) steps[i] /= scale;
  let exponent = 0;
  while (isMultiple(scale, POWERS_OF_TEN[exponent + 1])) exponent++;
  const factor = scale / POWERS_OF_TEN[exponent];

  let form = calmestForm(steps, count);
  if (form === TOTALS && !toTotals(steps, count)) form = STEPS;
  out.u8((form << 5) | (factor > 1 ? HAS_FACTOR : 0) | exponent);
  if (factor > 1) out.uvarint(factor);
  if (form === CHANGES) {
    out.svarint(steps[0]);
    for (let i = 1; i < count; i++) steps[i - 1] = steps[i] - steps[i - 1];
  }
  writeNumbers(out, steps, form === CHANGES ? count - 1 : count);
}

/** Fills `steps`, and returns the scale that each has still to be multiplied by. */
export function readSteps(input: ByteReader, steps: Float64Array, count: number): number {
  if (count === 0) return 1;
  const head = input.u8();
  const scale = readScale(input, head);
  const form = head >>> 5;
  if (form === CHANGES) {
    let step = input.svarint();
    readNumbers(input, steps, count - 1);
    for (let i = 0; i < count; i++) {
      const change = steps[i];
      steps[i] = step;
      step += change;
    }
  } else {
    readNumbers(input, steps, count);
    if (form === TOTALS) fromTotals(steps, count);
  }
  return scale;
}

/** Fills `count` values from the first and the steps after it. All must be whole numbers that a double holds. */
export function readTotals(input: ByteReader, values: Float64Array, count: number, first: number): void {
  let value = first;
  if (count > 1 && input.bytes[input.offset] >>> 5 === TOTALS) {
    const scale = readScale(input, input.u8());
    readNumbers(input, values, count - 1);
    for (let i = count - 1; i > 0; i--) values[i] = first + values[i - 1] * scale;
    values[0] = first;
    return;
  }
  const scale = readSteps(input, values, count - 1);
  for (let i = 0; i < count; i++) {
    const step = values[i];
    values[i] = value;
    value += step * scale;
  }
}

function readScale(input: ByteReader, head: number): number {
  if (head >>> 5 > CHANGES) throw input.damaged(`its steps have the unknown form ${head >>> 5}`);
  return (head & HAS_FACTOR ? input.uvarint() : 1) * POWERS_OF_TEN[head & 0x0f];
}

/** `%` on doubles is a call into the C library. */
function isMultiple(value: number, divisor: number): boolean {
  return Math.floor(value / divisor) * divisor === value;
}

function commonFactor(steps: Float64Array, count: number): number {
  let factor = 0;
  for (let i = 0; i < count && factor !== 1; i++) {
    let other = Math.abs(steps[i]);
    if (other === factor || other === 0) continue;
    while (factor > 0) {
      const rest = other - Math.floor(other / factor) * factor;
      other = factor;
      factor = rest;
    }
    factor = other;
  }
  return factor || 1;
}

/**
 * Compares the forms by the bit lengths of differences between distant samples, which need no centre and which an
 * outlier barely moves. The plain steps win unless another form is clearly better.
 */
function calmestForm(steps: Float64Array, count: number): number {
  if (count < 16) return STEPS;
  const stride = Math.max(3, (count / FORM_SAMPLES) | 0) | 1;
  const middle = count >>> 1;
  let middleTotal = 0;
  for (let i = 0; i < middle; i++) middleTotal += steps[i];
  let stepBits = 0;
  let totalBits = 0;
  let changeBits = 0;
  let samples = 0;
  // `apart` is the total at `middle + i` less the total at `i`.
  for (let i = 0, next = 1, apart = middleTotal; i < middle; i++) {
    apart += steps[middle + i] - steps[i];
    if (i !== next) continue;
    const difference = steps[middle + i] - steps[i];
    stepBits += bitLength(Math.abs(difference));
    totalBits += bitLength(Math.min(Math.abs(apart), MAX_STEP));
    changeBits += bitLength(Math.abs(difference - steps[middle + i - 1] + steps[i - 1]));
    samples++;
    next += (stride >>> 1) | 1;
  }
  if (totalBits < stepBits && totalBits <= changeBits) return TOTALS;
  return changeBits + samples / 2 < stepBits ? CHANGES : STEPS;
}

/** Leaves the steps as they were, and returns false, if a total is too large. */
function toTotals(steps: Float64Array, count: number): boolean {
  for (let i = 1; i < count; i++) {
    const total = steps[i - 1] + steps[i];
    if (Math.abs(total) >= MAX_STEP) {
      fromTotals(steps, i);
      return false;
    }
    steps[i] = total;
  }
  return true;
}

function fromTotals(totals: Float64Array, count: number): void {
  for (let i = count - 1; i > 0; i--) totals[i] -= totals[i - 1];
}
