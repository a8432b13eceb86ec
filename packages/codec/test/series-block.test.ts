import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BLOCK_PADDING_BYTES, ByteWriter, SeriesBlock, writeSeriesBlock } from '../src/internal.js';

const bitsOf = (value: number) => new BigInt64Array(Float64Array.of(value).buffer)[0];
const listOf = (word) => fc.array(word, { minLength: 1, maxLength: 200, size: 'max' });
const words = fc.oneof(
  listOf(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)),
  listOf(fc.bigInt(-(2n ** 49n), 2n ** 49n)),
  listOf(fc.bigInt(-50n, 50n)),
  listOf(fc.bigInt(0n, 2n ** 40n)),
  listOf(fc.constantFrom(0n, bitsOf(-0))),
  listOf(fc.double().map(bitsOf)),
  listOf(fc.float({ noNaN: true, min: -10, max: 10 }).map(bitsOf)),
  listOf(fc.integer({ min: -1e6, max: 1e6 }).map((digits) => bitsOf(digits / 100))),
  fc
    .tuple(fc.bigInt(-9n, 9n), fc.integer({ min: 1, max: 200 }))
    .map(([step, length]) => Array.from({ length }, (_, i) => BigInt(i) * step)),
);
const steps = fc.array(fc.oneof(fc.integer({ min: 1, max: 3 }), fc.constantFrom(1e10, 2 ** 44)), {
  minLength: 1,
  maxLength: 5,
});

function roundTrip(times: Float64Array, values: Int32Array | Uint8Array[]): SeriesBlock {
  const out = new ByteWriter();
  out.u8(0);
  writeSeriesBlock(out, times, values, times.length);
  out.reserve(BLOCK_PADDING_BYTES);
  return new SeriesBlock().open(out.bytes, out.view, 1, out.length, times[0], times[times.length - 1]);
}

test('a block gives back its times and words, and whatever it says of them without decoding is true', () => {
  const seen = new Set<string>();
  const property = fc.property(words, steps, fc.boolean(), (list, gaps, hasLongGap) => {
    let time = 7;
    const times = Float64Array.from(list, (_, i) => (time += hasLongGap && i === 1 ? 2 ** 52 : gaps[i % gaps.length]));
    const signed = BigInt64Array.from(list);
    const block = roundTrip(times, new Int32Array(signed.buffer));
    const [numbers, halves] = [new Float64Array(list.length), new Int32Array(2 * list.length)];
    block.readTimes(numbers);
    block.readWords(halves);
    expect([numbers.join(), new BigInt64Array(halves.buffer).join()]).toEqual([times.join(), signed.join()]);

    const readings = {
      float: [...new Float64Array(signed.buffer)],
      signed: Array.from(signed, Number),
      unsigned: Array.from(new BigUint64Array(signed.buffer), Number),
    };
    for (const [reading, values] of Object.entries(readings)) {
      if (reading !== 'float' && block.readIntegers(numbers, reading === 'signed')) {
        expect([...numbers]).toEqual(values);
        seen.add(`${reading} integers`);
      }
      const summary = block.summaryOf(reading);
      if (!summary) continue;
      const sum = values.reduce((total, value) => total + value, 0);
      expect(summary).toEqual({ min: Math.min(...values), max: Math.max(...values), last: values.at(-1), sum });
      seen.add(`${reading} summary`);
    }
  });
  fc.assert(property, {
    seed: Number(process.env.MARQUISE_SEED ?? 1),
    numRuns: Number(process.env.MARQUISE_RUNS ?? 600),
  });
  expect(seen.size).toBe(5);
});

test('a block gives back its strings', () => {
  const texts = [Uint8Array.of(), Uint8Array.of(0xff, 0), new Uint8Array(1000).fill(7)];
  expect(roundTrip(Float64Array.of(1, 2, 4), texts).readTexts()).toEqual(texts);
});
