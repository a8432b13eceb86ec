// Bits over a byte writer or reader, most significant first. Widths are trusted here; bits.ts is the checked form.
import type { ByteReader } from './byte-reader.js';
import type { ByteWriter } from './byte-writer.js';

export class BitSink {
  /** Bits not yet written, from the top down. */
  private pending = 0;
  pendingBits = 0;

  constructor(private readonly out: ByteWriter) {}

  /** Writes `width` bits, from 1 to 32. `value` must have no bits above those. */
  write(value: number, width: number): void {
    const spare = 32 - this.pendingBits - width;
    if (spare > 0) {
      this.pending |= value << spare;
      this.pendingBits += width;
      return;
    }
    const { out } = this;
    out.reserve(4);
    out.view.setInt32(out.length, this.pending | (value >>> (0 - spare)));
    out.length += 4;
    this.pending = (value << 1) << (31 + spare);
    this.pendingBits = 0 - spare;
  }

  /** Writes a whole number below 2^53 in `width` bits, from 0 to 64. */
  writeWide(value: number, width: number): void {
    if (width > 32) this.write((value / 2 ** 32) | 0, width - 32);
    if (width > 0) this.write(value | 0, Math.min(width, 32));
  }

  /** Pads the last byte with zeros. */
  close(): void {
    for (; this.pendingBits > 0; this.pendingBits -= 8, this.pending <<= 8) this.out.u8(this.pending >>> 24);
    this.pendingBits = 0;
  }
}

/** Bit positions are 32-bit integers. */
const MAX_BYTES = 2 ** 27;

/** The 32 bits from a bit position on, as a signed integer. */
export function peekAt(view: DataView, position: number): number {
  const at = position >>> 3;
  const shift = position & 7;
  return (view.getInt32(at) << shift) | (view.getUint8(at + 4) >>> (8 - shift));
}

export class BitSource {
  private readonly view: DataView;
  position: number;
  readonly end: number;

  constructor(private readonly input: ByteReader) {
    if (input.end > MAX_BYTES) throw input.damaged(`a stream of bits has more than ${MAX_BYTES} bytes`);
    this.view = input.view;
    this.position = input.offset << 3;
    this.end = input.end << 3;
  }

  /** The next 32 bits, as a signed integer. Those past the end are arbitrary. */
  peek(): number {
    return peekAt(this.view, this.position);
  }

  skip(width: number): void {
    this.position += width;
    if (this.position > this.end) throw this.input.damaged('it ends too soon');
  }

  /** Reads `width` bits, from 1 to 32, as a signed integer. */
  read(width: number): number {
    const value = (this.peek() >>> (32 - width)) | 0;
    this.skip(width);
    return value;
  }

  /** Reads `width` bits, from 0 to 64, as a whole number. */
  readWide(width: number): number {
    if (width > 32) return (this.read(width - 32) >>> 0) * 2 ** 32 + (this.read(32) >>> 0);
    return width > 0 ? this.read(width) >>> 0 : 0;
  }

  /** Moves the byte reader past the last byte used. */
  close(): void {
    this.input.offset = (this.position + 7) >>> 3;
  }
}
