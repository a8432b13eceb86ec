// What Vaultaire's formats are made of: unsigned 64-bit little-endian words, and runs of bytes.
import { viewOf } from '../bytes.js';
import { rangeError, typeError, WireError } from '../errors.js';

/** A type's form as bytes. `fromWire` throws a `WireError` at anything else. */
export interface WireFormat<T> {
  toWire(value: T): Uint8Array;
  fromWire(bytes: Uint8Array): T;
}

export const WORD_BYTES = 8;
export const MAX_WORD = 2n ** 64n - 1n;

/** Typed arrays wrap silently, so every word is checked on its way out. */
export function checkWord(value: bigint, what: string): bigint {
  if (typeof value !== 'bigint') throw typeError('NOT_A_BIGINT', `${what} must be a bigint, not a ${typeof value}.`);
  if (value < 0n || value > MAX_WORD)
    throw rangeError('OUT_OF_RANGE', `${what} must be from 0 to 2^64-1, not ${value}.`);
  return value;
}

/** Joins the fields of a message: a number is one byte, and a bigint is one word. */
export function pack(fields: readonly (number | bigint | Uint8Array)[]): Uint8Array {
  let size = 0;
  for (const field of fields)
    size += typeof field === 'number' ? 1 : typeof field === 'object' ? field.length : WORD_BYTES;
  const bytes = new Uint8Array(size);
  const view = viewOf(bytes);
  let offset = 0;
  for (const field of fields) {
    if (typeof field === 'number') {
      bytes[offset++] = field;
    } else if (typeof field === 'object') {
      bytes.set(field, offset);
      offset += field.length;
    } else {
      view.setBigUint64(offset, checkWord(field, 'A 64-bit field'), true);
      offset += WORD_BYTES;
    }
  }
  return bytes;
}

/** Takes the fields of a message in order, and trusts no length. */
export class Unpacker {
  #offset = 0;
  #view: DataView | undefined;

  constructor(
    private readonly source: Uint8Array,
    private readonly what: string,
  ) {}

  get remaining(): number {
    return this.source.length - this.#offset;
  }

  bytes(length: number | bigint): Uint8Array {
    return this.source.subarray(this.#advance(length), this.#offset);
  }

  byte(): number {
    return this.bytes(1)[0];
  }

  word(): bigint {
    this.#view ??= viewOf(this.source);
    return this.#view.getBigUint64(this.#advance(WORD_BYTES), true);
  }

  rest(): Uint8Array {
    return this.bytes(this.remaining);
  }

  error(problem: string): WireError {
    return new WireError(this.what, problem);
  }

  /** Moves past a field, and returns where it starts. */
  #advance(length: number | bigint): number {
    const start = this.#offset;
    if (Number(length) > this.remaining) {
      throw this.error(
        `it is cut short: byte ${start} starts a field of ${length} bytes, and ${this.remaining} remain`,
      );
    }
    this.#offset += Number(length);
    return start;
  }
}

/** Decodes a message that must take up all of `bytes`. */
export function unpack<T>(bytes: Uint8Array, what: string, decode: (fields: Unpacker) => T): T {
  const fields = new Unpacker(bytes, what);
  const value = decode(fields);
  if (fields.remaining > 0) throw fields.error(`${fields.remaining} bytes follow its end`);
  return value;
}

/** Decodes items laid end to end. */
export function unpackAll<T>(bytes: Uint8Array, what: string, decode: (fields: Unpacker) => T): T[] {
  const fields = new Unpacker(bytes, what);
  const items: T[] = [];
  while (fields.remaining > 0) items.push(decode(fields));
  return items;
}

export function compareWords(a: bigint, b: bigint): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Bytes that go through as they are. It carries write bodies. */
export type PassThrough = Uint8Array;
export const PassThrough: WireFormat<PassThrough> = { toWire: (bytes) => bytes, fromWire: (bytes) => bytes };
