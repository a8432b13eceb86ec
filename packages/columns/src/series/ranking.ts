import { Pacer } from '@marquise/types/internal';
import { idRange, inSteps, sortIds } from './arrays.js';

/** Ids from 0 up in some order. Neither array ever changes. */
export interface Order {
  /** The ids, from the first to the last. */
  readonly ids: Uint32Array;
  /** For each id, its place in `ids`. */
  readonly ranks: Uint32Array;
}

/** The order of a list that only grows. Each item is sorted once, so that sorting a selection compares no text. */
export class Ranking {
  order: Order;

  /** @param sortedCount How many of the first items are known to be in order already. */
  constructor(sortedCount = 0) {
    const ids = idRange(0, sortedCount);
    this.order = { ids, ranks: ids };
  }

  /**
   * Takes in the items up to `count`. Calls must not overlap.
   * @param presort Puts the new ids roughly in order, and keeps the order of those that compare as equal.
   */
  async extend(
    count: number,
    compare: (a: number, b: number) => number,
    presort?: (ids: Uint32Array, pacer: Pacer) => Promise<Uint32Array>,
  ): Promise<void> {
    const old = this.order.ids;
    if (count <= old.length) return;
    const pacer = new Pacer();
    const unsorted = idRange(old.length, count);
    const fresh = await sortIds(presort ? await presort(unsorted, pacer) : unsorted, compare, pacer);
    const ids = new Uint32Array(count);
    let taken = 0;
    for (let i = 0; i < fresh.length; i++) {
      const end = placeOf(fresh[i], old, taken, compare);
      for (; taken < end; taken++) ids[taken + i] = old[taken];
      ids[taken + i] = fresh[i];
      if (i % 512 === 511 && pacer.isDue) await pacer.pause();
    }
    ids.set(old.subarray(taken), taken + fresh.length);
    const ranks = new Uint32Array(count);
    await inSteps(count, pacer, (start, end) => {
      for (let rank = start; rank < end; rank++) ranks[ids[rank]] = rank;
    });
    this.order = { ids, ranks };
  }
}

/** Where an id belongs in `sorted`, from `start` on. It gallops, since that is near when many ids are new. */
function placeOf(id: number, sorted: Uint32Array, start: number, compare: (a: number, b: number) => number): number {
  let low = start;
  let high = start;
  for (let step = 1; high < sorted.length && compare(sorted[high], id) <= 0; step *= 2) {
    low = high + 1;
    high = Math.min(sorted.length, high + step);
  }
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compare(sorted[middle], id) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}
