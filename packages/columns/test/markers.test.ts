import { Source, TimeStamp } from '@marquise/types';
import { expect, test } from 'vitest';
import { runQuery } from '../src/index.js';

const STALE = 0x7ff0000000000002n;
const bitsOf = (value) => (value === 'stale' ? STALE : new BigUint64Array(Float64Array.of(value).buffer)[0]);

/** One source, with a value each second, in columns of three. */
async function valuesOf(source, values, query = {}) {
  const store = {
    async *sources() {
      yield source;
    },
    async *points() {
      for (let at = 0; at < values.length; at += 3) {
        const payloads = BigUint64Array.from(values.slice(at, at + 3), bitsOf);
        yield { times: payloads.map((_, i) => BigInt(at + i) * 1_000_000_000n), payloads };
      }
    },
  };
  const found = [];
  const range = { from: TimeStamp.MIN, to: TimeStamp.MAX };
  for await (const column of runQuery(store, { matchers: [], range, ...query })) found.push(...column.values);
  return found;
}

test("Prometheus's staleness markers are hidden from points and aggregates, and any other NaN is not", async () => {
  const source = Source.of({ metric: 'up' }, 'float');
  const values = ['stale', 1, 'stale', 'stale', 'stale', 'stale', 2, 'stale', 3, 4, 5, 'stale'];
  expect(await valuesOf(source, [...values, Number.NaN])).toEqual([1, 2, 3, 4, 5, Number.NaN]);
  expect(await valuesOf(source, values, { descending: true })).toEqual([5, 4, 3, 2, 1]);
  expect(await valuesOf(source, values, { descending: true, limit: 1 })).toEqual([5]);
  const aggregates = await Promise.all(['sum', 'count', 'last'].map((agg) => valuesOf(source, values, { agg })));
  expect(aggregates).toEqual([[15], [5n], [5]]);
});

test('floats that name their writer are increments', async () => {
  const query = { agg: 'rate', every: 4_000_000_000n };
  expect(await valuesOf(Source.of({ metric: 'cost' }, 'float', 'w'), [0.5, 0.25, 0.25, 1], query)).toEqual([0.5]);
});
