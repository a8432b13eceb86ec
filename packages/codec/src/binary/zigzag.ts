// Zigzag interleaves signed integers so that small ones stay small: 0, -1, 1, -2 become 0, 1, 2, 3.

/** From a signed 64-bit integer to an unsigned one. */
export function zigzagEncode(value: bigint): bigint {
  const signed = BigInt.asIntN(64, value);
  return BigInt.asUintN(64, (signed << 1n) ^ (signed >> 63n));
}

/** From an unsigned 64-bit integer to a signed one. */
export function zigzagDecode(value: bigint): bigint {
  const unsigned = BigInt.asUintN(64, value);
  return (unsigned >> 1n) ^ -(unsigned & 1n);
}

export function zigzagAll(halves: Int32Array, count: number): void {
  for (let at = 0; at < 2 * count; at += 2) {
    const low = halves[at];
    const high = halves[at + 1];
    halves[at] = (low << 1) ^ (high >> 31);
    halves[at + 1] = ((high << 1) | (low >>> 31)) ^ (high >> 31);
  }
}

export function unzigzagAll(halves: Int32Array, count: number): void {
  for (let at = 0; at < 2 * count; at += 2) {
    const low = halves[at];
    const high = halves[at + 1];
    const sign = (low << 31) >> 31;
    halves[at] = ((low >>> 1) | (high << 31)) ^ sign;
    halves[at + 1] = (high >>> 1) ^ sign;
  }
}
