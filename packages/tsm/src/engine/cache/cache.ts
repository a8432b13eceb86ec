import { deduplicate, exclude, type Keep } from '@marquise/columns';
import type { Column, ColumnType, TimeRange } from '@marquise/types';
import type { Pacer } from '@marquise/types/internal';
import { asBuffer, halvesOf } from '@marquise/types/internal';
import { cutIntoBlocks } from '../merge.js';
import { deduplicateInSlices, STEP_POINTS } from '../sorting.js';
import { Chains } from './chains.js';
import type { KeyTable } from './key-table.js';

/** The header of a string, and its place in the list. */
const STRING_OVERHEAD_BYTES = 32;

/**
 * The points that are in the log and not yet in a file. Each value takes 64 bits: a boolean is 0 or 1, and a string
 * is its place in a list.
 */
export class Cache {
  readonly #chains = new Chains();
  /** By slot. The table's type may already be that of a later cache. */
  readonly #types: (ColumnType | undefined)[] = [];
  /** One character for each byte: half the cost of a small array, and no reader can alter it. */
  readonly #strings: string[] = [];
  readonly #inheritedKeyBytes: number;
  #stringBytes = 0;

  constructor(
    readonly table: KeyTable,
    readonly keep: Keep,
  ) {
    this.#inheritedKeyBytes = table.sizeBytes;
  }

  get pointBytes(): number {
    return this.#chains.sizeBytes + this.#stringBytes;
  }

  /** The memory of the keys that joined the table since this cache began. */
  get newKeyBytes(): number {
    return this.table.sizeBytes - this.#inheritedKeyBytes;
  }

  get sizeBytes(): number {
    return this.pointBytes + this.newKeyBytes;
  }

  /** How many keys have points. */
  get keyCount(): number {
    return this.#chains.usedSlots;
  }

  /** The most points that one key has had. */
  get longestKeyPoints(): number {
    return this.#chains.longest;
  }

  hasPoints(slot: number): boolean {
    return this.#chains.count(slot) > 0;
  }

  /** Undefined if the key has no points here. */
  typeOf(key: string): ColumnType | undefined {
    const slot = this.table.find(key);
    return slot !== undefined && this.hasPoints(slot) ? this.#types[slot] : undefined;
  }

  /** Adds one point for each row. */
  appendRows(type: ColumnType, slots: Int32Array, times: Int32Array, values: Int32Array): void {
    this.#reserve();
    const chains = this.#chains;
    const types = this.#types;
    for (let row = 0; row < slots.length; row++) {
      const slot = slots[row];
      if (types[slot] !== type) this.#retype(slot, type);
      chains.append(slot, times, values, row);
    }
  }

  appendColumn(slot: number, column: Column): void {
    this.#reserve();
    if (this.#types[slot] !== column.type) this.#retype(slot, column.type);
    this.#appendWords(slot, column.times, this.#toWords(column));
  }

  /** A copy of a key's points, in time order with one for each time. */
  read(key: string): Column | undefined {
    const slot = this.table.find(key);
    if (slot === undefined || !this.hasPoints(slot)) return undefined;
    return this.#fromWords(this.#types[slot] as ColumnType, deduplicate(this.#readWords(slot), this.keep));
  }

  /** Hands over all points in blocks, by key and time. A block is only good until the promise of `take` settles. */
  async forEachBlock(pacer: Pacer, take: (key: string, block: Column) => Promise<void>): Promise<void> {
    const memory = new Int32Array(4 * (this.longestKeyPoints + 8));
    for (const slot of await this.table.sortedSlots(pacer)) {
      if (!this.hasPoints(slot)) continue;
      const type = this.#types[slot] as ColumnType;
      const arrived = this.#readWords(slot, memory);
      const isShort = arrived.times.length <= STEP_POINTS;
      const words = isShort ? deduplicate(arrived, this.keep) : await deduplicateInSlices(arrived, this.keep, pacer);
      const places = type === 'string' ? halvesOf(words.values) : undefined;
      for (const block of cutIntoBlocks(words, places && ((i) => this.#strings[places[2 * i]].length))) {
        await take(this.table.keys[slot], this.#fromWords(type, block));
        if (pacer.isDue) await pacer.pause();
      }
    }
  }

  deleteRange(key: string, range: TimeRange): void {
    const slot = this.table.find(key);
    if (slot === undefined || !this.hasPoints(slot)) return;
    const before = deduplicate(this.#readWords(slot), this.keep);
    const after = exclude(before, range);
    if (after.times.length === before.times.length) return;
    this.#chains.clear(slot);
    this.#appendWords(slot, after.times, halvesOf(after.values));
  }

  #reserve(): void {
    const slotCount = this.table.keys.length;
    this.#chains.reserve(slotCount);
    while (this.#types.length < slotCount) this.#types.push(undefined);
  }

  /** Points of another type can only be those of a write that failed and yet was replayed from the log. */
  #retype(slot: number, type: ColumnType): void {
    this.#chains.clear(slot);
    this.#types[slot] = type;
  }

  #appendWords(slot: number, times: BigInt64Array, words: Int32Array): void {
    const halves = halvesOf(times);
    for (let i = 0; i < times.length; i++) this.#chains.append(slot, halves, words, i);
  }

  /** In order of arrival. With `memory`, the column is only good until that is used again. */
  #readWords(slot: number, memory?: Int32Array): Column<'word'> {
    const count = this.#chains.count(slot);
    const halves = memory && memory.length >= 4 * count ? memory : new Int32Array(4 * count);
    this.#chains.read(slot, halves);
    const times = new BigInt64Array(halves.buffer, 0, count);
    return { type: 'word', times, values: new BigUint64Array(halves.buffer, 8 * count, count) };
  }

  #toWords(column: Column): Int32Array {
    if (column.type !== 'boolean' && column.type !== 'string') return halvesOf(column.values);
    const words = new Int32Array(2 * column.values.length);
    for (let i = 0; i < column.values.length; i++) {
      words[2 * i] = column.type === 'string' ? this.#keepString(column.values[i]) : Number(column.values[i] !== 0);
    }
    return words;
  }

  #keepString(bytes: Uint8Array): number {
    this.#stringBytes += bytes.length + STRING_OVERHEAD_BYTES;
    return this.#strings.push(asBuffer(bytes).toString('latin1')) - 1;
  }

  #fromWords(type: ColumnType, { times, values }: Column<'word'>): Column {
    switch (type) {
      case 'word':
      case 'unsigned':
        return { type, times, values };
      case 'integer':
        return { type, times, values: new BigInt64Array(values.buffer, values.byteOffset, values.length) };
      case 'float':
        return { type, times, values: new Float64Array(values.buffer, values.byteOffset, values.length) };
      case 'boolean':
        return { type, times, values: Uint8Array.from(lowHalvesOf(values)) };
      case 'string':
        return { type, times, values: lowHalvesOf(values).map((place) => bytesOf(this.#strings[place])) };
    }
  }
}

function lowHalvesOf(words: BigUint64Array): number[] {
  const halves = halvesOf(words);
  return Array.from({ length: words.length }, (_, i) => halves[2 * i]);
}

function bytesOf(text: string): Uint8Array {
  const { buffer, byteOffset, length } = Buffer.from(text, 'latin1');
  return new Uint8Array(buffer, byteOffset, length);
}
