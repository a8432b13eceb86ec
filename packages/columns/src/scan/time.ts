// A time has 64 bits, and a double holds 53. So the read path splits it: the top 11 bits are its era, which lasts
// 104 days, and the rest its offset in that era. Within an era, times are exact doubles and need no BigInt.
import type { TimeRange } from '@marquise/types';

export const ERA_NS = 2 ** 53;
const ERA_SHIFT = 53n;
const HIGH_OFFSET_BITS = 21;

export function eraOfHalves(high: number): number {
  return high >>> HIGH_OFFSET_BITS;
}

export function offsetOfHalves(low: number, high: number): number {
  return (high & ((1 << HIGH_OFFSET_BITS) - 1)) * 2 ** 32 + (low >>> 0);
}

/** Stores a time as element `index` of an array of halves. */
export function storeTime(halves: Int32Array, index: number, era: number, offset: number): void {
  const high = Math.floor(offset / 2 ** 32);
  halves[2 * index] = offset - high * 2 ** 32;
  halves[2 * index + 1] = (era << HIGH_OFFSET_BITS) | high;
}

export function splitTime(time: bigint): [era: number, offset: number] {
  return [Number(time >> ERA_SHIFT), Number(BigInt.asUintN(53, time))];
}

export function joinTime(era: number, offset: number): bigint {
  return (BigInt(era) << ERA_SHIFT) + BigInt(offset);
}

/** The nanoseconds from one time to another. It is exact up to 104 days. */
export function elapsed(fromEra: number, from: number, toEra: number, to: number): number {
  return (toEra - fromEra) * ERA_NS + (to - from);
}

/** A `TimeRange` in eras and offsets. Both ends are included. */
export class Span {
  readonly fromEra: number;
  readonly from: number;
  readonly toEra: number;
  readonly to: number;

  constructor(range: TimeRange) {
    [this.fromEra, this.from] = splitTime(range.from);
    [this.toEra, this.to] = splitTime(range.to);
  }

  /** The least offset of an era that is not before the span. */
  lowIn(era: number): number {
    return era === this.fromEra ? this.from : era > this.fromEra ? 0 : ERA_NS;
  }

  /** The greatest offset of an era that is not after the span. */
  highIn(era: number): number {
    return era === this.toEra ? this.to : era < this.toEra ? ERA_NS - 1 : -1;
  }
}
