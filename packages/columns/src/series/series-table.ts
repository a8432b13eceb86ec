import { KINDS, type Kind, type Source, type Tags } from '@marquise/types';
import { addressOfHalves, dictTextOf, type Pair, SerialQueue, SourceAccess } from '@marquise/types/internal';
import { AddressTable } from './address-table.js';
import { withRoom } from './arrays.js';
import { ESCAPED, FOREIGN, joinDict, KIND_BITS, kindOf, splitDict, TRAIT_BITS, VERBATIM } from './dicts.js';
import { Postings } from './postings.js';
import { type Order, Ranking } from './ranking.js';
import { Symbols } from './symbols.js';
import { byTags, presortByTags } from './tag-order.js';

/** Beside the traits of a dict: the address has no dict any more, or has another under a later id. */
export const DEAD = 0x80;
const [FLOAT, COUNTER] = [KINDS.indexOf('float'), KINDS.indexOf('counter')];
const HIDDEN_PAIRS = KINDS.map((kind) => dictTextOf([], kind));
/** No tag's key can be this, since it is half a surrogate pair. */
export const EXTRA_KEY = '\ud800';

let lastSerial = 0;

/**
 * The sources of one origin, in typed arrays, with no object for any of them. Each has a dense id. The table only
 * grows, and an id never changes its meaning, so a query can go on using it while writers add to it.
 */
export class SeriesTable {
  readonly symbols = new Symbols();
  readonly addresses: AddressTable;
  /** By id: the traits of its dict and `DEAD`; and 1 + the symbol of its extra, or 0. */
  traits: Uint8Array;
  extras: Uint32Array;
  /** The tags of an id are the symbols in `tags` from `tagStarts[id]` up to `tagStarts[id + 1]`, by key. */
  tagStarts: Uint32Array;
  tags: Uint32Array;
  liveCount = 0;
  /** The same, with all the writers of one counter as one. */
  seriesCount = 0;
  readonly #serial = ++lastSerial;
  /** Counters by a hash of their tags, and how many live writers each has. */
  readonly #counters = new AddressTable();
  #writerCounts = new Uint32Array(4);
  /** The tags of the last `put`, and where in `tags` their symbols are. */
  #lastPut = { tags: [] as readonly Pair[], start: 0 };
  #symbolRanking = new Ranking();
  #ranking = new Ranking();
  #postings = Postings.NONE;
  readonly #sorts = new SerialQueue();
  readonly #postingBuilds = new SerialQueue();

  constructor(expected = { sources: 4, tags: 16 }) {
    this.addresses = new AddressTable(expected.sources);
    this.traits = new Uint8Array(expected.sources);
    this.extras = new Uint32Array(expected.sources);
    this.tagStarts = new Uint32Array(expected.sources + 1);
    this.tags = new Uint32Array(expected.tags);
  }

  /** How many ids there are, dead ones included. */
  get count(): number {
    return this.addresses.count;
  }

  /** The live id of an address, or -1. */
  find(low: number, high: number): number {
    const id = this.addresses.find(low, high);
    return id >= 0 && this.isLive(id) ? id : -1;
  }

  isLive(id: number): boolean {
    return (this.traits[id] & DEAD) === 0;
  }

  isForeign(id: number): boolean {
    return (this.traits[id] & FOREIGN) !== 0;
  }

  /** Counters are, and floats that name their writer, which hold fractions. */
  isIncrements(id: number): boolean {
    const kind = this.traits[id] & (KIND_BITS | FOREIGN);
    return kind === COUNTER || (kind === FLOAT && this.extras[id] > 0 && !(this.traits[id] & VERBATIM));
  }

  kindOf(id: number): Kind {
    return kindOf(this.traits[id]);
  }

  /** The index of that in `KINDS`. */
  kindIndexOf(id: number): number {
    return this.traits[id] & KIND_BITS;
  }

