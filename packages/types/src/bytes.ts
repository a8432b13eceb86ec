// Numbers in memory, seen in other ways.

export type Array64 = BigInt64Array | BigUint64Array | Float64Array;

/**
 * 64-bit elements as pairs of signed 32-bit integers, which makes no BigInt and alters no NaN.
 * On a little-endian machine, element `i` has its low half at `2i` and its high half at `2i + 1`.
 */
export function halvesOf(array: Array64): Int32Array {
  return new Int32Array(array.buffer, array.byteOffset, 2 * array.length);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function asBuffer(view: ArrayBufferView): Buffer {
  return Buffer.isBuffer(view) ? view : Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

/** Going through memory makes one BigInt, where shifting makes several. */
const word = new DataView(new ArrayBuffer(8));

export function wordOfHalves(low: number, high: number): bigint {
  word.setInt32(0, low, true);
  word.setInt32(4, high, true);
  return word.getBigUint64(0, true);
}

/** Both are signed. */
export function halvesOfWord(value: bigint): [low: number, high: number] {
  word.setBigUint64(0, value, true);
  return [word.getInt32(0, true), word.getInt32(4, true)];
}

/** Up to this many, a loop is quicker than making a view. */
const FEW_NUMBERS = 32;

/** Copies the elements from `start` up to `end` into another array, from `at` on. */
export function copyNumbers<A extends Int32Array | Float64Array>(
  from: A,
  start: number,
  end: number,
  to: A,
  at: number,
): void {
  if (end - start > FEW_NUMBERS) to.set(from.subarray(start, end), at);
  else for (let i = start; i < end; i++) to[at + i - start] = from[i];
}
