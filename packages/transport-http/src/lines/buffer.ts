// Numbers and strings as line protocol spells them, straight into bytes and without a BigInt on the way.

const MILLION = 1e6;
const ZERO = 0x30;
const MINUS = 0x2d;
const DOT = 0x2e;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** `00` to `99`, as the two bytes of each. */
const DIGIT_PAIRS = Buffer.from(Array.from({ length: 100 }, (_, pair) => String(pair).padStart(2, '0')).join(''));

/** Only `reserve` makes room. The other methods trust that there is enough. */
export class LineBuffer {
  bytes: Buffer;
  length = 0;

  constructor(capacityBytes: number) {
    this.bytes = Buffer.allocUnsafe(capacityBytes);
  }

  reserve(sizeBytes: number): void {
    if (this.length + sizeBytes <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.length + sizeBytes));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }

  byte(value: number): void {
    this.bytes[this.length++] = value;
  }

  append(bytes: Uint8Array): void {
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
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

  /** A finite number, in the fewest digits that read back as the same. */
  float(value: number): void {
    if (value < 0 || Object.is(value, -0)) this.byte(MINUS);
    const size = Math.abs(value);
    // Most measurements have few decimals, and those are several times faster to print as a count of millionths.
    const millionths = Math.round(size * MILLION);
    if (size >= 1e9 || millionths / MILLION !== size) {
      this.ascii(String(size));
      return;
    }
    const whole = Math.floor(size);
    this.#whole(whole);
    if (whole === size) return;
    this.byte(DOT);
    this.#sixDigits(millionths - whole * MILLION);
    while (this.bytes[this.length - 1] === ZERO) this.length--;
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

  #whole(value: number): void {
    if (value >= MILLION) {
      const millions = Math.floor(value / MILLION);
      this.#whole(millions);
      this.#sixDigits(value - millions * MILLION);
      return;
    }
    for (let limit = 1; limit === 1 || limit <= value; limit *= 10) this.length++;
    for (let at = this.length - 1, rest = value | 0; ; at--) {
      this.bytes[at] = ZERO + (rest % 10);
      rest = (rest / 10) | 0;
      if (rest === 0) return;
    }
  }

  #sixDigits(value: number): void {
    const { bytes, length } = this;
    for (let at = length + 4, rest = value | 0; at >= length; at -= 2, rest = (rest / 100) | 0) {
      bytes[at] = DIGIT_PAIRS[2 * (rest % 100)];
      bytes[at + 1] = DIGIT_PAIRS[2 * (rest % 100) + 1];
    }
    this.length += 6;
  }
}
