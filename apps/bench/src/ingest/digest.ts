import { PointReader } from '@marquise/types';
import type { Row, Shape } from './loads.js';

const [TIME, VALUE] = [0, 1];
const words = new BigInt64Array(2);
const floats = new Float64Array(words.buffer);
const halves = new Int32Array(words.buffer);

/** Counts points and hashes every bit of their times and values, in whatever order they come. */
export class Digest {
  count = 0;
  #hash = 0;

  addRow({ isInteger }: Shape, { timeMs, extraNs = 0, values }: Row): void {
    words[TIME] = BigInt(timeMs) * 1_000_000n + BigInt(extraNs);
    for (const value of values) {
      if (isInteger) words[VALUE] = BigInt(value);
      // JavaScript prints -0 as 0, and so the line has that.
      else floats[VALUE] = value + 0;
      this.#add();
    }
  }

  /** Takes a write body. */
  addBody(body: Uint8Array): void {
    for (const reader = new PointReader(body); reader.next(); ) {
      for (let half = 0; half < 4; half++) halves[half] = reader.view.getInt32(reader.offset + 8 + 4 * half, true);
      this.#add();
    }
  }

  equals(other: Digest): boolean {
    return this.count === other.count && this.#hash === other.#hash;
  }

  #add(): void {
    let hash = 1;
    for (let half = 0; half < 4; half++) {
      hash = Math.imul(hash ^ halves[half], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    this.#hash = (this.#hash + hash) | 0;
    this.count++;
  }
}
