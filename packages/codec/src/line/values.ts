// Field values and times from their text, as 64 bits in two halves.
import { POWERS_OF_TEN } from '../binary/powers.js';
import { BACKSLASH, BOOLEAN, COMMA, FLOAT, INTEGER, MINUS, QUOTE, SPACE, STRING, UNSIGNED } from './grammar.js';
import type { LineProblem } from './problems.js';
import type { Text } from './text.js';

const ZERO = 0x30;
const POINT = 0x2e;
const LETTER_I = 0x69;
const LETTER_U = 0x75;
const TRUE_SPELLINGS = new Set(['t', 'T', 'true', 'True', 'TRUE']);
const FALSE_SPELLINGS = new Set(['f', 'F', 'false', 'False', 'FALSE']);
const ANY_FLOAT = /^-?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
/** Text that sets out as a float and fails only in its exponent. */
const BAD_EXPONENT = /^-?(?:\d+(?:\.\d*)?|\.\d+)[eE][+-]?$/;

/** Each method leaves its result in the members, and returns what is wrong if anything is. */
export class ValueReader {
  /** An index of `FIELD_TYPES`. */
  type = FLOAT;
  /** The low and high half of the value. */
  readonly halves = new Int32Array(2);
  /** The value, if it is a string. */
  text: Uint8Array = new Uint8Array(0);
  /** The position after the value. */
  end = 0;
  private readonly float = new Float64Array(this.halves.buffer);

  field(text: Text, start: number, lineEnd: number): LineProblem | undefined {
    const { bytes } = text;
    if (start < lineEnd && bytes[start] === QUOTE) return this.string(bytes, start + 1, lineEnd);

    // One pass finds the end, and on the way reads the plain decimals that most values are.
    const isNegative = start < lineEnd && bytes[start] === MINUS;
    const first = isNegative ? start + 1 : start;
    let digits = 0;
    let point = -1;
    let others = 0;
    let end = first;
    for (; end < lineEnd; end++) {
      const byte = bytes[end];
      if (byte >= ZERO && byte <= ZERO + 9) digits = digits * 10 + (byte - ZERO);
      else if (byte === SPACE || byte === COMMA) break;
      else if (byte === POINT && point < 0) point = end;
      else others++;
    }
    this.end = end;
    if (end === start) return 'missing field value';

    const places = point < 0 ? 0 : end - point - 1;
    if (others === 0 && end - first > (point < 0 ? 0 : 1) && digits < 2 ** 53 && places < POWERS_OF_TEN.length) {
      // Both sides are exact, so the quotient is correctly rounded.
      this.float[0] = (isNegative ? -digits : digits) / POWERS_OF_TEN[places];
      this.type = FLOAT;
      return undefined;
    }
    const suffix = bytes[end - 1];
    if (others === 1 && point < 0 && end - first > 1 && (suffix === LETTER_I || (suffix === LETTER_U && !isNegative))) {
      this.type = suffix === LETTER_I ? INTEGER : UNSIGNED;
      const high = this.integer(text, first, end - 1, 1);
      this.end = end;
      const isMinimum = isNegative && high === 2 ** 31 && this.halves[0] === 0;
      if (!(high < (suffix === LETTER_I ? 2 ** 31 : 2 ** 32) || isMinimum)) return 'integer out of range';
      if (isNegative) this.negate();
      return undefined;
    }
    return this.unusual(bytes.toString('latin1', start, end));
  }

  /** A time in units of `unitNs`. */
  time(text: Text, start: number, lineEnd: number, unitNs: number): LineProblem | undefined {
    const first = text.bytes[start] === MINUS ? start + 1 : start;
    const high = this.integer(text, first, lineEnd, unitNs);
    if (this.end === first || (this.end < lineEnd && text.bytes[this.end] !== SPACE)) return 'bad timestamp';
    if (!(high < 2 ** 31) || (high === 2 ** 31 - 1 && this.halves[0] === -1)) return 'time outside range';
    if (first > start) this.negate();
    return undefined;
  }

  /** Reads a time that is not negative, and says whether it is in range. It does not look at what follows. */
  plainTime(text: Text, start: number, limit: number, unitNs: number): boolean {
    return this.integer(text, start, limit, unitNs) < 2 ** 31 - 1 && this.end > start;
  }

  /** Reads the digits before `limit` and multiplies them by `factor`. It returns the high half, not cut to 32 bits. */
  private integer({ bytes, view }: Text, start: number, limit: number, factor: number): number {
    // The low half is exact in wrapping arithmetic. A double is off by far less than 2^32, so it settles the high half.
    let low = 0;
    let rough = 0;
    let at = start;
    // A time has 19 digits, so they are taken four at once.
    for (; at + 4 <= limit; at += 4) {
      const digits = view.getInt32(at) ^ 0x30303030;
      if (((digits | (digits + 0x06060606)) & 0xf0f0f0f0) !== 0) break;
      const pairs = ((digits >> 8) & 0x000f000f) * 10 + (digits & 0x000f000f);
      const group = (pairs >> 16) * 100 + (pairs & 0xff);
      low = (Math.imul(low, 10_000) + group) | 0;
      rough = rough * 10_000 + group;
    }
    for (; at < limit && bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) {
      low = (Math.imul(low, 10) + bytes[at] - ZERO) | 0;
      rough = rough * 10 + (bytes[at] - ZERO);
    }
    this.end = at;
    low = Math.imul(low, factor);
    const high = Math.floor((rough * factor - (low >>> 0)) / 2 ** 32 + 0.5);
    this.halves[0] = low;
    this.halves[1] = high;
    return high;
  }

  private negate(): void {
    const { halves } = this;
    halves[1] = halves[0] === 0 ? 0 - halves[1] : ~halves[1];
    halves[0] = 0 - halves[0];
  }

  /** Booleans, floats with an exponent or many digits, and mistakes. */
  private unusual(text: string): LineProblem | undefined {
    if (ANY_FLOAT.test(text)) {
      this.type = FLOAT;
      this.float[0] = Number(text);
      return Number.isFinite(this.float[0]) ? undefined : 'invalid float';
    }
    const isTrue = TRUE_SPELLINGS.has(text);
    if (isTrue || FALSE_SPELLINGS.has(text)) {
      this.type = BOOLEAN;
      this.halves[0] = Number(isTrue);
      this.halves[1] = 0;
      return undefined;
    }
    if (BAD_EXPONENT.test(text)) return 'invalid float';
    return /^[\d.\-nN]/.test(text) ? 'invalid number' : 'invalid boolean';
  }

  private string(bytes: Buffer, start: number, lineEnd: number): LineProblem | undefined {
    let end = start;
    let escapes = 0;
    for (; end < lineEnd && bytes[end] !== QUOTE; end++) {
      if (isEscape(bytes, end)) {
        escapes++;
        end++;
      }
    }
    this.end = end + 1;
    if (end >= lineEnd) return 'unbalanced quotes';
    if (this.end < lineEnd && bytes[this.end] !== SPACE && bytes[this.end] !== COMMA) return 'unbalanced quotes';

    const text = Buffer.allocUnsafe(end - start - escapes);
    for (let at = start, length = 0; at < end; at++) text[length++] = bytes[isEscape(bytes, at) ? ++at : at];
    this.type = STRING;
    this.text = text;
    return undefined;
  }
}

function isEscape(bytes: Buffer, at: number): boolean {
  return bytes[at] === BACKSLASH && (bytes[at + 1] === QUOTE || bytes[at + 1] === BACKSLASH);
}
