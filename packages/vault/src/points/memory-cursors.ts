import { type Cursor, OneRun, PointBuffer } from '@marquise/columns/internal';
import type { EraTable } from './memtable.js';

/** Cursors on what an address has in memory. Each is on its only run, which later writes leave as it is. */
export class MemoryCursors {
  /** The first `count` are in use, from the earliest written to the latest. */
  readonly cursors: OneRun[] = [];
  count = 0;
  readonly #buffers: PointBuffer[] = [];
  #bufferCount = 0;

  clear(): void {
    this.count = this.#bufferCount = 0;
  }

  add(table: EraTable, slot: number, from: number, to: number): void {
    const isText = (table.addresses.halves[2 * slot] & 1) === 1;
    for (const { points, count } of table.sealedOf(slot) ?? NONE) {
      if (this.#show(table.era, count, points, isText).run.trim(from, to)) this.count++;
    }
    this.#buffers[this.#bufferCount] ??= new PointBuffer();
    const buffer = this.#buffers[this.#bufferCount];
    const count = table.gather(slot, buffer, from, to);
    if (count === 0) return;
    this.#show(table.era, count, buffer, isText);
    this.count++;
    this.#bufferCount++;
  }

  #show(era: number, count: number, points: PointBuffer, isText: boolean): Cursor {
    this.cursors[this.count] ??= new OneRun();
    return this.cursors[this.count].show(era, count, points, isText);
  }
}

const NONE: never[] = [];
