import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 5;

/**
 * Lets long answers share one slice of each turn of the event loop: `if (slices.isOver) await slices.next()`.
 * With a `Pacer` each, a hundred readers would take a hundred slices between two writes.
 */
export class Slices {
  #endMs = 0;
  #last = Promise.resolve();

  get isOver(): boolean {
    return performance.now() >= this.#endMs;
  }

  /** Those that wait get a turn each, in the order of their coming. */
  next(): Promise<void> {
    this.#last = this.#last.then(async () => {
      await nextTurn();
      this.#endMs = performance.now() + SLICE_MS;
    });
    return this.#last;
  }
}
