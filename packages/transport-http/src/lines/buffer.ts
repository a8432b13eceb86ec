// Numbers and strings as line protocol spells them, straight into bytes and without a BigInt on the way.
import { viewOf } from '@marquise/types/internal';

const MILLION = 1e6;
const TRILLION = 1e12;
/** From September 2001 to 2286, which is past the last time of line protocol. */
const MS_DIGITS = 13;
const ZERO = 0x30;
const MINUS = 0x2d;
const DOT = 0x2e;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** `000` to `999`, each as a little-endian word. Storing one spills up to three bytes past the digits. */
const TRIPLES = Int32Array.from({ length: 1000 }, (_, n) => Buffer.from(String(n).padStart(3, '0')).readUIntLE(0, 3));

/**
 * Text as 8-byte words, which for short text are copied twice as fast as by `set`. Only a NaN could change on its way
 * through a number, and no eight bytes of UTF-8 are one.
 */
export function wordsOf(utf8: Uint8Array): number[] {
  const padded = Buffer.concat([utf8], 8 * Math.ceil(utf8.length / 8));
  const words: number[] = [];
  for (let at = 0; at < padded.length; at += 8) words.push(padded.readDoubleLE(at));
  return words;
}

/** Only `reserve` makes room. The other methods trust that there is enough. */
export class LineBuffer {
  bytes: Buffer;
  length = 0;
  #view: DataView;
  /** The milliseconds of the latest time, and where their digits stand. */
  #lastMs = Number.NaN;
  #lastMsAt = 0;

  constructor(memory: Buffer) {
    this.bytes = memory;
    this.#view = viewOf(this.bytes);
  }

  reserve(sizeBytes: number): void {
    if (this.length + sizeBytes <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * (this.length + sizeBytes));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.#view = viewOf(larger);
  }

  byte(value: number): void {
    this.bytes[this.length++] = value;
  }

  /** Spills up to 7 bytes past the text. */
  words(words: readonly number[], sizeBytes: number): void {
    const { length } = this;
    const view = this.#view;
    for (let i = 0; i < words.length; i++) view.setFloat64(length + 8 * i, words[i], true);
    this.length = length + sizeBytes;
  }

  ascii(text: string): void {
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) bytes[length + i] = text.charCodeAt(i);
    this.length += text.length;
  }

  /** Takes up to twice the text's length, and 2 bytes. */
  quoted(text: Uint8Array): void {
    this.byte(QUOTE);
    for (let i = 0; i < text.length; i++) {
      if (text[i] === QUOTE || text[i] === BACKSLASH) this.byte(BACKSLASH);
      this.byte(text[i]);
    }
    this.byte(QUOTE);
  }

  /** A finite number, in digits that read back as the same. */
  float(value: number): void {
    if (value < 0 || Object.is(value, -0)) this.byte(MINUS);
    const size = Math.abs(value);
    if (Number.isSafeInteger(size)) {
      this.#whole(size);
      return;
    }
    // Most measurements have few decimals, and those are several times faster to print as a count of millionths.
    const millionths = Math.round(size * MILLION);
    if (size >= 1e9 || millionths / MILLION !== size) {
      if (size < 0.01 || size >= 1e9 || !this.#longDecimal(size)) this.ascii(String(size));
      return;
    }
    const whole = Math.floor(size);
    this.#whole(whole);
    this.byte(DOT);
    this.#sixDigits(millionths - whole * MILLION);
    this.#trimZeros();
  }

  /** A signed 64-bit integer, given as its two halves without sign. */
  signed(high: number, low: number): void {
    if (high < 2 ** 31) {
      this.unsigned(high, low);
      return;
    }
    this.byte(MINUS);
    this.unsigned((low === 0 ? -high : ~high) >>> 0, -low >>> 0);
  }

  unsigned(high: number, low: number): void {
    // 2^32 is 4294 millions and 967296. Both products stay below 2^53, so they are exact.
    const units = high * 967296 + low;
    const carried = Math.floor(units / MILLION);
    const millions = high * 4294 + carried;
    if (millions === 0) {
      this.#whole(units);
      return;
    }
    this.#whole(millions);
    this.#sixDigits(units - carried * MILLION);
  }

  /** As `unsigned`, for the word at `offset`. A time of today that is in the last one's millisecond copies its digits. */
  time(source: DataView, offset: number): void {
    const high = source.getUint32(offset + 4, true);
    const low = source.getUint32(offset, true);
    const units = high * 967296 + low;
    const carried = Math.floor(units / MILLION);
    const ms = high * 4294 + carried;
    if (ms !== this.#lastMs) {
      if (ms >= TRILLION) {
        this.#lastMs = ms;
        this.#lastMsAt = this.length;
      }
      this.unsigned(high, low);
      return;
    }
    const view = this.#view;
    view.setFloat64(this.length, view.getFloat64(this.#lastMsAt));
    view.setFloat64(this.length + 8, view.getFloat64(this.#lastMsAt + 8));
    this.length += MS_DIGITS;
    this.#sixDigits(units - carried * MILLION);
  }

  /**
   * A number from 0.01 to a billion, in 17 significant digits. They are not the fewest, but always read back as the
   * same, and are far quicker to find. It writes nothing, and returns false, if they would carry.
   */
  #longDecimal(size: number): boolean {
    const whole = Math.floor(size);
    const fraction = size - whole;
    // Either part has so few bits that its product with a million is exact.
    const coarse = Math.fround(fraction);
    const millionths = Math.floor(fraction * MILLION);
    const rest = coarse * MILLION - millionths + (fraction - coarse) * MILLION;
    let unit = 1;
    for (let limit = 0.1; limit <= size; limit *= 10) unit *= 10;
    const lastTwelve = Math.round((rest * TRILLION) / unit) * unit;
    if (!(lastTwelve >= 0 && lastTwelve < TRILLION && millionths < MILLION)) return false;
    const middle = Math.floor(lastTwelve / MILLION);
    this.#whole(whole);
    this.byte(DOT);
    this.#sixDigits(millionths);
    this.#sixDigits(middle);
    this.#sixDigits(lastTwelve - middle * MILLION);
    this.#trimZeros();
    return true;
  }

  #trimZeros(): void {
    while (this.bytes[this.length - 1] === ZERO) this.length--;
  }

  #whole(value: number): void {
    if (value >= MILLION) {
      const millions = Math.floor(value / MILLION);
      this.#whole(millions);
      this.#sixDigits(value - millions * MILLION);
    } else if (value >= 1000) {
      const thousands = ((value | 0) / 1000) | 0;
      this.#upToThreeDigits(thousands);
      this.#view.setUint32(this.length, TRIPLES[(value | 0) - 1000 * thousands], true);
      this.length += 3;
    } else {
      this.#upToThreeDigits(value | 0);
    }
  }

  #upToThreeDigits(value: number): void {
    const zeros = value < 10 ? 2 : value < 100 ? 1 : 0;
    this.#view.setUint32(this.length, TRIPLES[value] >>> (8 * zeros), true);
    this.length += 3 - zeros;
  }

  #sixDigits(value: number): void {
    const thousands = ((value | 0) / 1000) | 0;
    this.#view.setUint32(this.length, TRIPLES[thousands], true);
    this.#view.setUint32(this.length + 3, TRIPLES[(value | 0) - 1000 * thousands], true);
    this.length += 6;
  }
}
