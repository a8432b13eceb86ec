// Other views of the same memory. Nothing here copies.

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
