import { viewOf } from './wire.js';

// The four state words as 32-bit halves, low half first. BigInt arithmetic would be many times slower.
const state = new Int32Array(8);
const [V0, V1, V2, V3] = [0, 2, 4, 6];
// "somepseudorandomlygeneratedbytes". The key, which would be mixed in here, is all zeros.
const INITIAL_STATE = Int32Array.of(
  0x70736575,
  0x736f6d65,
  0x6e646f6d,
  0x646f7261,
  0x6e657261,
  0x6c796765,
  0x79746573,
  0x74656462,
);

/** `a += b`, then `b = rotateLeft(b, bits) ^ a`, for `bits` under 32. */
function mix(a: number, b: number, bits: number): void {
  const low = state[b];
  const high = state[b + 1];
  const sum = (state[a] >>> 0) + (low >>> 0);
  state[a] = sum;
  state[a + 1] += high + (sum > 0xffffffff ? 1 : 0);
  state[b] = ((low << bits) | (high >>> (32 - bits))) ^ state[a];
  state[b + 1] = ((high << bits) | (low >>> (32 - bits))) ^ state[a + 1];
}

function swapHalves(word: number): void {
  const low = state[word];
  state[word] = state[word + 1];
  state[word + 1] = low;
}

function rounds(count: number): void {
  for (let i = 0; i < count; i++) {
    mix(V0, V1, 13);
    swapHalves(V0);
    mix(V2, V3, 16);
    mix(V0, V3, 21);
    mix(V2, V1, 17);
    swapHalves(V2);
  }
}

function absorb(low: number, high: number): void {
  state[V3] ^= low;
  state[V3 + 1] ^= high;
  rounds(2);
  state[V0] ^= low;
  state[V0 + 1] ^= high;
}

/** SipHash-2-4 with a key of zeros, as Vaultaire uses it: a well-spread name for some bytes, and no secret. */
export function sipHash(bytes: Uint8Array): bigint {
  state.set(INITIAL_STATE);
  const view = viewOf(bytes);
  let offset = 0;
  for (; offset + 8 <= bytes.length; offset += 8) absorb(view.getInt32(offset, true), view.getInt32(offset + 4, true));

  // The last word holds the remaining bytes, with the length in its top byte.
  const last = [0, bytes.length << 24];
  for (let i = 0; offset + i < bytes.length; i++) last[i >> 2] |= bytes[offset + i] << (8 * (i & 3));
  absorb(last[0], last[1]);

  state[V2] ^= 0xff;
  rounds(4);
  const low = state[V0] ^ state[V1] ^ state[V2] ^ state[V3];
  const high = state[V0 + 1] ^ state[V1 + 1] ^ state[V2 + 1] ^ state[V3 + 1];
  return (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
}
