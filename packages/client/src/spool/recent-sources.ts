import type { Source } from '@marquise/types';

/** During an outage, the records that follow go without. */
const MAX_BYTES = 4 * 2 ** 20;
const ENTRY_BYTES = 256;
const REFERENCE_BYTES = 8;
/** A source that is new to its segment may be one that nothing else keeps alive. */
const SOURCE_BYTES = 150;

/** The sources of the records that were written lately and are not read yet, by sequence number. */
export class RecentSources {
  readonly #bySequence = new Map<number, { sources: readonly Source[]; bytes: number }>();
  #bytes = 0;

  /** False if there is no room. `freshBytes` is the size of the `freshCount` sources that the record lists. */
  add(sequence: number, sources: readonly Source[], freshCount: number, freshBytes: number): boolean {
    if (this.#bytes > MAX_BYTES) return false;
    const bytes = ENTRY_BYTES + REFERENCE_BYTES * sources.length + SOURCE_BYTES * freshCount + freshBytes;
    this.#bySequence.set(sequence, { sources, bytes });
    this.#bytes += bytes;
    return true;
  }

  /** Forgets them, and those of all earlier records. */
  take(sequence: number): readonly Source[] | undefined {
    const wanted = this.#bySequence.get(sequence);
    for (const [earlier, { bytes }] of this.#bySequence) {
      if (earlier > sequence) break;
      this.#bySequence.delete(earlier);
      this.#bytes -= bytes;
    }
    return wanted?.sources;
  }
}
