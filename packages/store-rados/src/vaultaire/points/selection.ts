import { deduplicate } from '@marquise/columns';
import type { TimeRange } from '@marquise/types';
import type { Keep } from '@marquise/vault';

const MAX_POINTS = 2 ** 18;
const FIRST_POINTS = 64;
/** Columns have signed times. Less this, unsigned ones keep their order. */
const TIME_SHIFT = 2n ** 63n;

/**
 * Takes points in the order in which they arrived, and gives them in the order of their times. To stay within its
 * memory it may give up the far end of its range, which then needs another pass.
 */
export class Selection implements TimeRange {
  from: bigint;
  to: bigint;
  #times = new BigInt64Array(FIRST_POINTS);
  #words = new BigUint64Array(FIRST_POINTS);
  #length = 0;

  constructor(
    range: TimeRange,
    private readonly keep: Keep,
    private readonly descending: boolean,
  ) {
    this.from = range.from;
    this.to = range.to;
  }

  add(time: bigint, word: bigint): void {
    if (time < this.from || time > this.to) return;
    this.#times[this.#length] = time - TIME_SHIFT;
    this.#words[this.#length++] = word;
    if (this.#length === MAX_POINTS) this.#narrow();
    else if (this.#length === this.#times.length) this.#grow();
  }

  /** The points from `from` to `to`, each time once. */
  finish(): { times: BigUint64Array; words: BigUint64Array } {
    const { times: shifted, values: words } = this.#sorted();
    const times = new BigUint64Array(shifted.length);
    for (let index = 0; index < times.length; index++) times[index] = shifted[index] + TIME_SHIFT;
    return this.descending ? { times: times.reverse(), words: words.reverse() } : { times, words };
  }

  #sorted(): { times: BigInt64Array; values: BigUint64Array } {
    const [times, values] = [this.#times.subarray(0, this.#length), this.#words.subarray(0, this.#length)];
    return deduplicate<'word'>({ type: 'word', times, values }, this.keep);
  }

  #grow(): void {
    const [times, words] = [this.#times, this.#words];
    this.#times = new BigInt64Array(2 * times.length);
    this.#words = new BigUint64Array(2 * words.length);
    this.#times.set(times);
    this.#words.set(words);
  }

  #narrow(): void {
    const { times, values } = this.#sorted();
    this.#length = Math.min(times.length, MAX_POINTS / 2);
    const start = this.descending ? times.length - this.#length : 0;
    if (this.#length < times.length && this.descending) this.from = times[start] + TIME_SHIFT;
    else if (this.#length < times.length) this.to = times[this.#length - 1] + TIME_SHIFT;
    this.#times.set(times.subarray(start, start + this.#length));
    this.#words.set(values.subarray(start, start + this.#length));
  }
}
