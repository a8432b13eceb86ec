import { Pacer } from '@marquise/types/internal';
import { inSteps } from './arrays.js';
import type { SeriesTable } from './series-table.js';

/** Later ids are looked at one by one. Up to this many, or a sixteenth of all, that is cheaper than a new build. */
const MAX_UNPOSTED = 2048;

/** For each symbol, the ids that have it, in ascending order. It covers the first `count` ids, and never changes. */
export class Postings {
  static readonly NONE = new Postings(0, new Uint32Array(1), new Uint32Array(0));

  private constructor(
    readonly count: number,
    private readonly starts: Uint32Array,
    private readonly ids: Uint32Array,
  ) {}

  /** A counting sort of the table's tags. */
  static async of({ count, tags, tagStarts, symbols }: SeriesTable): Promise<Postings> {
    const pacer = new Pacer();
    // Shifted by one, so that filling a list moves its entry from its start to the start of the next.
    const starts = new Uint32Array(symbols.count + 2);
    await inSteps(count, pacer, (start, end) => {
      for (let at = tagStarts[start]; at < tagStarts[end]; at++) starts[tags[at] + 2]++;
    });
    for (let i = 2; i < starts.length; i++) starts[i] += starts[i - 1];
    const ids = new Uint32Array(tagStarts[count]);
    await inSteps(count, pacer, (start, end) => {
      for (let id = start; id < end; id++) {
        for (let at = tagStarts[id]; at < tagStarts[id + 1]; at++) ids[starts[tags[at] + 1]++] = id;
      }
    });
    return new Postings(count, starts.subarray(0, -1), ids);
  }

  /** Whether it is still good for a table of this many ids. */
  covers(count: number): boolean {
    return count - this.count <= Math.max(MAX_UNPOSTED, count / 16);
  }

  /** Dead ids are among them. It shares the postings' memory. */
  idsOf(symbol: number): Uint32Array {
    const { starts, ids } = this;
    return symbol + 1 < starts.length ? ids.subarray(starts[symbol], starts[symbol + 1]) : ids.subarray(0, 0);
  }
}
