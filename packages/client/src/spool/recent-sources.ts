import type { Source } from '@marquise/types';

/** Half a megabyte of references. During an outage, the records that follow go without. */
const MAX_SOURCES = 65_536;
const ENTRY_COST = 32;

/** The sources of the records that were written lately and are not read yet, by sequence number. */
export class RecentSources {
  readonly #bySequence = new Map<number, readonly Source[]>();
  #cost = 0;

  add(sequence: number, sources: readonly Source[]): void {
    if (this.#cost > MAX_SOURCES) return;
    this.#bySequence.set(sequence, sources);
    this.#cost += ENTRY_COST + sources.length;
  }

  /** Forgets them, and those of all earlier records. */
  take(sequence: number): readonly Source[] | undefined {
    const wanted = this.#bySequence.get(sequence);
    for (const [earlier, sources] of this.#bySequence) {
      if (earlier > sequence) break;
      this.#bySequence.delete(earlier);
      this.#cost -= ENTRY_COST + sources.length;
    }
    return wanted;
  }
}
