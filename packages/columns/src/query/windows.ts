import type { Pacer } from '@marquise/types/internal';
import { ERA_NS, joinTime, splitTime } from '../scan/time.js';
import { idRange, sortIds, withRoom } from '../series/arrays.js';
import type { Calendar } from './calendar.js';

/**
 * Numbers the windows of a group that have points, from 0 up, with slots. Windows start at multiples of `every`, or by a calendar.
 * Without it there is one, at the time of its first point.
 */
export class Windows {
  count = 0;
  /** By slot, when the window starts. */
  eras = new Int32Array(16);
  times = new Float64Array(16);
  /** After `slotAt`: the first offset of that era which is past the window. */
  end = 0;
  /** The length of the window that is being located. Only a calendar changes it. */
  #everyNs: number;
  #lengths = new Float64Array(16);
  /** So many slots came in time order, as all do in a series. The others are found by their start. */
  #sortedCount = 0;
  readonly #others = new Map<string, number>();
  #lastSlot = -1;
  /** How far into a window an era starts. */
  #phase = { era: -1, ns: 0 };

  constructor(
    private readonly every: bigint | undefined,
    private readonly calendar?: Calendar,
  ) {
    this.#everyNs = Number(every ?? Number.POSITIVE_INFINITY);
  }

  clear(): void {
    this.count = this.#sortedCount = 0;
    this.#lastSlot = -1;
    if (this.#others.size > 0) this.#others.clear();
  }

  slotAt(era: number, time: number): number {
    // The series of a group mostly have the same windows, so the next slot is likely the one.
    const next = this.#lastSlot + 1 < this.count ? this.#lastSlot + 1 : 0;
    const into = time - this.times[next];
    if (next < this.count && this.eras[next] === era && into >= 0 && into < this.#lengths[next]) {
      this.end = this.times[next] + this.#lengths[next];
      this.#lastSlot = next;
    } else {
      this.#lastSlot = this.every === undefined ? this.#onlySlot(era, time) : this.#locate(era, time, this.every);
    }
    return this.#lastSlot;
  }

  /** Whether a point comes after the window that was last asked for. */
  isPast(era: number, time: number): boolean {
    const slot = this.#lastSlot;
    if (this.every === undefined || slot < 0) return false;
    if (era === this.eras[slot]) return time - this.times[slot] >= this.#lengths[slot];
    return (
      joinTime(era, time) - joinTime(this.eras[slot], this.times[slot]) >=
      (this.calendar ? this.#lengths[slot] : this.every)
    );
  }

  /** The slots in time order, or undefined if they are in that order already. */
  sorted(pacer: Pacer): Promise<Uint32Array> | undefined {
    if (this.#others.size === 0) return undefined;
    const { eras, times } = this;
    return sortIds(idRange(0, this.count), (a, b) => eras[a] - eras[b] || times[a] - times[b], pacer);
  }

  #onlySlot(era: number, time: number): number {
    this.end = ERA_NS;
    if (this.count === 0 || this.#compare(0, era, time) > 0) {
      this.count = 0;
      this.#add(era, time);
    }
    return 0;
  }

  #locate(era: number, time: number, every: bigint): number {
    if (this.calendar) {
      const { start, end } = this.calendar(joinTime(era, time));
      this.#everyNs = Number(end - start);
      this.end = Number(end - joinTime(era, 0));
      return this.#slotOf(...splitTime(start));
    }
    const everyNs = this.#everyNs;
    if (everyNs > ERA_NS / 2) {
      const start = joinTime(era, time) - (joinTime(era, time) % every);
      this.end = Number(start + every - joinTime(era, 0));
      return this.#slotOf(...splitTime(start));
    }
    if (this.#phase.era !== era) this.#phase = { era, ns: Number(joinTime(era, 0) % every) };
    const start = time - (((time % everyNs) + this.#phase.ns) % everyNs);
    this.end = start + everyNs;
    return start < 0 ? this.#slotOf(era - 1, start + ERA_NS) : this.#slotOf(era, start);
  }

  #slotOf(era: number, start: number): number {
    if (this.count === this.#sortedCount && (this.count === 0 || this.#compare(this.count - 1, era, start) < 0)) {
      this.#sortedCount++;
      return this.#add(era, start);
    }
    for (let low = 0, high = this.#sortedCount; low < high; ) {
      const middle = (low + high) >>> 1;
      const order = this.#compare(middle, era, start);
      if (order === 0) return middle;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    const key = `${era} ${start}`;
    if (!this.#others.has(key)) this.#others.set(key, this.#add(era, start));
    return this.#others.get(key) as number;
  }

  #compare(slot: number, era: number, time: number): number {
    return this.eras[slot] - era || this.times[slot] - time;
  }

  #add(era: number, start: number): number {
    this.eras = withRoom(this.eras, this.count + 1);
    this.times = withRoom(this.times, this.count + 1);
    this.#lengths = withRoom(this.#lengths, this.count + 1);
    this.#lengths[this.count] = this.#everyNs;
    this.eras[this.count] = era;
    this.times[this.count] = start;
    return this.count++;
  }
}
