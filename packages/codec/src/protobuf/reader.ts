// Protocol Buffers, read in place.
//
//   field | tag varint = 8 * number + wire type | varint, or 8 bytes, or length varint and bytes, or 4 bytes |
import { MarquiseError } from '@marquise/types';
import { asBuffer, viewOf } from '@marquise/types/internal';

export const [VARINT, FIXED64, BYTES, FIXED32] = [0, 1, 2, 5];

export function tagOf(field: number, wireType: number): number {
  return 8 * field + wireType;
}

/** Each read is given the end of the message that it is in, and throws BAD_WIRE instead of passing it. */
export class ProtobufReader {
  readonly bytes: Buffer;
  readonly view: DataView;
  at = 0;

  /** @param what Such as "a remote write request", for errors. */
  constructor(
    bytes: Uint8Array,
    private readonly what: string,
  ) {
    this.bytes = asBuffer(bytes);
    this.view = viewOf(bytes);
  }

  /** A tag, a length or an enum. */
  uint(end: number): number {
    const first = this.bytes[this.at];
    if (first < 0x80 && this.at < end) {
      this.at++;
      return first;
    }
    const value = this.int(end);
    if (value < 0 || value > 0xffffffff) throw this.damaged('a tag or a length is out of range');
    return value;
  }

  /** An int64, exact up to 2^53. */
  int(end: number): number {
    const { bytes } = this;
    let low = 0;
    let high = 0;
    for (let at = this.at, shift = 0; at < end && shift < 70; shift += 7) {
      const byte = bytes[at++];
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift === 28) high = bits >> 4;
      else if (shift > 28) high |= bits << (shift - 32);
      if (byte < 0x80) {
        this.at = at;
        return high === 0 ? low >>> 0 : high * 2 ** 32 + (low >>> 0);
      }
    }
    throw this.damaged('a number has no end');
  }

  /** Reads a length, and returns where that many bytes end. */
  endOf(end: number): number {
    const length = this.uint(end);
    if (length > end - this.at) throw this.damaged('a field is longer than its message');
    return this.at + length;
  }

  /** Passes so many bytes, and returns where they start. */
  take(sizeBytes: number, end: number): number {
    if (sizeBytes > end - this.at) throw this.damaged('a number is cut short');
    this.at += sizeBytes;
    return this.at - sizeBytes;
  }

  text(end: number): string {
    const textEnd = this.endOf(end);
    return this.bytes.toString('utf8', this.take(textEnd - this.at, end), textEnd);
  }

  /** Passes the value of the field whose tag was just read. */
  skip(tag: number, end: number): void {
    const wireType = tag < 8 ? -1 : tag & 7;
    if (wireType === BYTES) this.at = this.endOf(end);
    else if (wireType === VARINT) this.int(end);
    else if (wireType === FIXED64) this.take(8, end);
    else if (wireType === FIXED32) this.take(4, end);
    else throw this.damaged(`${tag} is not the tag of a field`);
  }

  damaged(problem: string): MarquiseError {
    const message = `The body is not ${this.what}: ${problem} at byte ${this.at}. Check the sender's URL and format.`;
    return new MarquiseError('BAD_WIRE', message);
  }
}
