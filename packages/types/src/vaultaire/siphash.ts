import { wordOfHalves } from '../bytes.js';

/** 1 if adding the low halves `a` and `b` overflowed into `sum`. It has no branch, as carries are unpredictable. */
function carry(a: number, b: number, sum: number): number {
  return ((a & b) | ((a | b) & ~sum)) >>> 31;
}

/** One half of a word rotated left by under 32 bits, given the other half. */
function rotate(half: number, other: number, bits: number): number {
  return (half << bits) | (other >>> (32 - bits));
}

/** Four bytes, little-endian, with zeros past the end. */
function halfAt(bytes: Uint8Array, at: number): number {
  if (at + 4 <= bytes.length) return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  let half = 0;
  for (let last = bytes.length - 1; last >= at; last--) half = (half << 8) | bytes[last];
  return half;
}

/** SipHash-2-4 with a key of zeros, as Vaultaire uses it: a well-spread name for some bytes, and no secret. */
export function sipHash(bytes: Uint8Array): bigint {
  // The four state words as 32-bit halves in locals, which was measured at two thirds of the cost of an array.
  // "somepseudorandomlygeneratedbytes". The key, which would be mixed in here, is all zeros.
  let high0 = 0x736f6d65;
  let low0 = 0x70736575;
  let high1 = 0x646f7261;
  let low1 = 0x6e646f6d;
  let high2 = 0x6c796765;
  let low2 = 0x6e657261;
  let high3 = 0x74656462;
  let low3 = 0x79746573;

  // The last word holds the remaining bytes, with the length in its top byte. A pass with no word then finishes.
  const lastWord = Math.floor(bytes.length / 8);
  for (let word = 0; word <= lastWord + 1; word++) {
    const isFinish = word > lastWord;
    const low = halfAt(bytes, 8 * word);
    const high = halfAt(bytes, 8 * word + 4) | (word === lastWord ? bytes.length << 24 : 0);
    low2 ^= isFinish ? 0xff : 0;
    low3 ^= low;
    high3 ^= high;
    for (let rounds = isFinish ? 4 : 2; rounds > 0; rounds--) {
      // Words 0 and 1 mix into a and b, and 2 and 3 into c and d. Then a, its halves swapped, mixes with d, and c with b.
      const lowA = (low0 + low1) | 0;
      const highA = (high0 + high1 + carry(low0, low1, lowA)) | 0;
      const lowB = rotate(low1, high1, 13) ^ lowA;
      const highB = rotate(high1, low1, 13) ^ highA;
      const lowC = (low2 + low3) | 0;
      const highC = (high2 + high3 + carry(low2, low3, lowC)) | 0;
      const lowD = rotate(low3, high3, 16) ^ lowC;
      const highD = rotate(high3, low3, 16) ^ highC;
      low0 = (highA + lowD) | 0;
      high0 = (lowA + highD + carry(highA, lowD, low0)) | 0;
      low3 = rotate(lowD, highD, 21) ^ low0;
      high3 = rotate(highD, lowD, 21) ^ high0;
      high2 = (lowC + lowB) | 0;
      low2 = (highC + highB + carry(lowC, lowB, high2)) | 0;
      low1 = rotate(lowB, highB, 17) ^ high2;
      high1 = rotate(highB, lowB, 17) ^ low2;
    }
    low0 ^= low;
    high0 ^= high;
  }
  return wordOfHalves(low0 ^ low1 ^ low2 ^ low3, high0 ^ high1 ^ high2 ^ high3);
}
