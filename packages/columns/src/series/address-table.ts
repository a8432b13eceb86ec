import { withRoom } from './arrays.js';

/** Numbers addresses with dense ids, in 16 bytes each. Addresses come and go as two signed halves. */
export class AddressTable {
  /** The low and the high half of each id's address. */
  halves: Int32Array;
  count = 0;
  /** Open addressing: 1 + an id, or 0 if free. */
  #slots: Int32Array;
  /** Writers choose their own addresses, so which of them collide must not be predictable. */
  readonly #seed = (Math.random() * 2 ** 32) | 0;

  constructor(expectedCount = 4) {
    this.halves = new Int32Array(2 * expectedCount);
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * Math.max(expectedCount, 4))));
  }

  get sizeBytes(): number {
    return this.halves.byteLength + this.#slots.byteLength;
  }

  /** The latest id of an address, or -1. */
  find(low: number, high: number): number {
    return this.#slots[this.#slotOf(low, high)] - 1;
  }

  /** Gives an address the next id, which replaces any that it had. */
  add(low: number, high: number): number {
    const id = this.count++;
    this.halves = withRoom(this.halves, 2 * this.count);
    this.halves[2 * id] = low;
    this.halves[2 * id + 1] = high;
    if (2 * this.count > this.#slots.length) {
      this.#slots = new Int32Array(2 * this.#slots.length);
      for (let old = 0; old < id; old++) this.#place(old);
    }
    this.#place(id);
    return id;
  }

  #place(id: number): void {
    this.#slots[this.#slotOf(this.halves[2 * id], this.halves[2 * id + 1])] = id + 1;
  }

  #slotOf(low: number, high: number): number {
    const slots = this.#slots;
    const { halves } = this;
    const mask = slots.length - 1;
    let hash = Math.imul(low ^ this.#seed, 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15) ^ high, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    for (let slot = (hash ^ (hash >>> 16)) & mask; ; slot = (slot + 1) & mask) {
      const at = 2 * slots[slot] - 2;
      if (at < 0 || (halves[at] === low && halves[at + 1] === high)) return slot;
    }
  }
}
