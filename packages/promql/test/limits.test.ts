import { expect, test } from 'vitest';
import { memoryStorage, query, queryRange } from '../src/index.js';

const range = { startMs: 0, endMs: 99, stepMs: 1 };
const many = memoryStorage(
  Array.from({ length: 500 }, (_, i) => ({ labels: { __name__: 'a', i: `${i}` }, times: [0], values: [i] })),
);

/** Never ends, and never lets the event loop turn by itself. */
function endless() {
  const storage = {
    isClosed: false,
    *select() {
      try {
        for (let i = 0; ; i++) yield [{ labels: { i: `${i}` }, times: Float64Array.of(0), values: Float64Array.of(1) }];
      } finally {
        storage.isClosed = true;
      }
    },
  };
  return storage;
}

test('samples count while they are held, and not when they stream through', async () => {
  const options = { limits: { maxSamples: 2000 } };
  expect((await queryRange(many, 'sum(a * 2)', range, options)).series[0].values[0]).toBe(249_500);
  for (const text of ['a', 'sum(a + a)', 'quantile(0.5, a)', 'count_values("v", a)', 'sum by (i) (a)']) {
    await expect(queryRange(many, text, range, options)).rejects.toMatchObject({ code: 'QUERY_TOO_LARGE' });
  }
});

test('too much is refused before any data is read', async () => {
  const storage = { select: () => expect.unreachable() };
  await expect(queryRange(storage, 'a', { ...range, endMs: 22_000 })).rejects.toThrow('a step of at least 0.002 s');
  await expect(queryRange(storage, 'a', { ...range, stepMs: 0 })).rejects.toMatchObject({ code: 'BAD_QUERY' });
  await expect(queryRange(storage, 'a[1m]', range)).rejects.toThrow('not a range vector');
  await expect(query(storage, 'a', NaN)).rejects.toThrow('The time must be a number');
  await expect(query(storage, 'a[1y:1ms]', 0)).rejects.toThrow('Give it a longer step');
  await expect(query(storage, 'a'.repeat(100_001), 0)).rejects.toThrow('over 100000 characters');
});

test('a label cannot grow without bound', async () => {
  const text = `${'label_join('.repeat(40)}a{i="1"}${', "i", "", "i", "i")'.repeat(40)}`;
  await expect(query(many, text, 0)).rejects.toMatchObject({ code: 'QUERY_TOO_LARGE' });
});

test('a query lets timers run, stops when its caller leaves, and closes its storage', async () => {
  const [storage, caller, reason] = [endless(), new AbortController(), new Error('gone')];
  setTimeout(() => caller.abort(reason), 20);
  await expect(query(storage, 'sum(a)', 0, { signal: caller.signal })).rejects.toBe(reason);
  expect(storage.isClosed).toBe(true);
});

test.each(['sum(a)', 'stddev_over_time(vector(time())[10d:1s])'])('%s stops when its time is up', async (text) => {
  const running = queryRange(endless(), text, { ...range, endMs: 10_000 }, { limits: { timeoutMs: 20 } });
  await expect(running).rejects.toMatchObject({ code: 'QUERY_TIMEOUT' });
});

test('onMemory can end a query', async () => {
  const onMemory = (bytes) => expect(bytes).toBeLessThan(2 ** 21);
  await expect(queryRange(many, 'a', { ...range, endMs: 9999 }, { onMemory })).rejects.toThrow('to be less than');
});

test('a storage may reuse its arrays, and warn', async () => {
  const [times, values] = [Float64Array.of(0), Float64Array.of(0)];
  const storage = {
    *select(_, { warn }) {
      warn('Part of it is damaged.');
      for (const value of [1, 2]) yield [{ labels: { i: `${value}` }, times, values: values.fill(value) }];
    },
  };
  const { series, warnings } = await query(storage, 'a[1m]', 0);
  expect([series.map(({ values }) => values[0]), warnings]).toEqual([[1, 2], ['Part of it is damaged.']]);
  expect((await query(storage, 'marquise_pooled_quantile(0.5, a[1m])', 0)).samples[0].value).toBe(1.5);
});

test('arrays that are not a series are refused', () => {
  const series = { labels: { a: 'b' }, times: [1], values: [1] };
  expect(() => memoryStorage([series, series])).toThrow('given twice');
  expect(() => memoryStorage([{ ...series, values: [] }])).toThrow('one value for each time');
  expect(() => memoryStorage([{ ...series, times: [2, 1], values: [1, 1] }])).toThrow('ascending');
});
