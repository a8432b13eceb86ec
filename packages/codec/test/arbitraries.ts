// Values shaped so that every encoding is reached, which uniformly random ones never do.
import type { Column } from '@marquise/types';
import fc from 'fast-check';
import { randomIntegers, wordsOfFloats } from './support.js';

type Random = (limit: number) => number;

const ODD_WORDS = [
  ...[0n, 1n, 2n ** 49n, 2n ** 50n - 1n, 2n ** 50n, 2n ** 53n, 2n ** 60n - 1n, 2n ** 60n, 2n ** 63n, 2n ** 64n - 1n],
  ...[0x7ff8000000000001n, 0x7ff0000000000001n, 0xfff8000000000000n, 0x8000000000000001n],
  ...wordsOfFloats([Number.POSITIVE_INFINITY, Number.MAX_VALUE, 0.1 + 0.2, Math.PI, -1e-22, 2 ** 49, 1 - 2 ** 49]),
];

function randomBits(random: Random, width: number): bigint {
  return BigInt.asUintN(width, (BigInt(random(2 ** 32)) << 32n) | BigInt(random(2 ** 32)));
}

/** Integers that are noise, a walk or a curve, with steps that are even, peaked, mostly absent or extreme. */
function integers(random: Random, count: number, maxWidth: number): bigint[] {
  const width = random(2) ? random(maxWidth + 1) : random(12);
  const factor = [1n, 1n, 1n, 1000n, 4096n, 10n ** 9n][maxWidth === 64 ? random(6) : random(5)];
  const drift = BigInt(random(3));
  const draw = [
    () => randomBits(random, width),
    () => BigInt.asIntN(width, randomBits(random, width)),
    () => BigInt.asIntN(width, randomBits(random, width)) >> BigInt(random(width + 1)),
    () => (random(20) ? 0n : randomBits(random, width)),
    () => (random(2) ? 1n : -1n) * ((1n << BigInt(width)) - 1n - BigInt(random(2))),
    () => 0n,
  ][random(6)];
  const values = Array.from({ length: count }, () => (draw() + drift) * factor);
  for (let order = random(3); order > 0; order--) for (let i = 1; i < count; i++) values[i] += values[i - 1];
  const start = randomBits(random, random(maxWidth + 1));
  return values.map((value) => value + start);
}

function shapedWords(random: Random, count: number): BigUint64Array {
  const scale = Number(`1e${random(2) ? random(4) : random(24)}`);
  const words = [
    () => BigUint64Array.from(integers(random, count, 64)),
    () => wordsOfFloats(integers(random, count, 50).map((digits) => Number(digits) / scale)),
    () => wordsOfFloats(integers(random, count, 30).map((digits) => Number(digits) * (1 / scale))),
    () => wordsOfFloats(integers(random, count, 30).map((digits) => Math.fround(Number(digits) / 7))),
  ][random(4)]();
  for (let odd = random(2) * random(6); odd > 0 && count > 0; odd--) {
    words[random(count)] = ODD_WORDS[random(ODD_WORDS.length)];
  }
  return words;
}

const counts = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: 1100 }));
const seeds = fc.noBias(fc.integer());

export const words: fc.Arbitrary<BigUint64Array> = fc.oneof(
  { weight: 9, arbitrary: fc.tuple(seeds, counts).map(([seed, count]) => shapedWords(randomIntegers(seed), count)) },
  { weight: 1, arbitrary: fc.bigUint64Array() },
);

export function withoutNaN(bits: BigUint64Array): Float64Array {
  return new Float64Array(bits.buffer).map((value) => (Number.isNaN(value) ? -0 : value));
}

/** Their arrays are views that start part of the way into a buffer. */
export const columns: fc.Arbitrary<Column> = fc
  .tuple(fc.constantFrom('word', 'word', 'word', 'float', 'integer', 'unsigned', 'boolean', 'string'), seeds, counts)
  .map(([type, seed, count]) => {
    const random = randomIntegers(seed);
    const distinct = new Set(BigInt64Array.from(integers(random, count, 64)).sort());
    const times = BigInt64Array.of(0n, ...distinct).subarray(1);
    const bits = shapedWords(random, times.length + 1);
    const values = {
      word: () => bits.subarray(1),
      unsigned: () => bits.subarray(1),
      integer: () => new BigInt64Array(bits.buffer).subarray(1),
      float: () => withoutNaN(bits).subarray(1),
      boolean: () => Uint8Array.from(bits, (word) => Number(word & 1n)).subarray(1),
      string: () => Array.from(times, (_, i) => new Uint8Array(bits.buffer, 8 * i, random(17))),
    }[type]();
    return { type, times, values } as Column;
  });
