// 64-bit values as pairs of 32-bit integers, since a BigInt for each point is some forty times slower.
// Element `i` has its low half at `2i` and its high half at `2i + 1`, as on every little-endian machine.
// 2 ** 32 is always written out: V8 folds that, and does not fold an exported constant.

/** 1 if adding the low halves `a` and `b` overflowed into `sum`. It has no branch, as carries are unpredictable. */
export function carry(a: number, b: number, sum: number): number {
  return ((a & b) | ((a | b) & ~sum)) >>> 31;
}

/** 1 if `a - b`, which gave `difference`, borrowed from the high halves. */
export function borrow(a: number, b: number, difference: number): number {
  return ((~a & b) | (~(a ^ b) & difference)) >>> 31;
}

/** The high half of a whole number. Its low half is `value | 0`. */
export function highHalf(value: number): number {
  return Math.floor(value / 2 ** 32) | 0;
}

/** How many bits a whole number from 0 to 2^53 needs. */
export function bitLength(value: number): number {
  return value < 2 ** 32 ? 32 - Math.clz32(value) : 64 - Math.clz32(value / 2 ** 32);
}

/** Replaces every element but the first by its difference from the one before, wrapping. */
export function toDeltas(halves: Int32Array, count: number): void {
  for (let at = 2 * count - 2; at > 0; at -= 2) {
    const low = (halves[at] - halves[at - 2]) | 0;
    halves[at + 1] = halves[at + 1] - halves[at - 1] - borrow(halves[at], halves[at - 2], low);
    halves[at] = low;
  }
}

/** Undoes `toDeltas`. */
export function fromDeltas(halves: Int32Array, count: number): void {
  let low = 0;
  let high = 0;
  for (let at = 0; at < 2 * count; at += 2) {
    const sum = (low + halves[at]) | 0;
    high = (high + halves[at + 1] + carry(low, halves[at], sum)) | 0;
    low = sum;
    halves[at] = low;
    halves[at + 1] = high;
  }
}

/** Continues from the first element in equal steps. */
export function fillSteps(halves: Int32Array, count: number, stepHigh: number, stepLow: number): void {
  let low = halves[0];
  let high = halves[1];
  for (let at = 2; at < 2 * count; at += 2) {
    const sum = (low + stepLow) | 0;
    high = (high + stepHigh + carry(low, stepLow, sum)) | 0;
    low = sum;
    halves[at] = low;
    halves[at + 1] = high;
  }
}

/** Whether there are at least two elements, all the same wrapping step apart. */
export function hasEvenSteps(halves: Int32Array, count: number): boolean {
  if (count < 2) return false;
  const stepLow = (halves[2] - halves[0]) | 0;
  const stepHigh = (halves[3] - halves[1] - borrow(halves[2], halves[0], stepLow)) | 0;
  let low = halves[2];
  let high = halves[3];
  for (let at = 4; at < 2 * count; at += 2) {
    const sum = (low + stepLow) | 0;
    high = (high + stepHigh + carry(low, stepLow, sum)) | 0;
    low = sum;
    if (halves[at] !== low || halves[at + 1] !== high) return false;
  }
  return true;
}

/** Whether the elements, taken as signed, are strictly ascending. `isEven` is what `hasEvenSteps` says. */
export function isAscending(halves: Int32Array, count: number, isEven: boolean): boolean {
  // Even steps that add up to less than 2^63 wrap at most once, which would leave the last element below the first.
  const isShort = isEven && halves[3] - halves[1] + 1 < 2 ** 31 / count;
  if (isShort && halves[2 * count - 1] > halves[1]) return isAscending(halves, 2, false);
  for (let at = 2; at < 2 * count; at += 2) {
    const low = (halves[at - 2] - halves[at]) | 0;
    if (halves[at - 1] - borrow(halves[at - 2], halves[at], low) >= halves[at + 1]) return false;
  }
  return true;
}
