import { type Address, AddressMap, interpretSource, type Source, type Tags } from '@marquise/types';
import { addressHalves } from '@marquise/types/internal';

/** How many sources are indexed between two turns of the event loop. */
const SLICE = 1000;
const NONE: ReadonlySet<Source> = new Set();

/** The sources of one origin in memory, by address and by tag. */
export class OriginIndex {
  /** False for an address that was forgotten. A `Map` of a million bigints was measured at microseconds a look-up. */
  readonly #sources = new AddressMap<Source | false>();
  #size = 0;
  /** The place after that of the source last asked for. Collectors send their series in the same order every time. */
  #likely = 0;
  /** The sources that carry each tag. A vault that is only written to never needs it, so the first search builds it. */
  #postings: Map<string, Set<Source>> | undefined;
  #built: Promise<void> | undefined;

  get size(): number {
    return this.#size;
  }

  get(address: Address): Source | undefined {
    return this.#sources.get(...addressHalves(address)) || undefined;
  }

  /** What it has at the address of a source. */
  getLike(source: Source): Source | undefined {
    const all = this.#sources.values();
    const isLikely = this.#likely < all.length && all[this.#likely] === source;
    const place = isLikely ? this.#likely : this.#sources.indexOf(source.addressLow, source.addressHigh);
    this.#likely = place + 1;
    return (place >= 0 && all[place]) || undefined;
  }

  all(): Source[] {
    return this.#sources.values().filter((source) => source !== false);
  }

  put(source: Source): void {
    const old = this.getLike(source);
    if (old) this.#unpost(old);
    else this.#size++;
    this.#sources.set(source.addressLow, source.addressHigh, source);
    this.#post(source);
  }

  forget(address: Address): void {
    const old = this.get(address);
    if (!old) return;
    this.#unpost(old);
    this.#size--;
    this.#sources.set(old.addressLow, old.addressHigh, false);
  }

  /** Looks only at the sources of the rarest tag in `match`. */
  async find(match: Tags, pause: () => Promise<void>): Promise<Source[]> {
    const terms = termsOf(match);
    if (terms.length === 0) return this.all();
    this.#built ??= this.#build(pause);
    await this.#built;
    const [rarest, ...others] = terms.map((term) => this.#postings?.get(term) ?? NONE).sort((a, b) => a.size - b.size);
    return [...rarest].filter((source) => others.every((other) => other.has(source)));
  }

  /** Changes made during a pause post themselves, and posting twice is harmless. */
  async #build(pause: () => Promise<void>): Promise<void> {
    this.#postings = new Map();
    let posted = 0;
    for (const source of this.#sources.values()) {
      if (source) this.#post(source);
      if (++posted % SLICE === 0) await pause();
    }
  }

  #post(source: Source): void {
    if (!this.#postings) return;
    for (const term of termsOfSource(source))
      this.#postings.set(term, (this.#postings.get(term) ?? new Set()).add(source));
  }

  #unpost(source: Source): void {
    if (!this.#postings) return;
    for (const term of termsOfSource(source)) {
      const posting = this.#postings.get(term);
      if (posting?.delete(source) && posting.size === 0) this.#postings.delete(term);
    }
  }
}

/** The length keeps `a=bc` apart from `ab=c`. */
function termsOf(tags: Tags): string[] {
  return Object.entries(tags).map(([key, value]) => `${key.length}:${key}${value}`);
}

/** Not through `source.tags`, which would keep an object for every series. */
function termsOfSource(source: Source): string[] {
  return termsOf(interpretSource(source.address, source.dict).tags);
}
