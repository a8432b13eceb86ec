import type { Pacer } from '@marquise/types/internal';
import { withRoom } from '../../series/arrays.js';

/** No pass over a chunk holds the event loop for long, and no growth copies more than one. */
const CHUNK_VALUES = 65_536;

/** Numbers in no order, none of them NaN, of which one is picked by its rank. */
export class Bag {
  count = 0;
  readonly #chunks: Float64Array[] = [new Float64Array(4)];

  push(value: number): void {
    const at = this.count++ % CHUNK_VALUES;
    if (at === 0 && this.count > 1) this.#chunks.push(new Float64Array(CHUNK_VALUES));
    const last = this.#chunks.length - 1;
    if (at === this.#chunks[last].length) this.#chunks[last] = withRoom(this.#chunks[last], 2 * at);
    this.#chunks[last][at] = value;
  }

  at(index: number): number {
    return this.#chunks[Math.floor(index / CHUNK_VALUES)][index % CHUNK_VALUES];
  }

  /** The number that sorting would put at `rank`. It uses the bag up. */
  select(rank: number, pacer: Pacer): number | Promise<number> {
    return this.count <= CHUNK_VALUES ? quickselect(this.#chunks[0], this.count, rank) : this.#narrow(rank, pacer);
  }

  /** Calls back with each chunk and the count of its values. */
  async forEachChunk(pacer: Pacer, visit: (chunk: Float64Array, count: number) => void): Promise<void> {
    for (let left = this.count, i = 0; left > 0; left -= CHUNK_VALUES, i++) {
      visit(this.#chunks[i], Math.min(left, CHUNK_VALUES));
      if (pacer.isDue) await pacer.pause();
    }
  }

  /** Guesses two bounds from a sample, and keeps the part of the values in which the rank turns out to lie. */
  async #narrow(wanted: number, pacer: Pacer): Promise<number> {
    let rank = wanted;
    for (let margin = 64; this.count > CHUNK_VALUES; ) {
      const { count } = this;
      const sample = Float64Array.from({ length: 2048 }, () => this.at(Math.floor(Math.random() * count))).sort();
      const guess = Math.floor((rank / count) * sample.length);
      const [low, high] = [sample[Math.max(0, guess - margin)], sample[Math.min(sample.length - 1, guess + margin)]];
      let [below, above] = [0, 0];
      await this.forEachChunk(pacer, (chunk, length) => {
        let [lower, higher] = [0, 0];
        for (let i = 0; i < length; i++) {
          lower += Number(chunk[i] < low);
          higher += Number(chunk[i] > high);
        }
        below += lower;
        above += higher;
      });
      if (rank < below) await this.#keep((value) => value < low, pacer);
      else if (rank >= count - above) {
        rank -= count - above;
        await this.#keep((value) => value > high, pacer);
      } else if (low === high) return low;
      else {
        rank -= below;
        await this.#keep((value) => value >= low && value <= high, pacer);
      }
      // With few distinct values the bounds can take in all of them, which a single one cannot for ever.
      if (this.count === count) margin = 0;
    }
    return quickselect(this.#chunks[0], this.count, rank);
  }

  async #keep(isKept: (value: number) => boolean, pacer: Pacer): Promise<void> {
    const chunks = this.#chunks;
    let kept = 0;
    await this.forEachChunk(pacer, (chunk, length) => {
      for (let i = 0; i < length; i++) {
        if (isKept(chunk[i])) chunks[Math.floor(kept / CHUNK_VALUES)][kept++ % CHUNK_VALUES] = chunk[i];
      }
    });
    this.count = kept;
  }
}

/** Reorders the first `count` values until the one at `rank` is where sorting would put it. */
function quickselect(values: Float64Array, count: number, rank: number): number {
  for (let low = 0, high = count - 1; low < high; ) {
    const pivot = values[low + Math.floor(Math.random() * (high - low + 1))];
    let [left, right] = [low, high];
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const value = values[left];
      values[left++] = values[right];
      values[right--] = value;
    }
    if (rank <= right) high = right;
    else if (rank >= left) low = left;
    else break;
  }
  return values[rank];
}
