// Selection and listings against a model that tries each series by itself, and aggregates at awkward sizes.
import { Source, showTags, TimeStamp, valueToPayload } from '@marquise/types';
import { compareText } from '@marquise/types/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { listSeries, listTagKeys, listTagValues, SeriesTable, scanColumns, scanOfStreams } from '../src/internal.js';

const RUNS = { seed: Number(process.env.MARQUISE_SEED ?? 16), numRuns: Number(process.env.MARQUISE_RUNS ?? 100) };
const ALL_TIME = { from: TimeStamp.MIN, to: TimeStamp.MAX };
const SECOND = 1_000_000_000n;

/** A store that keeps one table through all changes, as a vault does. */
function liveStore() {
  const table = new SeriesTable();
  const entries = new Map();
  const { cursors } = scanOfStreams({
    async *points(address, { from, to }) {
      const { kind, points } = entries.get(address);
      const inRange = points.filter(([time]) => time >= from && time <= to);
      const payloads = inRange.map(([, value]) => valueToPayload(kind, value));
      yield { times: BigUint64Array.from(inRange, ([time]) => time), payloads: BigUint64Array.from(payloads) };
    },
  });
  return {
    entries,
    scan: { table: async () => table, cursors },
    put(tags, kind, points, writer = undefined) {
      const source = Source.of(tags, kind, writer);
      table.put(source);
      entries.set(source.address, { source, tags, kind, points });
    },
    forget({ source }) {
      table.forget(source.addressLow, source.addressHigh);
      entries.delete(source.address);
    },
  };
}

function passes({ key, test, value }, tags) {
  const given = tags[key];
  const matches = () => new RegExp(`^(?:${value})$`, 's').test(given ?? '');
  return {
    equal: () => given === value,
    not: () => given !== value,
    prefix: () => given?.startsWith(value) ?? false,
    present: () => given !== undefined,
    absent: () => given === undefined,
    regex: matches,
    notRegex: () => !matches(),
  }[test]();
}

function modelList(entries, { matchers, exact, range }) {
  const series = new Map();
  for (const { tags, kind, points } of entries.values()) {
    if (!matchers.every((matcher) => passes(matcher, tags))) continue;
    if (exact && !Object.keys(tags).every((key) => matchers.some((matcher) => matcher.key === key))) continue;
    if (range && !points.some(([time]) => time >= range.from && time <= range.to)) continue;
    series.set(showTags(tags), { tags, kinds: [...(series.get(showTags(tags))?.kinds ?? []), kind].sort() });
  }
  return [...series].sort(([a], [b]) => compareText(a, b)).map(([, one]) => one);
}

const KEYS = ['a', 'ab', 'b'];
const PATTERNS = [
  '',
  '.*',
  '.+',
  'x',
  'x|y',
  '(x|)',
  'x.*',
  '.*y',
  '.*y.*',
  'x\\.y',
  'x.y',
  '[xy]+',
  'x?y?',
  'x|y.*',
  '(x)|(y)',
  '.*x|y',
];
const keys = fc.constantFrom(...KEYS, 'unused');
const values = fc.constantFrom('x', 'y', 'xy', 'x.y', 'x y', 'x\ny', 'é');
const times = fc.bigInt(1n, 9n);
const matcher = fc.oneof(
  fc.record({ key: keys, test: fc.constantFrom('equal', 'not', 'prefix'), value: values }),
  fc.record({ key: keys, test: fc.constantFrom('present', 'absent'), value: fc.constant('') }),
  fc.record({ key: keys, test: fc.constantFrom('regex', 'notRegex'), value: fc.constantFrom(...PATTERNS) }),
);
const step = fc.record({
  added: fc.array(
    fc.record({
      tags: fc.dictionary(fc.constantFrom(...KEYS), values, { noNullPrototype: true }),
      kind: fc.constantFrom('float', 'counter'),
      time: fc.option(times),
    }),
    { maxLength: 25, size: 'max' },
  ),
  forgotten: fc.array(fc.nat(), { maxLength: 5 }),
  selector: fc.record({
    matchers: fc.array(matcher, { maxLength: 3 }),
    exact: fc.boolean(),
    range: fc.option(fc.record({ from: times, to: times }), { nil: undefined, freq: 2 }),
  }),
  limit: fc.option(fc.integer({ min: 1, max: 4 }), { nil: undefined, freq: 2 }),
});

