import { AddressMap } from '@marquise/types';

const HEX_DIGITS = Buffer.from('0123456789abcdef');
const ENTRY_WORDS = 3;

/** The slots of the ids that share a prefix. Only a new id has its key spelled out. */
export class RowSlots {
  /** For each id, in order of first sight: its low half, its high half and its slot. */
  #entries = new Int32Array(16 * ENTRY_WORDS);
  #end = 0;
  readonly #entryOfId = new AddressMap<number>();
  readonly #spelling: Buffer;

  constructor(
    prefix: string,
    private readonly slotOf: (key: string) => number,
  ) {
    this.#spelling = Buffer.from(prefix.padEnd(prefix.length + 16), 'latin1');
  }

  /** Fills in the slot of each id. The ids come as pairs of halves. */
  find(ids: Int32Array, slots: Int32Array): void {
    let entries = this.#entries;
    let entry = this.#end;
    for (let row = 0; row < slots.length; row++, entry += ENTRY_WORDS) {
      const low = ids[2 * row];
      const high = ids[2 * row + 1];
      // Collectors send their series in the same order every time, and then the hash table is not needed.
      if (entry >= this.#end || entries[entry] !== low || entries[entry + 1] !== high) {
        entry = this.#entryOfId.get(low, high) ?? this.#add(low, high);
        entries = this.#entries;
      }
      slots[row] = entries[entry + 2];
    }
  }

  #add(low: number, high: number): number {
    const entry = this.#end;
    if (entry === this.#entries.length) {
      const grown = new Int32Array(2 * entry);
      grown.set(this.#entries);
      this.#entries = grown;
    }
    const spelling = this.#spelling;
    writeHex(high, spelling, spelling.length - 16);
    writeHex(low, spelling, spelling.length - 8);
    this.#entries[entry] = low;
    this.#entries[entry + 1] = high;
    this.#entries[entry + 2] = this.slotOf(spelling.toString('latin1'));
    this.#entryOfId.set(low, high, entry);
    this.#end += ENTRY_WORDS;
    return entry;
  }
}

function writeHex(word: number, into: Buffer, offset: number): void {
  for (let digit = 0; digit < 8; digit++) into[offset + digit] = HEX_DIGITS[(word >>> (28 - 4 * digit)) & 15];
}
