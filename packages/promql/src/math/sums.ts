/** What `a + b` loses to rounding. Adding these up beside a sum is Neumaier's compensated summation. */
export function roundingError(a: number, b: number): number {
  const sum = a + b;
  if (!Number.isFinite(sum)) return 0;
  return Math.abs(a) >= Math.abs(b) ? a - sum + b : b - sum + a;
}

export function sumOf(values: Float64Array, from: number, to: number, scale = 1): number {
  let sum = 0;
  let error = 0;
  for (let i = from; i < to; i++) {
    error += roundingError(sum, values[i] * scale);
    sum += values[i] * scale;
  }
  return sum + error;
}

/** If a window shares less than this, or than half, with the one before, it is quicker to add it up again. */
const SHORT_WINDOW = 16;

/**
 * Sums of a window that only moves forward, in constant time for each value. Nothing is ever subtracted, so a huge
 * value or a NaN leaves no trace once it is out: a window is a stored suffix of an earlier one, plus what came since.
 */
export class SlidingSum {
  #suffixes?: Float64Array;
  #base = 0;
  #split = 0;
  #end = 0;
  #sum = 0;
  #error = 0;

  of(values: Float64Array, from: number, to: number): number {
    const shared = this.#end - from;
    if (shared < SHORT_WINDOW || shared < to - this.#end) {
      this.#split = 0;
      this.#end = to;
      return sumOf(values, from, to);
    }
    if (from >= this.#split) this.#store(values, from, to);
    for (; this.#end < to; this.#end++) {
      this.#error += roundingError(this.#sum, values[this.#end]);
      this.#sum += values[this.#end];
    }
    const suffixes = this.#suffixes as Float64Array;
    const at = 2 * (from - this.#base);
    return suffixes[at] + this.#sum + (roundingError(suffixes[at], this.#sum) + suffixes[at + 1] + this.#error);
  }

  /** Each suffix of the window as its sum and that sum's error. */
  #store(values: Float64Array, from: number, to: number): void {
    if (!this.#suffixes || this.#suffixes.length < 2 * (to - from)) this.#suffixes = new Float64Array(3 * (to - from));
    for (let i = to - 1, sum = 0, error = 0; i >= from; i--) {
      error += roundingError(sum, values[i]);
      sum += values[i];
      this.#suffixes[2 * (i - from)] = sum;
      this.#suffixes[2 * (i - from) + 1] = error;
    }
    this.#base = from;
    this.#split = this.#end = to;
    this.#sum = this.#error = 0;
  }
}
