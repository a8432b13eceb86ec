const USUAL_CAPACITY_BYTES = 16 * 1024;
const MAX_IDLE_CAPACITY_BYTES = 1024 * 1024;

/** A growing buffer. Integers are big-endian, and varints are LEB128. */
export class ByteWriter {
  bytes: Uint8Array;
  view: DataView;
  length = 0;

  constructor(capacityBytes: number = USUAL_CAPACITY_BYTES) {
    this.bytes = new Uint8Array(capacityBytes);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Starts again from nothing. */
  reset(): this {
    this.length = 0;
    if (this.bytes.length > MAX_IDLE_CAPACITY_BYTES) this.resize(USUAL_CAPACITY_BYTES);
    return this;
  }

  /** A copy of what was written. The writer is empty afterwards. */
  take(): Uint8Array {
    const written = this.bytes.slice(0, this.length);
    this.reset();
    return written;
  }

  reserve(sizeBytes: number): void {
    if (this.length + sizeBytes > this.bytes.length) {
      this.resize(Math.max(this.length + sizeBytes, 2 * this.bytes.length));
    }
  }

  u8(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  u64(high: number, low: number): void {
    this.reserve(8);
    this.view.setInt32(this.length, high);
    this.view.setInt32(this.length + 4, low);
    this.length += 8;
  }

  /** The first `count` elements, each as a u64. */
  u64s(halves: Int32Array, count: number): void {
    for (let at = 0; at < 2 * count; at += 2) this.u64(halves[at + 1], halves[at]);
  }

  uvarint64(high: number, low: number): void {
    this.reserve(10);
    while (high !== 0 || low >>> 7 !== 0) {
      this.bytes[this.length++] = low | 0x80;
      low = (low >>> 7) | (high << 25);
      high >>>= 7;
    }
    this.bytes[this.length++] = low;
  }

  /** A whole number from 0 to 2^53. */
  uvarint(value: number): void {
    this.uvarint64((value / 2 ** 32) | 0, value | 0);
  }

  /** A whole number within ±2^52, zigzagged. */
  svarint(value: number): void {
    this.uvarint(value < 0 ? -2 * value - 1 : 2 * value);
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Puts the length of everything from `start` on in front of it, as a varint. */
  prefixLength(start: number): void {
    const sizeBytes = this.length - start;
    const end = this.length;
    this.uvarint(sizeBytes);
    const prefixBytes = this.length - end;
    // Room for the second varint too, so that the buffer is not replaced while it is cut short.
    this.reserve(10);
    this.bytes.copyWithin(start + prefixBytes, start, end);
    this.length = start;
    this.uvarint(sizeBytes);
    this.length = end + prefixBytes;
  }

  private resize(capacityBytes: number): void {
    const bytes = new Uint8Array(capacityBytes);
    bytes.set(this.bytes.subarray(0, this.length));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}
