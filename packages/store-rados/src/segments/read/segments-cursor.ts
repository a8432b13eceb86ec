import { type AddressCursor, Run } from '@marquise/columns/internal';
import type { Keep } from '@marquise/vault';
import { type FilePart, PartsCursor } from '@marquise/vault/internal';
import type { Position } from './read-ahead.js';
import type { Reading, ShardRead } from './reading.js';

/**
 * The points of one address in the segments of one shard after another. When a page is missing or a segment has been
 * replaced, it starts again after the last point that it has shown.
 */
export class SegmentsCursor implements AddressCursor, Position {
  run = new Run();
  parts: readonly FilePart[] = [];
  low = 0;
  high = 0;
  from = 0.5;
  to = 0.5;
  readonly #merged: PartsCursor;
  #shards: readonly ShardRead[] = [];
  #at = 0;
  #isStarted = false;
  /** The era of the last point shown, or -1, and its offset. */
  #lastEra = -1;
  #lastTime = 0.5;

  constructor(
    private readonly reading: Reading,
    keep: Keep,
  ) {
    this.#merged = new PartsCursor({ descending: reading.request.descending, onLoss: reading.onLoss }, keep);
  }

  /** Whether only one segment has the address. */
  get isAlone(): boolean {
    return this.#merged.isAlone;
  }

  open(low: number, high: number): void {
    this.low = low;
    this.high = high;
    this.#lastEra = -1;
    this.#rewind();
  }

  next(): boolean | Promise<boolean> {
    return this.reading.run(this.#step, this);
  }

  close(): void {}

  readonly #step = (): boolean => {
    if (this.#shards !== this.reading.shards) this.#rewind();
    for (; this.#at < this.#shards.length; this.#at++) {
      const wasStarted = this.#isStarted;
      // A miss leaves the merge half done.
      this.#isStarted = false;
      if (!(wasStarted ? this.#merged.next() : this.#start(this.#shards[this.#at]))) continue;
      const { run } = this.#merged;
      this.run = run;
      this.#isStarted = true;
      this.#lastEra = run.era;
      this.#lastTime = run.timeAt(this.reading.request.descending ? run.start : run.end - 1);
      this.#narrow(run.era);
      return true;
    }
    return false;
  };

  #start(shard: ShardRead): boolean {
    const { era, low, high } = shard.window;
    this.from = Math.max(low, this.reading.span.lowIn(era));
    this.to = Math.min(high, this.reading.span.highIn(era));
    if (this.#lastEra >= 0) this.#narrow(era);
    if (this.from > this.to) return false;
    this.parts = this.reading.partsOf(shard);
    return this.#merged.start(this.parts, era, this.low, this.high, this.from, this.to);
  }

  /** Leaves out of an era's times those that have been passed. */
  #narrow(era: number): void {
    const { descending } = this.reading.request;
    if (era !== this.#lastEra) {
      if (descending ? era > this.#lastEra : era < this.#lastEra) this.to = -1;
    } else if (descending) this.to = Math.min(this.to, this.#lastTime - 1);
    else this.from = Math.max(this.from, this.#lastTime + 1);
  }

  #rewind(): void {
    this.#shards = this.reading.shards;
    this.#at = 0;
    this.#isStarted = false;
  }
}
