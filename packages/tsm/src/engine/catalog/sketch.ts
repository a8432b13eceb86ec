// A HyperLogLog sketch. As bytes:
//
//   | version u8 = 1 | precision u8 = 14 | 2^14 registers, u8 each |
import { MarquiseError, WireError } from '@marquise/types';

const VERSION = 1;
const PRECISION = 14;
const REGISTERS = 1 << PRECISION;
const HEADER_BYTES = 2;
/** A register holds the place of the first set bit among 32, or 33 if there is none. */
const MAX_RANK = 33;

/** Estimates how many different items it was given, within about 1%, in 16 kB. Sketches of several shards merge. */
export class CardinalitySketch {
  readonly #registers = new Uint8Array(REGISTERS);

  static fromBytes(bytes: Uint8Array): CardinalitySketch {
    if (bytes[0] > VERSION) {
      throw new MarquiseError('NEWER_FORMAT', `This sketch has version ${bytes[0]}. Upgrade Marquise to read it.`);
    }
    const registers = bytes.subarray(HEADER_BYTES);
    const isSound = bytes[0] === VERSION && bytes[1] === PRECISION && registers.length === REGISTERS;
    if (!isSound || registers.some((rank) => rank > MAX_RANK)) {
      throw new WireError('a cardinality sketch', 'these bytes did not come from toBytes()');
    }
    const sketch = new CardinalitySketch();
    sketch.#registers.set(registers);
    return sketch;
  }

  add(item: string): this {
    // Two unrelated 32-bit hashes: one picks the register and the other gives the rank.
    let a = 0x811c9dc5;
    let b = 0x9e3779b9;
    for (let i = 0; i < item.length; i++) {
      const unit = item.charCodeAt(i);
      a = Math.imul(a ^ unit, 0x01000193);
      b = Math.imul(b + unit, 0xcc9e2d51);
      b ^= b >>> 15;
    }
    const register = avalanche(a) >>> (32 - PRECISION);
    this.#registers[register] = Math.max(this.#registers[register], Math.clz32(avalanche(b)) + 1);
    return this;
  }

  /** Takes in all that the other sketch has seen. What both have seen counts once. */
  merge(other: CardinalitySketch): this {
    for (let i = 0; i < REGISTERS; i++) this.#registers[i] = Math.max(this.#registers[i], other.#registers[i]);
    return this;
  }

  /** By Otmar Ertl's estimator, which needs no table of corrections for small counts. */
  estimate(): number {
    let empty = 0;
    let sum = 0;
    for (const rank of this.#registers) {
      if (rank === 0) empty++;
      else sum += 2 ** -rank;
    }
    if (empty === REGISTERS) return 0;
    return Math.round(REGISTERS ** 2 / (2 * Math.LN2) / (sum + REGISTERS * sigma(empty / REGISTERS)));
  }

  toBytes(): Uint8Array {
    const bytes = new Uint8Array(HEADER_BYTES + REGISTERS);
    bytes.set([VERSION, PRECISION]);
    bytes.set(this.#registers, HEADER_BYTES);
    return bytes;
  }
}

function avalanche(hash: number): number {
  let mixed = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

/** x + the sum over k from 1 of x^(2^k) · 2^(k-1), for x below 1. */
function sigma(x: number): number {
  let sum = x;
  for (let power = x * x, weight = 1; power * weight > Number.EPSILON; power *= power, weight *= 2) {
    sum += power * weight;
  }
  return sum;
}
