/** What becomes of points at one time: the first or the last to be written stays, or their values add up. */
export type Ties = 'first' | 'last' | 'add';

/** Room for points of one era, which is used again and again. */
export class PointBuffer {
  times: Float64Array;
  /** Two views of the same 64-bit payloads. Copy them as halves, since a copy of a double may alter a NaN. */
  floats: Float64Array;
  halves: Int32Array;
  /** The payloads of an extended address, in place of the words. */
  texts: Uint8Array[] = [];

  constructor(capacity = 0) {
    const memory = new ArrayBuffer(16 * capacity);
    this.times = new Float64Array(memory, 0, capacity);
    this.floats = new Float64Array(memory, 8 * capacity, capacity);
    this.halves = new Int32Array(memory, 8 * capacity, 2 * capacity);
  }

  /** Makes room for `count` points, and keeps those that it has. */
  reserve(count: number): this {
    if (count <= this.times.length) return this;
    const grown = new PointBuffer(Math.max(count, 2 * this.times.length));
    grown.times.set(this.times);
    grown.halves.set(this.halves);
    ({ times: this.times, floats: this.floats, halves: this.halves } = grown);
    return this;
  }

  /** Sets the payload at `index` to one of another buffer. */
  take(index: number, from: PointBuffer, fromIndex: number, isText: boolean): void {
    if (isText) this.texts[index] = from.texts[fromIndex];
    else {
      this.halves[2 * index] = from.halves[2 * fromIndex];
      this.halves[2 * index + 1] = from.halves[2 * fromIndex + 1];
    }
  }

  /** Settles a payload of another buffer against the one at `index`, which was written earlier at the same time. */
  settleTie(index: number, from: PointBuffer, fromIndex: number, isText: boolean, ties: Ties): void {
    if (ties === 'last') this.take(index, from, fromIndex, isText);
    if (ties !== 'add') return;
    const low = (this.halves[2 * index] >>> 0) + (from.halves[2 * fromIndex] >>> 0);
    this.halves[2 * index] = low;
    this.halves[2 * index + 1] += from.halves[2 * fromIndex + 1] + Number(low >= 2 ** 32);
  }

  /** Puts the first `count` points, which are as they were written, in time order. Returns how many are left. */
  sort(count: number, isText: boolean, ties: Ties): number {
    const { times } = this;
    let sorted = 1;
    while (sorted < count && times[sorted - 1] < times[sorted]) sorted++;
    if (sorted >= count) return count;

    // An array's sort is stable, and quick where most are in order already.
    const order = Array.from({ length: count }, (_, i) => i).sort((a, b) => times[a] - times[b]);
    const copy = spare.reserve(count);
    let kept = 0;
    for (const index of order) {
      if (kept > 0 && copy.times[kept - 1] === times[index]) copy.settleTie(kept - 1, this, index, isText, ties);
      else {
        copy.times[kept] = times[index];
        copy.take(kept++, this, index, isText);
      }
    }
    times.set(copy.times.subarray(0, kept));
    this.halves.set(copy.halves.subarray(0, 2 * kept));
    [this.texts, copy.texts] = [copy.texts, []];
    return kept;
  }
}

const spare = new PointBuffer();