  /** The live id that has just this dict at this address, or -1. */
  idOf(source: Source): number {
    // Senders use their sources again and again, and then nothing is looked up or compared.
    const noted = SourceAccess.noteOf(source, this.#serial);
    if (noted >= 0 && this.isLive(noted)) return noted;
    const id = this.find(source.addressLow, source.addressHigh);
    if (id < 0 || !this.#hasDict(id, source.dictText)) return -1;
    SourceAccess.note(source, this.#serial, id);
    return id;
  }

  /** Gives an address this dict, under a new id. */
  put(source: Source): number {
    const { tags, traits, extra } = splitDict(source);
    const start = this.reserveTags(tags.length);
    const last = this.#lastPut;
    for (let i = 0; i < tags.length; i++) {
      const isAsLast = i < last.tags.length && tags[i] === last.tags[i];
      this.tags[start + i] = isAsLast ? this.tags[last.start + i] : this.symbols.intern(tags[i][0], tags[i][1]);
    }
    this.#lastPut = { tags, start };
    const extraSymbol = extra === undefined ? 0 : 1 + this.symbols.intern(EXTRA_KEY, extra);
    const id = this.append(source.addressLow, source.addressHigh, traits, tags.length, extraSymbol);
    SourceAccess.note(source, this.#serial, id);
    return id;
  }

  /** Makes room for the tags of the next id, and says where in `tags` they go. */
  reserveTags(tagCount: number): number {
    const start = this.tagStarts[this.count];
    this.tags = withRoom(this.tags, start + tagCount);
    return start;
  }

  /** Adds an id whose tags are in place already. */
  append(low: number, high: number, traits: number, tagCount: number, extra: number): number {
    this.forget(low, high);
    const id = this.addresses.add(low, high);
    this.traits = withRoom(this.traits, id + 1);
    this.extras = withRoom(this.extras, id + 1);
    this.tagStarts = withRoom(this.tagStarts, id + 2);
    this.traits[id] = traits & TRAIT_BITS;
    this.extras[id] = extra;
    this.tagStarts[id + 1] = this.tagStarts[id] + tagCount;
    this.#tally(id, 1);
    return id;
  }

  forget(low: number, high: number): void {
    const id = this.find(low, high);
    if (id < 0) return;
    this.#tally(id, -1);
    this.traits[id] |= DEAD;
  }

  /** Says that all symbols and ids so far were added in their order. */
  markSorted(): void {
    this.#symbolRanking = new Ranking(this.symbols.count);
    this.#ranking = new Ranking(this.count);
  }

  /** Whether this is one more writer of a counter that has some. */
  isFurtherWriter(source: Source): boolean {
    const { tags, traits } = splitDict(source);
    if (traits !== COUNTER) return false;
    const symbols = Uint32Array.from(tags, ([key, value]) => this.symbols.findKey(key)?.symbols.get(value) ?? -1);
    const counter = this.#counters.find(...hashOf(symbols, 0, symbols.length));
    return counter >= 0 && this.#writerCounts[counter] > 0;
  }

  /** The halves of the addresses of these ids. */
  addressesOf(ids: Uint32Array): Int32Array {
    const { halves } = this.addresses;
    return new Int32Array(2 * ids.length).map((_, at) => halves[2 * ids[at >>> 1] + (at & 1)]);
  }

  sourceOf(id: number): Source {
    const { halves } = this.addresses;
    return SourceAccess.ofText(addressOfHalves(halves[2 * id], halves[2 * id + 1]), this.#dictTextOf(id));
  }

  /** With `keyIds`, only the tags of those keys. */
  tagsOf(id: number, keyIds?: readonly number[]): Tags {
    const { symbols } = this;
    const tags: Record<string, string> = {};
    for (let at = this.tagStarts[id]; at < this.tagStarts[id + 1]; at++) {
      const symbol = this.tags[at];
      const key = symbols.keyOf(symbol);
      if (keyIds && !keyIds.includes(key.id)) continue;
      const value = symbols.values[symbol];
      if (key.name !== '__proto__') tags[key.name] = value;
      else Object.defineProperty(tags, key.name, { value, enumerable: true });
    }
    return Object.freeze(tags);
  }

  /** The symbol that an id has for a key, or -1. */
  symbolOf(id: number, keyId: number): number {
    const { tags } = this;
    const { keyIds } = this.symbols;
    for (let at = this.tagStarts[id], end = this.tagStarts[id + 1]; at < end; at++) {
      if (keyIds[tags[at]] === keyId) return tags[at];
    }
    return -1;
  }

  haveSameTags(a: number, b: number): boolean {
    const { tags, tagStarts } = this;
    let [atA, atB] = [tagStarts[a + 1], tagStarts[b + 1]];
    if (atA - tagStarts[a] !== atB - tagStarts[b]) return false;
    // Neighbours in the order differ near their ends.
    while (atA > tagStarts[a]) if (tags[--atA] !== tags[--atB]) return false;
    return true;
  }

  /** The order of at least the first `count` ids: as `showTags` orders their tags, and then by kind. */
  async order(count = this.count): Promise<Order> {
    if (this.#ranking.order.ids.length < count) await this.#sorts.run(() => this.#sort(count));
    return this.#ranking.order;
  }

  /** The order of the symbols. It covers those of all ids that `order` has covered. */
  get symbolOrder(): Order {
    return this.#symbolRanking.order;
  }

  /** Postings for all but a few of the latest ids. */
  async postings(): Promise<Postings> {
    if (this.#postings.covers(this.count)) return this.#postings;
    return this.#postingBuilds.run(async () => {
      if (!this.#postings.covers(this.count)) this.#postings = await Postings.of(this);
      return this.#postings;
    });
  }

  async #sort(leastCount: number): Promise<void> {
    if (this.#ranking.order.ids.length >= leastCount) return;
    const { count } = this;
    await this.#symbolRanking.extend(this.symbols.count, this.symbols.compare);
    const { ranks } = this.#symbolRanking.order;
    await this.#ranking.extend(count, byTags(this, ranks), (ids, pacer) => presortByTags(this, ranks, ids, pacer));
  }

  #tally(id: number, change: 1 | -1): void {
    const [start, end] = [this.tagStarts[id], this.tagStarts[id + 1]];
    const { uses } = this.symbols;
    for (let at = start; at < end; at++) uses[this.tags[at]] += change;
    this.liveCount += change;
    if (this.traits[id] === COUNTER) {
      const hash = hashOf(this.tags, start, end);
      let counter = this.#counters.find(...hash);
      if (counter < 0) counter = this.#counters.add(...hash);
      this.#writerCounts = withRoom(this.#writerCounts, counter + 1);
      const before = this.#writerCounts[counter];
      this.#writerCounts[counter] += change;
      if (Math.min(before, before + change) > 0) return;
    }
    this.seriesCount += change;
  }

  /** Every batch from the network brings its dicts anew, so the usual ones are compared without building a text. */
  #hasDict(id: number, text: string): boolean {
    if (this.traits[id] & (FOREIGN | VERBATIM | ESCAPED)) return this.#dictTextOf(id) === text;
    const { symbols, tags } = this;
    const writer = this.extras[id] > 0 ? `_writer:${symbols.values[this.extras[id] - 1]},` : '';
    const hidden = HIDDEN_PAIRS[this.traits[id]] + writer;
    let position = 0;
    let isHiddenSeen = false;
    for (let at = this.tagStarts[id]; ; at++) {
      if (!isHiddenSeen && text.startsWith(hidden, position)) {
        isHiddenSeen = true;
        position += hidden.length;
      }
      if (at === this.tagStarts[id + 1]) break;
      const { name } = symbols.keyOf(tags[at]);
      const value = symbols.values[tags[at]];
      const colon = position + name.length;
      const comma = colon + 1 + value.length;
      const isSame =
        text[colon] === ':' &&
        text[comma] === ',' &&
        text.startsWith(name, position) &&
        text.startsWith(value, colon + 1);
      if (!isSame) return this.#dictTextOf(id) === text;
      position = comma + 1;
    }
    return isHiddenSeen && position === text.length;
  }

  #dictTextOf(id: number): string {
    const { symbols } = this;
    const traits = this.traits[id];
    const tags: Pair[] = [];
    for (let at = this.tagStarts[id]; at < this.tagStarts[id + 1] && !(traits & VERBATIM); at++) {
      tags.push([symbols.keyOf(this.tags[at]).name, symbols.values[this.tags[at]]]);
    }
    return joinDict({ tags, traits, extra: this.extras[id] > 0 ? symbols.values[this.extras[id] - 1] : undefined });
  }
}

/** 64 bits. Two counters that shared them would only be counted as one. */
function hashOf(symbols: Uint32Array, start: number, end: number): [low: number, high: number] {
  let [low, high] = [1, 2];
  for (let at = start; at < end; at++) {
    low = Math.imul(low ^ (low >>> 15) ^ symbols[at], 0x9e3779b1);
    high = Math.imul((high ^ (high >>> 13)) + symbols[at] + low, 0x85ebca6b);
  }
  return [low, high];
}
