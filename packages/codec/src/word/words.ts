// A section of 64-bit words whose count is known, in the smallest of four encodings. It marks its own end.
import { MarquiseError } from '@marquise/types';
import type { ByteReader } from '../binary/byte-reader.js';
import type { ByteWriter } from '../binary/byte-writer.js';
import { readGorilla, writeGorilla } from '../binary/gorilla.js';
import type { Scratch } from '../binary/scratch.js';
import { checkStoredCount } from '../limits.js';
import { choosePlaces, readAsDecimals, writeAsDecimals } from './decimal.js';
import { DECIMAL, EVEN, GORILLA, HAS_CORRECTIONS, HAS_EXCEPTIONS, INTEGER, RAW, WIDE_START } from './head.js';
import { readAsIntegers, writeAsIntegers } from './integer.js';

const VERSION = 1;

/** Gorilla seldom gets under this, so a section that does is not tried any further. */
const GOOD_BYTES_PER_WORD = 2;
const HEADER_BYTES = 16;

/** What comes before the sections: | version u8 | count uvarint | */
export function writeWordHeader(out: ByteWriter, count: number): void {
  out.u8(VERSION);
  out.uvarint(count);
}

/** Returns the count. */
export function readWordHeader(input: ByteReader): number {
  const version = input.u8();
  if (version === 0) throw input.damaged('its words have the version 0');
  if (version > VERSION) {
    throw new MarquiseError(
      'NEWER_FORMAT',
      `These words have format version ${version}, and this release reads up to ${VERSION}. Upgrade Marquise.`,
    );
  }
  return checkStoredCount(input.uvarint(), input);
}

/** Times are never doubles, so only two encodings are worth trying. */
export function writeWordTimes(out: ByteWriter, { halves }: Scratch, count: number, isEven: boolean): void {
  const start = out.length;
  writeAsIntegers(out, halves, count, isEven);
  fallBackToRaw(out, start, halves, count);
}

export function writeWords(out: ByteWriter, words: Scratch, count: number): void {
  if (count === 0) return;
  const start = out.length;
  const goodEnd = start + HEADER_BYTES + GOOD_BYTES_PER_WORD * count;
  const places = choosePlaces(words, count);
  const isExact = places >= 0 && writeAsDecimals(out, words, count, places);

  if (!isExact || out.length > goodEnd) {
    let rival = out.length;
    if (writeAsIntegers(out, words.halves, count)) keepSmaller(out, start, rival);
    if (out.length === start || out.length > goodEnd || (places >= 0 && !isExact)) {
      rival = out.length;
      out.u8(GORILLA);
      writeGorilla(out, words.halves, count);
      keepSmaller(out, start, rival);
    }
  }
  fallBackToRaw(out, start, words.halves, count);
}

export function readWords(input: ByteReader, halves: Int32Array, count: number): void {
  if (count === 0) return;
  const head = input.u8();
  if (head === RAW) input.u64s(halves, 0, count);
  else if (head === GORILLA) readGorilla(input, halves, count, false);
  else if ((head & ~(HAS_CORRECTIONS | HAS_EXCEPTIONS)) === DECIMAL) readAsDecimals(input, head, halves, count);
  else if ((head & ~(WIDE_START | (head & EVEN || HAS_EXCEPTIONS))) === INTEGER) {
    readAsIntegers(input, head, halves, count);
  } else throw input.damaged(`its words have the unknown encoding 0x${head.toString(16)}`);
}

/** Of the section from `start` to `rival`, if there is one, and the section after it, leaves the smaller at `start`. */
function keepSmaller(out: ByteWriter, start: number, rival: number): void {
  if (rival === start) return;
  const rivalBytes = out.length - rival;
  if (rivalBytes < rival - start) {
    out.bytes.copyWithin(start, rival, out.length);
    out.length = start + rivalBytes;
  } else out.length = rival;
}

function fallBackToRaw(out: ByteWriter, start: number, halves: Int32Array, count: number): void {
  if (out.length > start && out.length - start <= 8 * count) return;
  out.length = start;
  out.u8(RAW);
  out.u64s(halves, count);
}
