import { WireError } from '@marquise/types';
import { typeError } from '@marquise/types/internal';

const USUAL_CAPACITY_BYTES = 16 * 1024;
const MAX_IDLE_CAPACITY_BYTES = 1024 * 1024;
/** Lets a bit reader fetch whole words at the very end. */
const PADDING_BYTES = 16;

/** Reads what a `ByteWriter` wrote, and throws a `WireError` rather than pass `end`. */
export class ByteReader {
  bytes = new Uint8Array(0);
  view = new DataView(this.bytes.buffer);
  offset = 0;
  end = 0;
  /** The halves of the last `uvarint`, which are exact even beyond 2^53. */
  high = 0;
  low = 0;
  private what = '';

  /** Starts on a copy of `input`, which is quicker than making a view of it. Errors call it `what`. */
  open(input: Uint8Array, what: string): this {
    if (!(input instanceof Uint8Array)) throw typeError('BAD_BYTES', `To decode ${what}, give a Uint8Array.`);
    const neededBytes = input.length + PADDING_BYTES;
    const capacityBytes = this.bytes.length;
    if (neededBytes > capacityBytes || capacityBytes > Math.max(MAX_IDLE_CAPACITY_BYTES, 2 * neededBytes)) {
      this.bytes = new Uint8Array(Math.max(neededBytes, Math.min(2 * capacityBytes, USUAL_CAPACITY_BYTES)));
      this.view = new DataView(this.bytes.buffer);
    }
    this.bytes.set(input);
    this.offset = 0;
    this.end = input.length;
    this.what = what;
    return this;
  }

  get remaining(): number {
    return this.end - this.offset;
  }

  damaged(problem: string, options?: ErrorOptions): WireError {
    return new WireError(this.what, problem, options);
  }

  need(sizeBytes: number): void {
    if (sizeBytes > this.end - this.offset) throw this.damaged('it ends too soon');
  }

  expectEnd(): void {
    if (this.offset !== this.end) throw this.damaged(`${this.remaining} bytes are left over at byte ${this.offset}`);
  }

  u8(): number {
    this.need(1);
    return this.bytes[this.offset++];
  }

  /** Reads `count` u64s into the elements of `halves` from `index` on. */
  u64s(halves: Int32Array, index: number, count: number): void {
    this.need(8 * count);
    const { view } = this;
    for (let at = 2 * index, from = this.offset; at < 2 * (index + count); at += 2, from += 8) {
      halves[at + 1] = view.getInt32(from);
      halves[at] = view.getInt32(from + 4);
    }
    this.offset += 8 * count;
  }

  uvarint(): number {
    let low = 0;
    let high = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.u8();
      if (shift === 63 && byte > 1) throw this.damaged('a varint has more than 64 bits');
      const group = byte & 0x7f;
      if (shift < 32) low |= group << shift;
      if (shift === 28) high = group >>> 4;
      else if (shift > 32) high |= group << (shift - 32);
      if (byte < 0x80) break;
    }
    this.high = high;
    this.low = low;
    return high === 0 && low >= 0 ? low : (high >>> 0) * 2 ** 32 + (low >>> 0);
  }

  svarint(): number {
    const zigzag = this.uvarint();
    return this.low & 1 ? -(zigzag + 1) / 2 : zigzag / 2;
  }
}
