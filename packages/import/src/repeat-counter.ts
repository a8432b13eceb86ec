import { type Batch, PointReader } from '@marquise/types';

/** 16 MiB of fingerprints, of which three quarters are used. */
const MAX_SLOTS = 2 ** 21;
const MAX_SERIES = 100_000;

/** Counts the points that have the series and time of an earlier one, in memory that does not grow with the input. */
export class RepeatCounter {
  count = 0;
  /** False once a point may have repeated one of those that there was no room to remember. */
  isExact = true;
  #slots = new Float64Array(1024);
  #used = 0;
  readonly #series = new Map<number, { from: number; to: number; last: number }>();

  add({ body }: Batch): void {
    for (const reader = new PointReader(body); reader.next(); ) {
      const { view, offset, addressLow, addressHigh } = reader;
      const low = view.getUint32(offset + 8, true);
      const high = view.getUint32(offset + 12, true);
      const print = fingerprint(addressLow, addressHigh, low, high);
      const time = high * 2 ** 32 + low;
      const key = (addressHigh >>> 11) * 2 ** 32 + (addressLow >>> 0);
      const range = this.#series.get(key);
      const isFull = this.#used * 4 >= MAX_SLOTS * 3;
      if (range?.last === print || this.#slots[this.#slotOf(print)] === print) this.count++;
      else if (!isFull) this.#remember(print);
      else if (range ? time >= range.from && time <= range.to : this.#series.size === MAX_SERIES) this.isExact = false;

      if (range) {
        range.from = Math.min(range.from, time);
        range.to = Math.max(range.to, time);
        range.last = print;
      } else if (this.#series.size < MAX_SERIES) this.#series.set(key, { from: time, to: time, last: print });
    }
  }

  /** Where it is, or else where it belongs. */
  #slotOf(print: number): number {
    const slots = this.#slots;
    let slot = print & (slots.length - 1);
    while (slots[slot] !== 0 && slots[slot] !== print) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }

  #remember(print: number): void {
    this.#slots[this.#slotOf(print)] = print;
    if (++this.#used * 2 < this.#slots.length || this.#slots.length === MAX_SLOTS) return;
    const old = this.#slots;
    this.#slots = new Float64Array(old.length * 2);
    for (const each of old) if (each !== 0) this.#slots[this.#slotOf(each)] = each;
  }
}

/** 53 bits, and never 0, which marks a free slot. */
function fingerprint(a: number, b: number, c: number, d: number): number {
  const low = mix(mix(mix(mix(a) ^ b) ^ c) ^ d);
  const high = mix(mix(mix(mix(d) + c) + b) + a);
  return (high >>> 11) * 2 ** 32 + (low >>> 0) || 1;
}

function mix(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
