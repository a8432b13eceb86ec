import { interpolate } from './quantile.js';

const MAX_SIZE = 12;

/**
 * A quantile such as p99 needs only the few greatest values of a window, and p1 the few least. While none of those has
 * left the window, only what has entered it is looked at.
 */
export class SlidingTail {
  /** The indexes of the values nearest to one end of the order, the outermost first. */
  readonly #indexes: number[] = [];
  #size = 0;
  #sign = 0;
  /** Where the last window ended, or 0 if nothing is known of it. */
  #to = 0;

  /** Undefined if the rank is not near an end, or if there is a NaN. */
  quantile(values: Float64Array, from: number, to: number, level: number): number | undefined {
    const count = to - from;
    const rank = level * (count - 1);
    const n = Math.floor(rank);
    const sign = level < 0.5 ? -1 : 1;
    const size = sign > 0 ? count - n : Math.min(n + 2, count);
    if (!(level >= 0 && level <= 1 && size <= MAX_SIZE && this.#moveTo(values, from, to, size, sign))) return undefined;
    const indexes = this.#indexes;
    if (sign < 0) return interpolate(values[indexes[n]], values[indexes[size - 1]], rank);
    return interpolate(values[indexes[size - 1]], values[indexes[Math.max(0, size - 2)]], rank);
  }

  #moveTo(values: Float64Array, from: number, to: number, size: number, sign: number): boolean {
    const indexes = this.#indexes;
    let holds = this.#to > from && size === this.#size && sign === this.#sign;
    for (let i = 0; holds && i < size; i++) holds = indexes[i] >= from;
    const first = holds ? this.#to : from;
    this.#size = size;
    this.#sign = sign;
    this.#to = 0;
    let filled = holds ? size : 0;
    // NaN stands for a tail that has room. Going backwards keeps the later of equal values, which stays longer.
    let least = holds ? sign * values[indexes[size - 1]] : NaN;
    for (let i = to - 1; i >= first; i--) {
      const value = sign * values[i];
      if (value <= least) continue;
      if (Number.isNaN(value)) return false;
      let at = filled < size ? filled++ : size - 1;
      for (; at > 0 && sign * values[indexes[at - 1]] < value; at--) indexes[at] = indexes[at - 1];
      indexes[at] = i;
      if (filled === size) least = sign * values[indexes[size - 1]];
    }
    this.#to = to;
    return true;
  }
}
