import type { ColumnType } from '@marquise/types';
import type { Pacer } from '@marquise/types/internal';
import { compareKeys } from '../../format/keys.js';
import { RowSlots } from './row-slots.js';

/** What a key costs beside its characters: the string, two map entries, and its place in the arrays. */
const KEY_OVERHEAD_BYTES = 130;

/**
 * Numbers the keys being written with slots, from 0 up, and remembers their types and their order.
 * It outlives a snapshot, since the same keys tend to be written again.
 */
export class KeyTable {
  readonly keys: string[] = [];
  /** By slot. Undefined until a write has set it, and again after a delete. */
  readonly types: (ColumnType | undefined)[] = [];
  readonly #slots = new Map<string, number>();
  readonly #rowSlots = new Map<string, RowSlots>();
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

  /** The slot of each row, whose ids come as pairs of halves. */
  slotsOfRows(prefix: string, ids: Int32Array): Int32Array {
    const rowSlots = this.#rowSlots.get(prefix) ?? new RowSlots(prefix, (key) => this.slotOf(key));
    this.#rowSlots.set(prefix, rowSlots);
    const slots = new Int32Array(ids.length / 2);
    rowSlots.find(ids, slots);
    return slots;
  }

  /** Every slot, in the order of the keys. Only keys that are new since the last call need sorting. */
  async sortedSlots(pacer: Pacer): Promise<readonly number[]> {
    const known = this.#sorted;
    if (known.length === this.keys.length) return known;
    const byKey = (a: number, b: number): number => compareKeys(this.keys[a], this.keys[b]);
    this.#sorted = await pacer.merge(known, await this.#sortFrom(known.length, pacer), byKey);
    return this.#sorted;
  }

  forgetTypes(keys: readonly string[]): void {
    for (const key of keys) {
      const slot = this.find(key);
      if (slot !== undefined) this.types[slot] = undefined;
    }
  }

  /** Fetching keys from all over the heap was measured as most of a sort, so a number for each settles what it can. */
  async #sortFrom(firstSlot: number, pacer: Pacer): Promise<number[]> {
    const keys = this.keys.slice(firstSlot);
    let shared = keys[0];
    await pacer.forEach(keys, (key) => {
      if (!key.startsWith(shared)) shared = shared.slice(0, sharedLength(key, shared));
    });
    const ranks = new Float64Array(keys.length);
    let count = 0;
    const places = await pacer.map(keys, (key) => {
      ranks[count] = rankOf(key, shared.length);
      return count++;
    });
    const sorted = await pacer.sort(places, (a, b) => ranks[a] - ranks[b] || compareKeys(keys[a], keys[b]));
    return sorted.map((place) => firstSlot + place);
  }
}

function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** Six bytes of a key as one number, with zeros past its end. */
function rankOf(key: string, start: number): number {
  let rank = 0;
  for (let at = start; at < start + 6; at++) rank = 256 * rank + (at < key.length ? key.charCodeAt(at) : 0);
  return rank;
}
