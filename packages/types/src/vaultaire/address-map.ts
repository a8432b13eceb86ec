const INITIAL_SLOTS = 64;

/** A map keyed by the two halves of an address, so that a lookup for each point makes no BigInt. */
export class AddressMap<T extends NonNullable<unknown>> {
  // Open addressing. A slot is three integers: low half, high half, and 1 + the index of the value (0 if free).
  #slots: Int32Array;
  #mask = INITIAL_SLOTS - 1;
  #values: T[] = [];
  // Writers choose their own addresses, so which of them collide must not be predictable.
  readonly #seed = (Math.random() * 2 ** 32) | 0;

  /** It has room for `expectedSize` addresses before it must grow. */
  constructor(expectedSize = 0) {
    while (2 * expectedSize > this.#mask) this.#mask = 2 * this.#mask + 1;
    this.#slots = new Int32Array(3 * (this.#mask + 1));
  }

  get size(): number {
    return this.#values.length;
  }

  get(low: number, high: number): T | undefined {
    const index = this.#slots[this.#find(low | 0, high | 0) + 2];
    return index === 0 ? undefined : this.#values[index - 1];
  }

  /** The place of its value in `values`, or -1. */
  indexOf(low: number, high: number): number {
    return this.#slots[this.#find(low | 0, high | 0) + 2] - 1;
  }

  set(low: number, high: number, value: T): void {
    if (!this.add(low, high, value)) this.#values[this.indexOf(low, high)] = value;
  }

  /** Sets an address that has no value yet, and says whether it did. */
  add(low: number, high: number, value: T): boolean {
    const at = this.#find(low | 0, high | 0);
    if (this.#slots[at + 2] !== 0) return false;
    this.#place(at, low, high, this.#values.push(value));
    if (2 * this.#values.length > this.#mask) this.#grow();
    return true;
  }

  /** In the order in which their addresses were first set. */
  values(): readonly T[] {
    return this.#values;
  }

  /** Gives its values away, and is empty afterwards. It keeps its room, unless most of that was unused. */
  take(): T[] {
    const values = this.#values;
    this.#values = [];
    if (this.#mask < INITIAL_SLOTS + 16 * values.length) this.#slots.fill(0);
    else [this.#slots, this.#mask] = [new Int32Array(3 * INITIAL_SLOTS), INITIAL_SLOTS - 1];
    return values;
  }

  #find(low: number, high: number): number {
    const slots = this.#slots;
    let hash = Math.imul(low ^ this.#seed, 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15) ^ high, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    for (hash ^= hash >>> 16; ; hash = (hash + 1) | 0) {
      const at = 3 * (hash & this.#mask);
      if (slots[at + 2] === 0 || (slots[at] === low && slots[at + 1] === high)) return at;
    }
  }

  #place(at: number, low: number, high: number, index: number): void {
    this.#slots[at] = low;
    this.#slots[at + 1] = high;
    this.#slots[at + 2] = index;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(2 * old.length);
    this.#mask = 2 * this.#mask + 1;
    for (let at = 0; at < old.length; at += 3) {
      if (old[at + 2] !== 0) this.#place(this.#find(old[at], old[at + 1]), old[at], old[at + 1], old[at + 2]);
    }
  }
}
