// Words as doubles with few decimal places: each is a whole number, its digits, divided by 10^places.
//
//   | head u8 | places u8 | first digits svarint | steps | corrections and exceptions, if the head says so |
//
// Sums such as 0.1 + 0.2 land a few doubles away from a short decimal. A correction is that distance, to be added to
// the word. The corrections are stored as one step for each word, starting from 0.
import type { ByteReader } from '../binary/byte-reader.js';
import type { ByteWriter } from '../binary/byte-writer.js';
import { borrow, carry } from '../binary/halves.js';
import { POWERS_OF_TEN } from '../binary/powers.js';
import { Scratch } from '../binary/scratch.js';
import { readExceptions, writeExceptions } from './exceptions.js';
import { DECIMAL, HAS_CORRECTIONS, HAS_EXCEPTIONS } from './head.js';
import { MAX_STEP, readSteps, writeSteps } from './steps.js';

const MAX_PLACES = POWERS_OF_TEN.length - 1;
const MAX_DIGITS = MAX_STEP / 2;
const MAX_CORRECTION = 2 ** 24;
/** With more digits than this, any double at all is close to a decimal. */
const MAX_INEXACT_DIGITS = 2 ** 32;
const PLACE_SAMPLES = 24;
const BITS_PER_PLACE = Math.log2(10);
const EXCEPTION_BITS = 72;

const stepScratch = new Scratch();
const correctionScratch = new Scratch();
const indexScratch = new Scratch();
const samplesByPlaces = new Int32Array(MAX_PLACES + 1);
const nearest = new Float64Array(1);
const nearestHalves = new Int32Array(nearest.buffer);

/** The number of places that suits a sample of the words best, or -1 if they are mostly not decimals. */
export function choosePlaces({ floats, halves }: Scratch, count: number): number {
  const stride = Math.ceil(count / PLACE_SAMPLES);
  let samples = 0;
  let decimals = 0;
  let maxPlaces = -1;
  for (let i = 0, last = -1; i < count; ) {
    // Repeats say nothing new, and would hide the few other values of a series that is mostly 0.
    if (last >= 0 && halves[2 * i] === halves[2 * last] && halves[2 * i + 1] === halves[2 * last + 1]) {
      i++;
      continue;
    }
    const places = placesOf(floats[i]);
    while (maxPlaces < places) samplesByPlaces[++maxPlaces] = 0;
    if (places >= 0) {
      samplesByPlaces[places]++;
      decimals++;
    }
    if (++samples > 3 * decimals + 4) return -1;
    last = i;
    i += stride;
  }
  if (2 * decimals < samples) return -1;

  let best = -1;
  let bestBits = Number.POSITIVE_INFINITY;
  for (let places = 0, misses = samples; places <= maxPlaces; places++) {
    misses -= samplesByPlaces[places];
    const bits = (samples - misses) * places * BITS_PER_PLACE + misses * EXCEPTION_BITS;
    if (bits < bestBits) {
      best = places;
      bestBits = bits;
    }
  }
  return best;
}

function placesOf(value: number): number {
  const size = Math.abs(value);
  // Small integers look like subnormal doubles, with which arithmetic is very slow.
  if (!(size >= 1e-22)) return size === 0 ? 0 : -1;
  for (let places = 0; places <= MAX_PLACES; places++) {
    const scaled = size * POWERS_OF_TEN[places];
    if (scaled >= MAX_DIGITS) break;
    const digits = Math.floor(scaled + 0.5);
    if (Math.abs(scaled - digits) > scaled * 2 ** -40) continue;
    if (digits < MAX_INEXACT_DIGITS || digits / POWERS_OF_TEN[places] === size) return places;
  }
  return -1;
}

/** Returns whether every word was an exact decimal. */
export function writeAsDecimals(out: ByteWriter, { floats, halves }: Scratch, count: number, places: number): boolean {
  const scale = POWERS_OF_TEN[places];
  const steps = stepScratch.reserve(count).floats;
  const corrections = correctionScratch.reserve(count).floats;
  const indexes = indexScratch.reserve(count).halves;
  let exceptionCount = 0;
  let hasCorrections = false;
  let first = 0;
  let previous = 0;
  for (let i = 0; i < count; i++) {
    const value = floats[i];
    let digits = Math.floor(value * scale + 0.5);
    let correction = 0;
    // The last test sends -0 the slow way, since it equals 0.
    if (digits / scale !== value || Math.abs(digits) >= MAX_DIGITS || halves[2 * i + 1] === -0x80000000) {
      correction = Math.abs(digits) < MAX_DIGITS ? distance(halves, i, digits / scale) : MAX_CORRECTION;
      if (Math.abs(correction) < MAX_CORRECTION) hasCorrections = true;
      else {
        indexes[exceptionCount++] = i;
        digits = previous;
        correction = 0;
      }
    }
    corrections[i] = correction;
    if (i === 0) first = digits;
    else steps[i - 1] = digits - previous;
    previous = digits;
  }

  out.u8(DECIMAL | (hasCorrections ? HAS_CORRECTIONS : 0) | (exceptionCount > 0 ? HAS_EXCEPTIONS : 0));
  out.u8(places);
  out.svarint(first);
  writeSteps(out, steps, count - 1);
  if (hasCorrections) {
    for (let i = count - 1; i > 0; i--) corrections[i] -= corrections[i - 1];
    writeSteps(out, corrections, count);
  }
  if (exceptionCount > 0) writeExceptions(out, halves, indexes, exceptionCount);
  return !hasCorrections && exceptionCount === 0;
}

export function readAsDecimals(input: ByteReader, head: number, halves: Int32Array, count: number): void {
  const places = input.u8();
  if (places > MAX_PLACES) throw input.damaged(`its decimals claim ${places} places`);
  const scale = POWERS_OF_TEN[places];
  const floats = new Float64Array(halves.buffer, halves.byteOffset, count);
  const steps = stepScratch.reserve(count).floats;
  let digits = input.svarint();
  const stepScale = readSteps(input, steps, count - 1);
  floats[0] = digits / scale;
  for (let i = 1; i < count; i++) {
    digits += steps[i - 1] * stepScale;
    floats[i] = places === 0 ? digits : digits / scale;
  }
  if (head & HAS_CORRECTIONS) correct(halves, count, steps, readSteps(input, steps, count));
  if (head & HAS_EXCEPTIONS) readExceptions(input, halves, indexScratch.reserve(count).halves, count);
}

/** Word `index` less the bits of `decimal`. */
function distance(halves: Int32Array, index: number, decimal: number): number {
  nearest[0] = decimal;
  const low = (halves[2 * index] - nearestHalves[0]) | 0;
  const high = (halves[2 * index + 1] - nearestHalves[1] - borrow(halves[2 * index], nearestHalves[0], low)) | 0;
  return high * 2 ** 32 + (low >>> 0);
}

function correct(halves: Int32Array, count: number, steps: Float64Array, scale: number): void {
  for (let i = 0, correction = 0; i < count; i++) {
    correction = (correction + steps[i] * scale) | 0;
    const low = (halves[2 * i] + correction) | 0;
    halves[2 * i + 1] += (correction >> 31) + carry(halves[2 * i], correction, low);
    halves[2 * i] = low;
  }
}
