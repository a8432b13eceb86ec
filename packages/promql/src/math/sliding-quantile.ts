import { beyondRange, interpolate, quantileOf } from './quantile.js';
import { SlidingTail } from './sliding-tail.js';

/** Nothing pauses while it uses this buffer, so one serves all queries. */
const SHARED = new Float64Array(4096);
/** Up to this length, a loop moves values sooner than a call of `copyWithin` does. */
const SHORT = 256;

/** Quantiles of a window that only moves forward. One that moves by little is kept sorted. */
export class SlidingQuantile {
  readonly #tail = new SlidingTail();
  #sorted?: Float64Array;
  /** How many numbers are in `#sorted`, or -1 if it is out of date. NaNs are left out. */
  #size = -1;
  #from = 0;
  #to = 0;

  of(values: Float64Array, from: number, to: number, level: number): number {
    const count = to - from;
    const moves = from - this.#from + to - this.#to;
    const creeps = moves * 32 <= count && moves <= 512;
    const inTail = creeps ? undefined : this.#tail.quantile(values, from, to, level);
    const isNear = creeps || (inTail === undefined && count <= SHORT && moves * 3 <= count);
    if (isNear) this.#slide(values, from, to);
    else this.#size = -1;
    this.#from = from;
    this.#to = to;
    if (inTail !== undefined) return inTail;
    if (!isNear) {
      const pool = count <= SHARED.length ? SHARED : new Float64Array(count);
      for (let i = 0; i < count; i++) pool[i] = values[from + i];
      return quantileOf(pool, count, level);
    }
    const sorted = this.#sorted as Float64Array;
    const rank = level * (count - 1);
    const n = Math.floor(rank) - (count - this.#size);
    return beyondRange(level) ?? (n < 0 ? NaN : interpolate(sorted[n], sorted[Math.min(n + 1, this.#size - 1)], rank));
  }

  #slide(values: Float64Array, from: number, to: number): void {
    if (!this.#sorted || this.#sorted.length < to - from) {
      this.#sorted = new Float64Array(2 * (to - from));
      this.#size = -1;
    }
    const sorted = this.#sorted;
    if (this.#size < 0) {
      this.#size = 0;
      for (let i = from; i < to; i++) if (!Number.isNaN(values[i])) sorted[this.#size++] = values[i];
      sorted.subarray(0, this.#size).sort();
      return;
    }
    let [leaving, entering] = [this.#from, this.#to];
    for (; to - from <= SHORT && leaving < from && entering < to; leaving++, entering++) {
      if (Number.isNaN(values[leaving]) || Number.isNaN(values[entering])) break;
      replace(sorted, this.#size, values[leaving], values[entering]);
    }
    for (let i = leaving; i < from; i++) {
      if (Number.isNaN(values[i])) continue;
      const at = placeOf(sorted, this.#size, values[i]);
      sorted.copyWithin(at, at + 1, this.#size--);
    }
    for (let i = entering; i < to; i++) {
      if (Number.isNaN(values[i])) continue;
      const at = placeOf(sorted, this.#size, values[i]);
      sorted.copyWithin(at + 1, at, this.#size++);
      sorted[at] = values[i];
    }
  }
}

/** Moves only the values that lie between the two. */
function replace(sorted: Float64Array, size: number, old: number, value: number): void {
  let at = placeOf(sorted, size, old);
  for (; at + 1 < size && sorted[at + 1] < value; at++) sorted[at] = sorted[at + 1];
  for (; at > 0 && sorted[at - 1] > value; at--) sorted[at] = sorted[at - 1];
  sorted[at] = value;
}

function placeOf(sorted: Float64Array, size: number, value: number): number {
  let low = 0;
  for (let high = size; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
