import { seededRandom } from '@marquise/wal/testing';
import { describe, expect, test } from 'vitest';
import { memoryStorage, query, queryRange } from '../src/index.js';
import { expectSamePoints, pointsOf } from './support/judge.js';
import { below } from './support/random-queries.js';

const random = seededRandom(Number(process.env.MARQUISE_SEED ?? 1));
const labels = { __name__: 'a' };

function quantile(level, values) {
  const sorted = [...values.filter(Number.isNaN), ...Float64Array.from(values.filter((v) => !Number.isNaN(v))).sort()];
  const rank = level * (sorted.length - 1);
  const n = Math.floor(rank);
  return sorted[n] * (1 - (rank - n)) + sorted[Math.min(n + 1, sorted.length - 1)] * (rank - n);
}

const sum = (values) => values.reduce((a, b) => a + b, 0);
const best = (pick) => (values) => (values.every(Number.isNaN) ? NaN : pick(...values.filter((v) => !Number.isNaN(v))));

test.each([
  ['sum_over_time(', sum],
  ['avg_over_time(', (values) => sum(values) / values.length],
  ['min_over_time(', best(Math.min)],
  ['max_over_time(', best(Math.max)],
  ...[0, 0.03, 0.5, 0.95, 0.99, 1].map((level) => [
    `quantile_over_time(${level},`,
    (values) => quantile(level, values),
  ]),
])('%s…) slides to what each window gives alone', async (call, reduce) => {
  for (const [rangeMs, stepMs] of [
    [5, 3],
    [100, 1],
    [60, 6],
    [100, 40],
    [400, 5],
    [50, 70],
  ]) {
    const times = [0];
    while (times.length < 700) times.push(times.at(-1) + (random() < 0.005 ? 150 : below(random, 3)));
    const time = times.at(-1);
    const values = times.map(() => (random() < 0.004 ? [NaN, 1e100][below(random, 2)] : 1 + below(random, 50)));
    const wanted = [];
    for (let end = 0; end <= time; end += stepMs) {
      const window = values.filter((_, i) => times[i] > end - rangeMs && times[i] <= end);
      if (window.length > 0) wanted.push([`[] ${end}`, reduce(window)]);
    }
    const storage = memoryStorage([{ labels, times, values }]);
    const result = await queryRange(storage, `${call}a[${rangeMs}ms])`, { startMs: 0, endMs: time, stepMs });
    expectSamePoints(pointsOf(result), wanted, `${rangeMs} ms every ${stepMs} ms`);
  }
});

test.each([7, 1e9])('quantiles of more values than fit in a slice are exact (%d distinct)', async (distinct) => {
  const times = Array.from({ length: 150_000 }, (_, i) => i >> 2);
  const values = times.map((_, i) => (i % 1000 === 0 ? NaN : below(random, distinct)));
  const storage = memoryStorage([{ labels, times, values }]);
  for (const level of [0, 0.5, 0.999]) {
    const wanted = quantile(level, values);
    for (const name of ['quantile_over_time', 'marquise_pooled_quantile']) {
      expect((await query(storage, `${name}(${level}, a[1m])`, 40_000)).samples[0].value).toBe(wanted);
    }
  }
});

test('only the functions over time see several samples of one millisecond', async () => {
  const storage = memoryStorage([{ labels, times: [1, 2, 2], values: [1, 50, 3] }]);
  const valueOfQuery = async (text) => (await query(storage, text, 2)).samples[0].value;
  expect(await Promise.all(['a', 'idelta(a[1s])', 'sum_over_time(a[1s])'].map(valueOfQuery))).toEqual([3, 2, 54]);
});

describe('increments', () => {
  const increments = (before, times, values) => ({
    select: () => [[{ labels, before, times: Float64Array.from(times), values: Float64Array.from(values) }]],
  });
  const steps = async (storage, text) => {
    const { series } = await queryRange(storage, text, { startMs: 0, endMs: 1_800_000, stepMs: 600_000 });
    return [...series[0].values];
  };
  const old = increments({ exists: true, total: 100 }, [540_000, 600_000, 600_000, 1_700_000], [1, 2, 3, 6]);

  test.each([
    ['increase(a[10m])', [0, 6, 0, 6]],
    ['rate(a[10m])', [0, 0.01, 0, 0.01]],
    ['a', [100, 106, 106, 112]],
    ['timestamp(a)', [0, 600, 1200, 1800]],
    ['delta(a[10m])', [0, 6, 0, 6]],
    ['changes(a[10m])', [0, 2, 0, 1]],
    ['irate(a[10m])', [0, 5 / 60, 0, 6 / 500]],
    ['min_over_time(a[10m])', [100, 101, 106, 112]],
  ])('%s', async (text, values) => expect(await steps(old, text)).toEqual(values));

  test('a new series starts with its first increment, which counts in full', async () => {
    const fresh = increments({ exists: false, total: 0 }, [700_000], [4]);
    expect(await steps(fresh, 'increase(a[10m])')).toEqual([4, 0]);
    expect(await steps(fresh, 'a')).toEqual([4, 4]);
  });

  test('a series with no increment in the range is still there', async () => {
    const quiet = increments({ exists: true, total: 7 }, [], []);
    expect(await steps(quiet, 'rate(a[1m]) + a')).toEqual([7, 7, 7, 7]);
    expect(pointsOf(await query(quiet, 'a[1m]', 5))).toEqual([['[["__name__","a"]] 5', 7]]);
  });
});

test.each(['topk', 'bottomk'])('%s keeps at each step what a stable sort puts first', async (name) => {
  const times = Array.from({ length: 30 }, (_, step) => step);
  const special = [NaN, Infinity, -Infinity];
  const series = Array.from({ length: 60 }, (_, id) => {
    const own = times.filter((step) => random() < step / 30);
    const values = own.map(() => (random() < 0.3 ? special[below(random, 3)] : below(random, 12)));
    return { labels: { __name__: 'a', id: String(id + 10) }, times: own, values };
  });
  const sign = name === 'topk' ? -1 : 1;
  const order = (a, b) => sign * (a.value - b.value) || Number.isNaN(a.value) - Number.isNaN(b.value);
  for (const [k, sizeAt] of [...[0, 1, 5, 40].map((k) => [k, () => k]), ['time() * 250', (time) => time >> 2]]) {
    const range = { startMs: 0, endMs: 29, stepMs: 1 };
    const result = await queryRange(memoryStorage(series), `${name}(${k}, a)`, range, { lookbackMs: 1 });
    const idsAt = (all, time) => all.filter((one) => one.times.includes(time)).map((one) => one.labels.id);
    for (const time of times) {
      const entrants = series.map((one) => ({ ...one, value: one.values[one.times.indexOf(time)] }));
      const ranked = entrants.filter(({ value }) => value !== undefined).sort(order);
      expect(idsAt(result.series, time), `${k} at ${time}`).toEqual(idsAt(ranked.slice(0, sizeAt(time)), time).sort());
    }
  }
});
