import { expect, test } from 'vitest';
import { decodeBlock, encodeBlock } from '../src/index.js';
import { everyTenSeconds, fixture, fromHex, randomIntegers, toHex, wordsOfFloats } from './support.js';

const POINTS = 1000;

/** Written by version 1 of the format. Stored data depends on them, so they are never made again. */
const stored: { name: string; hex: string; times: string[]; words: string[] }[] = JSON.parse(
  fixture('word-blocks.json'),
);

function sums(step: (index: number) => number): number[] {
  let total = 0;
  return Array.from({ length: POINTS }, (_, index) => {
    total += step(index);
    return total;
  });
}

function wordsOf(integers: number[]): BigUint64Array {
  return BigUint64Array.from(integers, BigInt);
}

function bytesPerPoint(values: BigUint64Array, times: BigInt64Array = everyTenSeconds(POINTS)): number {
  const block = encodeBlock({ type: 'word', times, values });
  const decoded = decodeBlock(block);
  expect([toHex(decoded.times), toHex(decoded.values as BigUint64Array)]).toEqual([toHex(times), toHex(values)]);
  return block.length / POINTS;
}

test.each(stored)('the stored block with $name stays readable', ({ hex, times, words }) => {
  expect(decodeBlock(fromHex(hex))).toEqual({
    type: 'word',
    times: BigInt64Array.from(times, BigInt),
    values: BigUint64Array.from(words, (word) => BigInt(`0x${word}`)),
  });
});

test('two-decimal walks and counters take under 1.15 bytes a point, times included', () => {
  for (let seed = 0; seed < 20; seed++) {
    const random = randomIntegers(seed);
    const walk = wordsOfFloats(sums(() => random(201) - 100).map((hundredths) => hundredths / 100));
    expect((bytesPerPoint(walk) + bytesPerPoint(wordsOf(sums(() => random(1000))))) / 2).toBeLessThan(1.15);
  }
});

test('random bits grow by less than 1%', () => {
  const random = randomIntegers(1);
  const values = new BigUint64Array(new Uint32Array(2 * POINTS).map(() => random(2 ** 32)).buffer);
  expect(bytesPerPoint(values)).toBeLessThan(8.08);
});

test.each<[string, number, (random: (limit: number) => number) => BigUint64Array]>([
  [
    'a counter that is reset',
    1.45,
    (random) => wordsOf(sums((i) => (i === 0 ? 1e12 : i === 500 ? -1e12 : random(1000)))),
  ],
  [
    'a walk with some NaNs',
    1.1,
    (random) => wordsOfFloats(sums(() => random(201) - 100).map((n, i) => (i % 200 ? n / 100 : Number.NaN))),
  ],
  ['a walk summed in floats', 1.5, (random) => wordsOfFloats(sums((i) => (i === 0 ? 500 : (random(201) - 100) / 100)))],
  ['whole pages of memory', 0.8, (random) => wordsOfFloats(sums(() => 4096 * random(50)))],
  ['noise around a level', 0.9, (random) => wordsOf(Array.from({ length: POINTS }, () => 5000 + random(100)))],
  ['a steady acceleration', 0.05, () => wordsOf(sums((i) => 7 * i))],
  [
    'zeros with a few decimals',
    0.1,
    (random) => wordsOfFloats(Array.from({ length: POINTS }, (_, i) => (i % 97 === 5 ? random(999) / 100 : 0))),
  ],
  [
    'zeros with a few integers',
    0.1,
    (random) => wordsOf(Array.from({ length: POINTS }, (_, i) => (i % 97 === 5 ? random(999) : 0))),
  ],
  ['a constant NaN', 0.04, () => new BigUint64Array(POINTS).fill(0x7ff8000000000001n)],
  [
    'single-precision floats',
    3.6,
    (random) => wordsOfFloats(new Float32Array(POINTS).map(() => 20 + random(2 ** 30) / 2 ** 27)),
  ],
])('%s takes under %f bytes a point', (_, limit, make) => {
  expect(bytesPerPoint(make(randomIntegers(1)))).toBeLessThan(limit);
});

test.each<[string, number, (random: (limit: number) => number) => number]>([
  ['a millisecond of jitter in nanoseconds', 2.7, (random) => 1e10 + random(1e6)],
  ['jitter in whole milliseconds', 0.35, (random) => 1e10 + random(5) * 1e6],
  ['a few missed samples', 0.06, (random) => (random(100) === 0 ? 2e10 : 1e10)],
])('times with %s take under %f bytes a point', (_, limit, step) => {
  const random = randomIntegers(1);
  const times = BigInt64Array.from(
    sums(() => step(random)),
    (offset) => BigInt(offset) - 7_433_372_036_854_775_808n,
  );
  expect(bytesPerPoint(new BigUint64Array(POINTS), times)).toBeLessThan(limit);
});
