// Numbers as ASCII, digit for digit as `String` spells them. It is several times quicker, since no string is made.
import { productError } from '@marquise/codec/internal';

/** The room that a number needs: the longest has 25 characters, and digits are stored four at a time. */
export const NUMBER_BYTES = 32;

const [MINUS, POINT, ZERO] = Buffer.from('-.0');
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** By a number below 10,000: its four digits, with the first in the lowest byte. */
const QUADS = new Int32Array(10_000).map((_, n) => {
  const digits = (n / 1000) | 0 | (((n / 100) % 10) << 8) | (((n / 10) % 10) << 16) | ((n % 10) << 24);
  return digits + 0x30303030;
});
/** By the binary exponent of a number from 1e-6 to 1e15: half the way to the next double. */
const LEAST_EXPONENT = -20;
const HALF_GAPS = Float64Array.from({ length: 70 }, (_, index) => 2 ** (LEAST_EXPONENT + index - 53));
/** Far more than the rounding error of a distance, in units of the 17th digit. */
const DOUBT = 1e-6;
const bits = new DataView(new ArrayBuffer(8));

/** Returns where the number ends. */
export function writeNumber(out: DataView, at: number, value: number): number {
  const size = Math.abs(value);
  const start = value < 0 ? at + 1 : at;
  out.setUint8(at, MINUS);
  if ((size | 0) === size) return writeInteger(out, start, size | 0);
  const end = size > 1e-6 && size < 1e15 ? writeDecimal(out, start, size) : -1;
  return end < 0 ? writeAscii(out, at, String(value)) : end;
}

export function writeAscii(out: DataView, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) out.setUint8(at + i, text.charCodeAt(i));
  return at + text.length;
}

function writeInteger(out: DataView, at: number, n: number): number {
  if (n < 10_000) return writeLeading(out, at, n);
  if (n >= 1e8) return writeEight(out, writeLeading(out, at, (n / 1e8) | 0), n % 1e8);
  const last = writeLeading(out, at, (n / 10_000) | 0);
  out.setInt32(last, QUADS[n % 10_000], true);
  return last + 4;
}

/** Up to four digits, with no zeros in front. */
function writeLeading(out: DataView, at: number, n: number): number {
  const length = n < 100 ? (n < 10 ? 1 : 2) : n < 1000 ? 3 : 4;
  out.setInt32(at, QUADS[n] >> (32 - 8 * length), true);
  return at + length;
}

function writeEight(out: DataView, at: number, n: number): number {
  out.setInt32(at, QUADS[(n / 10_000) | 0], true);
  out.setInt32(at + 4, QUADS[n % 10_000], true);
  return at + 8;
}

/**
 * Scales the value to 17 digits before the point, exactly, and then rounds it to 15, 16 or 17: the fewest that lie
 * nearer to it than to any other double. Returns -1 if that is too close to call.
 */
function writeDecimal(out: DataView, at: number, size: number): number {
  bits.setFloat64(0, size);
  const exponent = (bits.getInt32(0) >> 20) - 1023;
  // 1233 / 4096 is log10(2), so this is the place of the first digit, or the one below.
  let place = Math.max(-6, (exponent * 1233) >> 12);
  if (size * POWERS_OF_TEN[16 - place] >= 1e17) place++;
  const scale = POWERS_OF_TEN[16 - place];
  const scaled = size * scale;
  let high = (scaled / 1e8) | 0;
  const exactLow = scaled - high * 1e8 + productError(size, scale);

  // The gap below a power of two is narrower, but those here have few digits.
  const reach = HALF_GAPS[exponent - LEAST_EXPONENT] * scale;
  let low = 100 * Math.floor(exactLow * 0.01 + 0.5);
  if (Math.abs(low - exactLow) > reach + DOUBT) {
    low = 10 * Math.floor(exactLow * 0.1 + 0.5);
    if (Math.abs(low - exactLow) > reach + DOUBT) low = Math.floor(exactLow + 0.5);
  }
  const distance = Math.abs(low - exactLow);
  const isTie = Math.abs(distance - 5) < DOUBT || Math.abs(distance - 0.5) < DOUBT;
  if (isTie || distance > reach - DOUBT) return -1;
  const carry = low < 0 ? -1 : low < 1e8 ? 0 : 1;
  high += carry;
  return high < 1e8 || high >= 1e9 ? -1 : writeDigits(out, at, high, (low - carry * 1e8) | 0, place);
}

/** Nine digits and eight more, of which the first counts 10^`place`. */
function writeDigits(out: DataView, at: number, high: number, low: number, place: number): number {
  const first = at + 1 + Math.max(0, -place);
  out.setInt32(at, QUADS[0], true);
  out.setInt32(at + 4, QUADS[0], true);
  out.setUint8(first, ZERO + ((high / 1e8) | 0));
  let end = writeEight(out, writeEight(out, first + 1, high % 1e8), low);
  for (let i = 0; i <= place; i++) out.setUint8(at + i, out.getUint8(first + i));
  const point = at + 1 + Math.max(0, place);
  out.setUint8(point, POINT);
  while (out.getInt32(end - 4, true) === QUADS[0]) end -= 4;
  while (out.getUint8(end - 1) === ZERO) end--;
  return end === point + 1 ? point : end;
}
