import { readFileSync } from 'node:fs';
import type { Column } from '@marquise/types';

/** For fast-check. `MARQUISE_RUNS` asks for a longer search, and `MARQUISE_SEED` for another. */
export function runs(usual: number): { seed: number; numRuns: number } {
  return { seed: Number(process.env.MARQUISE_SEED ?? 1), numRuns: Number(process.env.MARQUISE_RUNS ?? usual) };
}

export function fixture(name: string): string {
  return readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');
}

export function fromHex(hex: string): Uint8Array {
  return new Uint8Array(Buffer.from(hex.replaceAll(' ', ''), 'hex'));
}

export function toHex(view: ArrayBufferView): string {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength).toString('hex');
}

/** A column in a form that compares bit for bit, and quickly. */
export function bitsOf({ type, times, values }: Column): unknown {
  return { type, times: toHex(times), values: Array.isArray(values) ? values.map(toHex) : toHex(values) };
}

export function everyTenSeconds(count: number): BigInt64Array {
  return BigInt64Array.from({ length: count }, (_, i) => 1_790_000_000_000_000_000n + BigInt(i) * 10_000_000_000n);
}

export function wordsOfFloats(floats: ArrayLike<number>): BigUint64Array {
  return new BigUint64Array(Float64Array.from(floats).buffer);
}

/** Gives whole numbers from 0 up to but not including `limit`, the same ones for the same seed. */
export function randomIntegers(seed: number): (limit: number) => number {
  let state = seed;
  return (limit) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return Math.floor((((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32) * limit);
  };
}
