import type { Source } from '@marquise/types';
import { InternTable, NOTES } from '../line/intern-table.js';
import type { Text } from '../line/text.js';

/** The notes of an entry: the index of its source, and the entry that last came after it. */
const [SOURCE, NEXT] = [NOTES, NOTES + 1];
const SOURCE_OVERHEAD_BYTES = 130;
/** A full cache starts afresh once it has missed this many times for each of its entries. */
const MISSES_PER_ENTRY = 8;

/**
 * The sources of series, by the bytes of their labels as they are sent. Senders repeat their series in one order, so
 * the usual look-up is one comparison with the series that came next last time.
 */
export class LabelCache {
  #table = new InternTable();
  #sources: Source[] = [];
  #sourceBytes = 0;
  #missesWhenFull = 0;
  #last = 0;

  constructor(private readonly maxBytes = 256 * 2 ** 20) {}

  /** The length of the labels that are expected next, if the bytes from `start` to `end` begin with them, or 0. */
  expectedLength(text: Text, start: number, end: number): number {
    const table = this.#table;
    const next = table.words[this.#last + NEXT];
    const length = table.lengthOf(next);
    return next !== 0 && length <= end - start && table.isAt(next, text, start) ? length : 0;
  }

  /** The source of the expected labels. */
  takeExpected(): Source {
    const { words } = this.#table;
    this.#last = words[this.#last + NEXT];
    return this.#sources[words[this.#last + SOURCE]];
  }

  find(text: Text, start: number, end: number): Source | undefined {
    const entry = this.#table.find(0, text, start, end);
    if (entry === 0) return undefined;
    this.#table.words[this.#last + NEXT] = entry;
    return this.takeExpected();
  }

  add(text: Text, start: number, end: number, source: Source): void {
    if (this.#table.sizeBytes + this.#sourceBytes > this.maxBytes) {
      // Starting afresh at once would never give a hit, with more series than fit and each in its turn.
      if (++this.#missesWhenFull < MISSES_PER_ENTRY * this.#sources.length) return;
      this.#table = new InternTable();
      this.#sources = [];
      this.#sourceBytes = this.#missesWhenFull = this.#last = 0;
    }
    const entry = this.#table.add(0, text, start, end);
    const { words } = this.#table;
    words[entry + SOURCE] = this.#sources.push(source) - 1;
    words[this.#last + NEXT] = entry;
    this.#last = entry;
    this.#sourceBytes += SOURCE_OVERHEAD_BYTES + source.dictText.length;
  }
}
