import type { Array64 } from '@marquise/types/internal';

const USUAL_CAPACITY = 4096;

/** Working memory for 64-bit elements, kept between calls: allocating costs more than encoding a small block. */
export class Scratch {
  floats = new Float64Array(USUAL_CAPACITY);
  halves = new Int32Array(this.floats.buffer);
  words = new BigUint64Array(this.floats.buffer);
  private integers = new BigInt64Array(this.floats.buffer);

  /** Makes room for `count` elements, and gives back what an unusually large call took. The content is undefined. */
  reserve(count: number): this {
    const capacity = this.floats.length;
    if (count > capacity || (capacity > 16 * USUAL_CAPACITY && count < USUAL_CAPACITY)) {
      this.floats = new Float64Array(Math.max(count, USUAL_CAPACITY));
      this.halves = new Int32Array(this.floats.buffer);
      this.words = new BigUint64Array(this.floats.buffer);
      this.integers = new BigInt64Array(this.floats.buffer);
    }
    return this;
  }

  /** Copies the bits of an array in, with room for one more element. */
  load(array: Array64): this {
    this.reserve(array.length + 1);
    if (array instanceof Float64Array) this.floats.set(array);
    // Between arrays of different classes, `set` goes element by element.
    else if (array instanceof BigInt64Array) this.integers.set(array);
    else this.words.set(array);
    return this;
  }
}