test('listings agree with the model while series come and go', () =>
  fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 8 }), async (steps) => {
      const { scan, entries, put, forget } = liveStore();
      for (const { added, forgotten, selector, limit } of steps) {
        for (const { tags, kind, time } of added) put(tags, kind, time === null ? [] : [[time, 1]]);
        for (const index of forgotten) if (entries.size > 0) forget([...entries.values()][index % entries.size]);
        const expected = modelList(entries, selector);
        const distinct = (pick) => [...new Set(expected.flatMap(({ tags }) => pick(tags)))].sort(compareText);

        const { total, series } = await listSeries(scan, selector, { limit });
        expect(series.map(({ tags, kinds }) => ({ tags, kinds: kinds.sort() }))).toEqual(expected.slice(0, limit));
        if (!selector.range || !limit) expect(total).toBe(expected.length);
        expect(await listTagKeys(scan, selector, { limit })).toEqual(distinct(Object.keys).slice(0, limit));
        expect(await listTagValues(scan, 'a', selector, { limit })).toEqual(
          distinct(({ a }) => a ?? []).slice(0, limit),
        );
      }
    }),
    RUNS,
  ));

test('a large table finds series from before and after its postings were built', async () => {
  const { scan, entries, put, forget } = liveStore();
  const selector = {
    matchers: [
      { key: 'zone', test: 'equal', value: 'z1' },
      { key: 'pod', test: 'regex', value: 'p[0-9]*7' },
    ],
  };
  let count = 0;
  for (const more of [6000, 40, 6000]) {
    for (const end = count + more; count < end; count++) put({ pod: `p${count}`, zone: `z${count % 3}` }, 'float', []);
    for (const entry of [...entries.values()].filter((_, index) => index % 101 === 7)) forget(entry);
    expect((await listSeries(scan, selector)).series).toEqual(modelList(entries, selector));
  }
});

async function valuesOf(scan, query) {
  const found = [];
  for await (const column of scanColumns(scan, { matchers: [], range: ALL_TIME, ...query }, {})) {
    found.push(...column.values);
  }
  return found;
}

test('the increments of many writers add up, at one time too', async () => {
  const { scan, put } = liveStore();
  const totals = new Array(50).fill(0);
  for (let writer = 0; writer < 1500; writer++) {
    const points = [writer % 25, 25 + (writer % 24)].map((time) => [BigInt(time), 1 + (writer % 3)]);
    for (const [time, count] of points) totals[Number(time)] += count;
    put({ metric: 'jobs' }, 'counter', points, `w${writer}`);
  }
  expect(await valuesOf(scan, {})).toEqual(totals.filter(Boolean));
  expect(await valuesOf(scan, { descending: true, limit: 2 })).toEqual([totals[48], totals[47]]);
  expect(await valuesOf(scan, { agg: 'sum' })).toEqual([6000]);
  expect((await listSeries(scan, { matchers: [] })).total).toBe(1);
});

test.each([
  ['scattered', (index) => (index * 7919) % 100_003],
  ['descending', (index) => -index],
  ['mostly equal', (index) => (index % 50 === 0 ? index : 5)],
])('a percentile of many %s values is the one at the nearest rank', async (_, valueAt) => {
  const { scan, put } = liveStore();
  const points = Array.from({ length: 60_000 }, (_, index) => [BigInt(index), valueAt(index + 1)]);
  put({}, 'float', points);
  const sorted = Float64Array.from(points, ([, value]) => value).sort();
  for (const percent of [1, 50, 99, 100]) {
    expect(await valuesOf(scan, { agg: `p${percent}` })).toEqual([sorted[600 * percent - 1]]);
  }
});

test('the rate of increments over a range with an open end runs up to now', async () => {
  const { scan, put } = liveStore();
  const now = BigInt(Date.now()) * 1_000_000n;
  put({}, 'counter', [
    [now - 60n * SECOND, 1],
    [now - 60n * SECOND + 1_000_000n, 1],
  ]);
  const [rate] = await valuesOf(scan, { agg: 'rate', range: { from: now - 3600n * SECOND, to: TimeStamp.MAX } });
  expect(rate).toBeCloseTo(2 / 3600, 4);
});
