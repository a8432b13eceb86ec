import { seededRandom } from '@marquise/wal/testing';
import { expect, test } from 'vitest';
import { NUMBER_BYTES, writeNumber } from '../../src/http/number-bytes.js';

const random = seededRandom(Number(process.env.MARQUISE_SEED ?? 1));
const RUNS = Number(process.env.MARQUISE_RUNS ?? 20_000);
const bytes = Buffer.alloc(1 + NUMBER_BYTES);
const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const below = (limit) => Math.floor(random() * limit);
const double = new Float64Array(1);
const halves = new Uint32Array(double.buffer);

function withNeighbours(value) {
  const word = new BigInt64Array(Float64Array.of(value).buffer)[0];
  return [...new Float64Array(BigInt64Array.of(word - 2n, word - 1n, word, word + 1n, word + 2n).buffer)];
}

function misspelt(values) {
  const spell = (value) => bytes.toString('latin1', 1, writeNumber(view, 1, value));
  return values.filter((value) => spell(value) !== String(value) || spell(-value) !== String(-value)).slice(0, 5);
}

test('powers of two and ten, their neighbours and the extremes are spelt as String spells them', () => {
  const powers = Array.from({ length: 161 }, (_, i) => [2 ** (i - 80), Number(`1e${i - 80}`), Number(`5e${i - 80}`)]);
  const extremes = [0, NaN, Infinity, Number.MIN_VALUE, Number.MAX_VALUE, 2 ** 31 - 1, 0.0000012345678901234567];
  expect(misspelt([...powers.flat().flatMap(withNeighbours), ...extremes])).toEqual([]);
});

test.each([
  ['integers', () => below(10 ** below(18))],
  ['short decimals', () => below(10 ** below(17)) / 10 ** below(20)],
  ['ratios', () => below(1000) / (1 + below(1000))],
  ['binary fractions, where ties are', () => (below(2 ** 26) * 2 ** below(27) + below(2 ** 26)) / 2 ** below(30)],
  [
    'random bits',
    () => {
      halves.set([below(2 ** 32), (995 + below(90)) * 2 ** 20 + below(2 ** 20)]);
      return double[0];
    },
  ],
])('%s are spelt as String spells them', (_, make) => {
  expect(misspelt(Array.from({ length: RUNS }, make))).toEqual([]);
});
