// Text straight into a buffer, without a BigInt on the way.
import type { ByteWriter } from '../binary/byte-writer.js';
import { MINUS } from './grammar.js';

const ZERO = 0x30;
const BILLION = 1e9;

export function writeAscii(out: ByteWriter, text: string): void {
  out.reserve(text.length);
  for (let i = 0; i < text.length; i++) out.bytes[out.length++] = text.charCodeAt(i);
}

/** A 64-bit integer in decimal. */
export function writeInteger(out: ByteWriter, high: number, low: number, isSigned: boolean): void {
  if (isSigned && high < 0) {
    out.u8(MINUS);
    writeInteger(out, low === 0 ? -high : ~high, -low, false);
    return;
  }
  // The estimate of the billions is off by one at most, which the exact low bits of the rest reveal.
  let billions = Math.floor(((high >>> 0) * 2 ** 32 + (low >>> 0)) / BILLION);
  let rest = (low - Math.imul(billions, BILLION)) | 0;
  const excess = Math.floor(rest / BILLION);
  billions += excess;
  rest -= excess * BILLION;

  const top = Math.floor(billions / BILLION);
  if (top > 0) writeDigits(out, top, 1);
  if (billions > 0) writeDigits(out, billions - top * BILLION, top > 0 ? 9 : 1);
  writeDigits(out, rest, billions > 0 ? 9 : 1);
}

/** A number below a billion, padded with zeros to `minDigits`. */
function writeDigits(out: ByteWriter, value: number, minDigits: number): void {
  let digits = minDigits;
  if (minDigits === 1) for (let limit = 10; limit <= value; limit *= 10) digits++;
  out.reserve(digits);
  const { bytes, length } = out;
  for (let at = length + digits - 1, rest = value | 0; at >= length; at--) {
    const tens = (rest / 10) | 0;
    bytes[at] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  out.length += digits;
}
