// Bits for users' own formats, most significant first.
import { rangeError } from '@marquise/types/internal';
import { BitSink, BitSource } from './bit-stream.js';
import { ByteReader } from './byte-reader.js';
import { ByteWriter } from './byte-writer.js';

export class BitWriter {
  readonly #out = new ByteWriter(64);
  readonly #sink = new BitSink(this.#out);

  /** How many bits have been written. */
  get bitLength(): number {
    return 8 * this.#out.length + this.#sink.pendingBits;
  }

  writeBit(bit: boolean): void {
    this.#sink.write(bit ? 1 : 0, 1);
  }

  /** Writes the low `width` bits of `value`, up to 32. */
  writeBits(value: number, width: number): void {
    checkWidth(width, 32);
    if (width > 0) this.#sink.write(value & (-1 >>> (32 - width)), width);
  }

  /** Writes the low `width` bits of `value`, up to 64. */
  writeBigBits(value: bigint, width: number): void {
    checkWidth(width, 64);
    if (width > 32) this.writeBits(Number(BigInt.asIntN(32, value >> 32n)), width - 32);
    this.writeBits(Number(BigInt.asIntN(32, value)), Math.min(width, 32));
  }

  /** The bytes, the last one padded with zeros. The writer is empty afterwards. */
  finish(): Uint8Array {
    this.#sink.close();
    return this.#out.take();
  }
}

/** Reading past the end throws a `WireError`. */
export class BitReader {
  readonly #source: BitSource;

  constructor(bytes: Uint8Array) {
    this.#source = new BitSource(new ByteReader().open(bytes, 'bits'));
  }

  get remainingBits(): number {
    return Math.max(0, this.#source.end - this.#source.position);
  }

  readBit(): boolean {
    return this.readBits(1) === 1;
  }

  /** Reads up to 32 bits as an unsigned number. */
  readBits(width: number): number {
    checkWidth(width, 32);
    // After one read past the end, this refuses all later ones.
    this.#source.skip(0);
    return this.#source.readWide(width);
  }

  /** Reads up to 64 bits as an unsigned bigint. */
  readBigBits(width: number): bigint {
    checkWidth(width, 64);
    const high = BigInt(this.readBits(Math.max(width - 32, 0)));
    return (high << 32n) | BigInt(this.readBits(Math.min(width, 32)));
  }
}

function checkWidth(width: number, maxWidth: number): void {
  if (!Number.isInteger(width) || width < 0 || width > maxWidth) {
    throw rangeError('BAD_WIDTH', `Cannot move ${width} bits at once. Give a whole number from 0 to ${maxWidth}.`);
  }
}
