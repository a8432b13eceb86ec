import { STALE_HIGH, STALE_LOW } from '@marquise/types/internal';
import type { AddressCursor, Cursor } from '../scan/cursor.js';
import type { Run } from '../scan/run.js';

/** The points of one source, without the markers by which Prometheus says that a series has ended. Those are PromQL's. */
export class SourceCursor implements Cursor {
  #isFloat = false;
  /** What is left of a run that has markers. */
  #start = 0;
  #end = 0;

  constructor(
    private readonly cursor: AddressCursor,
    private readonly descending: boolean,
  ) {}

  get run(): Run {
    return this.cursor.run;
  }

  open(low: number, high: number, isFloat: boolean): void {
    this.cursor.open(low, high);
    this.#isFloat = isFloat;
    this.#start = this.#end = 0;
  }

  next(): boolean | Promise<boolean> {
    if (!this.#isFloat) return this.cursor.next();
    while (!this.#showStretch()) {
      const hasMore = this.cursor.next();
      if (typeof hasMore !== 'boolean') return hasMore.then((has) => has && (this.#take() || this.next()));
      if (!hasMore) return false;
      if (this.#take()) return true;
    }
    return true;
  }

  close(): void | Promise<void> {
    return this.cursor.close();
  }

  /** True if the new run is known to have no marker: a block that has a summary has no NaN. */
  #take(): boolean {
    const { run } = this.cursor;
    if (run.block?.summaryOf('float')) return true;
    this.#start = run.start;
    this.#end = run.end;
    return false;
  }

  /** Narrows the run to its next stretch without markers, if it has one. */
  #showStretch(): boolean {
    if (this.#start === this.#end) return false;
    const { run } = this.cursor;
    const { halves } = run.payloads();
    const isMarker = (index: number): boolean =>
      halves[2 * index + 1] === STALE_HIGH && halves[2 * index] === STALE_LOW;
    let [start, end] = [this.#start, this.#end];
    if (this.descending) {
      while (end > this.#start && isMarker(end - 1)) end--;
      for (start = end; start > this.#start && !isMarker(start - 1); ) start--;
      this.#end = start;
    } else {
      while (start < this.#end && isMarker(start)) start++;
      for (end = start; end < this.#end && !isMarker(end); ) end++;
      this.#start = end;
    }
    run.start = start;
    run.end = end;
    return start < end;
  }
}
