import { AddressMap, type ColumnType } from '@marquise/types';
import type { Pacer } from '../pacer.js';
import { mergeInSlices, sortInSlices } from '../sorting.js';

/** What a key costs beside its characters: the string, two map entries, and its place in the arrays. */
const KEY_OVERHEAD_BYTES = 130;
const HEX_DIGITS = Buffer.from('0123456789abcdef');

/**
 * Numbers the keys being written with slots, from 0 up, and remembers their types and their order.
 * It outlives a snapshot, since the same keys tend to be written again.
 */
export class KeyTable {
  readonly keys: string[] = [];
  /** By slot. Undefined until a write has settled it, and again after a delete. */
  readonly types: (ColumnType | undefined)[] = [];
  readonly #slots = new Map<string, number>();
  readonly #slotsById = new Map<string, AddressMap<number>>();
  #sorted: number[] = [];
  #sizeBytes = 0;

  get sizeBytes(): number {
    return this.#sizeBytes;
  }

  find(key: string): number | undefined {
    return this.#slots.get(key);
  }

  slotOf(key: string): number {
    let slot = this.#slots.get(key);
    if (slot === undefined) {
      slot = this.keys.push(key) - 1;
      this.types.push(undefined);
      this.#slots.set(key, slot);
      this.#sizeBytes += key.length + KEY_OVERHEAD_BYTES;
    }
    return slot;
  }

  /** The slot of each row, whose ids come as pairs of halves. Only a new id has its key spelled out. */
  slotsOfRows(prefix: string, ids: Int32Array): Int32Array {
    let table = this.#slotsById.get(prefix);
    if (!table) {
      table = new AddressMap();
      this.#slotsById.set(prefix, table);
    }
    const spelling = Buffer.from(prefix.padEnd(prefix.length + 16), 'latin1');
    const slots = new Int32Array(ids.length / 2);
    for (let row = 0; row < slots.length; row++) {
      const low = ids[2 * row];
      const high = ids[2 * row + 1];
      let slot = table.get(low, high);
      if (slot === undefined) {
        writeHex(high, spelling, prefix.length);
        writeHex(low, spelling, prefix.length + 8);
        slot = this.slotOf(spelling.toString('latin1'));
        table.set(low, high, slot);
      }
      slots[row] = slot;
    }
    return slots;
  }

  /** Every slot, in the order of the keys. Only keys that are new since the last call need sorting. */
  async sortedSlots(pacer: Pacer): Promise<readonly number[]> {
    const known = this.#sorted;
    if (known.length === this.keys.length) return known;
    const keyOf = (slot: number): string => this.keys[slot];
    const added = Array.from({ length: this.keys.length - known.length }, (_, i) => known.length + i);
    this.#sorted = await mergeInSlices(known, await sortInSlices(added, keyOf, pacer), keyOf, pacer);
    return this.#sorted;
  }

  forgetTypes(keys: readonly string[]): void {
    for (const key of keys) {
      const slot = this.find(key);
      if (slot !== undefined) this.types[slot] = undefined;
    }
  }
}

function writeHex(word: number, into: Buffer, offset: number): void {
  for (let digit = 0; digit < 8; digit++) into[offset + digit] = HEX_DIGITS[(word >>> (28 - 4 * digit)) & 15];
}
