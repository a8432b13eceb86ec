/** A classic histogram at one time: ascending upper bounds, each with the count of all observations up to it. */
export class Buckets {
  readonly #bounds: number[] = [];
  readonly #counts: number[] = [];
  size = 0;

  /** Bounds come in ascending order. Those that are written differently and equal, as 1 and 1.0, are added up. */
  add(bound: number, count: number): void {
    if (this.size > 0 && this.#bounds[this.size - 1] === bound) this.#counts[this.size - 1] += count;
    else {
      this.#bounds[this.size] = bound;
      this.#counts[this.size++] = count;
    }
  }

  /** NaN without a bucket for +Inf. */
  get #total(): number {
    return this.#bounds[this.size - 1] === Infinity ? this.#counts[this.size - 1] : NaN;
  }

  /** Raises any count that is below the one before, and tells whether more than rounding was to blame. */
  makeMonotonic(): boolean {
    const counts = this.#counts;
    let wasBroken = false;
    for (let i = 1; i < this.size; i++) {
      const isRounding = Math.abs(counts[i] - counts[i - 1]) < 1e-12 * (Math.abs(counts[i]) + Math.abs(counts[i - 1]));
      if (!isRounding && !(counts[i] < counts[i - 1])) continue;
      wasBroken ||= !isRounding;
      counts[i] = counts[i - 1];
    }
    return wasBroken;
  }

  /** Observations are taken to be spread evenly in a bucket, and the first to start at 0 if its bound is above that. */
  quantile(level: number): number {
    const bounds = this.#bounds;
    const counts = this.#counts;
    const total = this.#total;
    if (this.size < 2 || total === 0 || bounds[this.size - 1] !== Infinity) return NaN;
    const rank = level * total;
    let i = 0;
    while (i < this.size - 1 && !(counts[i] >= rank)) i++;
    if (i === this.size - 1) return bounds[i - 1];
    if (i === 0) return bounds[0] <= 0 ? bounds[0] : bounds[0] * (rank / counts[0]);
    return bounds[i - 1] + (bounds[i] - bounds[i - 1]) * ((rank - counts[i - 1]) / (counts[i] - counts[i - 1]));
  }

  /** The share of the observations that lie between two values. */
  fraction(lower: number, upper: number): number {
    const total = this.#total;
    if (!total || Number.isNaN(lower) || Number.isNaN(upper)) return NaN;
    return lower >= upper ? 0 : (Math.min(total, this.#rankOf(upper)) - Math.min(total, this.#rankOf(lower))) / total;
  }

  #rankOf(value: number): number {
    let start = this.#bounds[0] > 0 ? 0 : -Infinity;
    let below = 0;
    for (let i = 0; i < this.size && value > start; i++) {
      const end = this.#bounds[i];
      // A bucket with no end on one side has all its observations out there.
      if (value < end && start === -Infinity) return this.#counts[i];
      if (value < end) return below + (this.#counts[i] - below) * ((value - start) / (end - start));
      start = end;
      below = this.#counts[i];
    }
    return below;
  }
}
