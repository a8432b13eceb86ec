import { Address, Source, showTags, TimeStamp, valueToPayload } from '@marquise/types';
import { makeMatchers, pointAt } from '@marquise/types/internal';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runQuery } from '../src/index.js';
import { listSeries, listTagKeys, listTagValues, scanOfStreams } from '../src/internal.js';

const ALL_TIME = { from: TimeStamp.MIN, to: TimeStamp.MAX };
const RUNS = { seed: Number(process.env.MARQUISE_SEED ?? 8), numRuns: Number(process.env.MARQUISE_RUNS ?? 200) };

/** A store of `[tags, kind, [[time, value], …]]`, which hands out columns of `chunk` points. */
function storeOf(series, chunk = 3) {
  const entries = series.map(([tags, kind, points]) => ({ source: Source.of(tags, kind), kind, points }));
  const store = {
    columnsRead: 0,
    openStreams: 0,
    async *sources() {
      yield* entries.map(({ source }) => source);
    },
    async *points(address, { from, to }) {
      const { kind, points = [] } = entries.find(({ source }) => source.address === address) ?? {};
      const inRange = points.filter(([time]) => time >= from && time <= to);
      store.openStreams++;
      try {
        for (let at = 0; at < inRange.length; at += chunk) {
          const part = inRange.slice(at, at + chunk);
          const payloads = part.map(([, value]) => valueToPayload(kind, value));
          store.columnsRead++;
          yield {
            times: BigUint64Array.from(part, ([time]) => BigInt(time)),
            payloads: address & 1n ? payloads : BigUint64Array.from(payloads),
          };
        }
      } finally {
        store.openStreams--;
      }
    },
  };
  return store;
}

async function answer(store, query = {}, signal = undefined) {
  const points = [];
  for await (const column of runQuery(store, { matchers: [], range: ALL_TIME, ...query }, signal)) {
    for (let at = 0; at < column.times.length; at++) points.push(pointAt(column, at));
  }
  return points;
}

const pairs = async (store, query) => (await answer(store, query)).map(({ time, value }) => [Number(time), value]);
const one = (kind, points) => storeOf([[{ metric: 'm' }, kind, points]]);

describe('choosing series', () => {
  const store = storeOf([
    [{ metric: 'cpu', host: 'web1' }, 'float', []],
    [{ metric: 'cpu', host: 'web1' }, 'text', []],
    [{ metric: 'cpu', host: 'web2', zone: 'a' }, 'float', []],
    [{ metric: 'cpu', host: 'db1' }, 'int', []],
    [{ metric: 'up' }, 'bool', []],
  ]);
  const scan = scanOfStreams(store);
  const find = async (match, exact = false) =>
    (await listSeries(scan, { matchers: makeMatchers(match), exact })).series;

  test.each([
    [{ host: 'web1' }, ['web1']],
    [{ host: { not: 'web1' } }, ['db1', 'web2', undefined]],
    [{ host: { not: ['web1', 'db1'], present: true } }, ['web2']],
    [{ host: { prefix: 'web' } }, ['web1', 'web2']],
    [{ metric: 'cpu', zone: { present: false } }, ['db1', 'web1']],
    [{ constructor: { present: true } }, []],
  ])('%j', async (match, hosts) => {
    expect((await find(match)).map(({ tags }) => tags.host)).toEqual(hosts);
  });

  test('exact leaves out series with more tags, and kinds are one series', async () => {
    expect(await find({ metric: 'cpu', host: { prefix: 'web' } }, true)).toMatchObject([{ kinds: ['float', 'text'] }]);
  });

  test('keys and values are sorted, each once', async () => {
    expect(await listTagKeys(scan, { matchers: [] })).toEqual(['host', 'metric', 'zone']);
    expect(await listTagValues(scan, 'metric', { matchers: [] })).toEqual(['cpu', 'up']);
  });

  test('an address with no tags is read as uint', async () => {
    const bare = one('int', [[1, 5n]]);
    const { address } = Source.of({ metric: 'm' }, 'int');
    const points = await answer({ ...bare, async *sources() {} }, { address: Address.of(address) });
    expect(points).toEqual([{ tags: {}, time: 1n, kind: 'uint', value: 5n }]);
  });
});

describe('against a plain model', () => {
  const pointsOf = (value) =>
    fc
      .uniqueArray(fc.tuple(fc.integer({ min: 0, max: 60 }), value), { selector: ([time]) => time, maxLength: 25 })
      .map((points) => points.sort(([a], [b]) => a - b));
  const floats = pointsOf(fc.integer({ min: -99, max: 99 }).map((whole) => whole / 4));
  const sum = (values) => values.reduce((a, b) => a + b);
  const MODELS = {
    mean: (values) => sum(values) / values.length,
    sum,
    min: (values) => Math.min(...values),
    max: (values) => Math.max(...values),
    count: (values) => BigInt(values.length),
    first: (values) => values[0],
    last: (values) => values.at(-1),
    p50: (values) => values.toSorted((a, b) => a - b)[Math.ceil(values.length / 2) - 1],
  };
  const shape = fc.record({
    chunk: fc.integer({ min: 1, max: 9 }),
    from: fc.bigInt(0n, 30n),
    to: fc.bigInt(20n, 70n),
    descending: fc.boolean(),
    limit: fc.option(fc.integer({ min: 1, max: 12 }), { nil: undefined }),
  });
  const cut = (points, { descending, limit }) => (descending ? points.toReversed() : points).slice(0, limit);
  const within =
    ({ from, to }) =>
    (point) =>
      point[0] >= from && point[0] <= to;

  test('kinds merge by time, in either direction, up to a limit', async () => {
    const property = fc.asyncProperty(
      floats,
      pointsOf(fc.bigInt(-9n, 9n)),
      pointsOf(fc.string()),
      shape,
      async (a, b, c, { chunk, from, to, ...rest }) => {
        const store = storeOf(
          [
            [{ m: '1' }, 'text', c],
            [{ m: '1' }, 'float', a],
            [{ m: '1' }, 'int', b],
          ],
          chunk,
        );
        const expected = [...a, ...b, ...c].filter(within({ from, to })).sort(([x], [y]) => x - y);
        expect(await pairs(store, { range: { from, to }, ...rest })).toEqual(cut(expected, rest));
        expect(store.openStreams).toBe(0);
      },
    );
    await fc.assert(property, RUNS);
  });

  test.each(Object.keys(MODELS))('%s by window, of one series or a group', async (agg) => {
    const property = fc.asyncProperty(
      fc.array(floats, { minLength: 1, maxLength: 3 }),
      fc.integer({ min: 1, max: 25 }),
      shape,
      async (group, every, { chunk, from, to, ...rest }) => {
        const store = storeOf(
          group.map((points, host) => [{ host: String(host) }, 'float', points]),
          chunk,
        );
        const windows = new Map();
        for (const [time, value] of group
          .flat()
          .filter(within({ from, to }))
          .sort(([x], [y]) => x - y)) {
          const start = time - (time % every);
          windows.set(start, [...(windows.get(start) ?? []), value]);
        }
        const expected = [...windows].map(([start, values]) => [start, MODELS[agg](values)]);
        expect(await pairs(store, { range: { from, to }, every: BigInt(every), agg, by: [], ...rest })).toEqual(
          cut(expected, rest),
        );
      },
    );
    await fc.assert(property, RUNS);
  });
});

describe('aggregates', () => {
  const MAX = 2n ** 63n - 1n;
  const SECOND = 1e9;

  test('integer sums are exact, past 64 bits too', async () => {
    expect(
      await pairs(
        one('int', [
          [1, MAX],
          [2, MAX],
          [3, -1n],
        ]),
        { agg: 'sum' },
      ),
    ).toEqual([[1, 2n * MAX - 1n]]);
    expect(
      await pairs(
        one('uint', [
          [1, 2n ** 64n - 1n],
          [2, 2n],
        ]),
        { agg: 'sum' },
      ),
    ).toEqual([[1, 2n ** 64n + 1n]]);
  });

  test('integers that are one double are still told apart', async () => {
    const store = one('int', [
      [1, MAX - 1n],
      [2, MAX],
      [3, MAX - 2n],
    ]);
    expect(await pairs(store, { agg: 'extremes' })).toEqual([
      [2, MAX],
      [3, MAX - 2n],
    ]);
    expect(await pairs(store, { agg: 'p50' })).toEqual([[1, MAX - 1n]]);
  });

  test('NaN is no extreme and no percentile, unless there is nothing else', async () => {
    const store = one('float', [
      [1, Number.NaN],
      [2, 5],
      [3, Number.NaN],
      [11, Number.NaN],
    ]);
    for (const agg of ['min', 'max', 'p100'])
      expect(await pairs(store, { agg, every: 10n })).toEqual([
        [0, 5],
        [10, Number.NaN],
      ]);
  });

  test('a rate takes a step down as a restart from zero', async () => {
    const store = one(
      'int',
      [0n, 100n, 200n, 50n, 150n, 250n].map((value, at) => [at * 10 * SECOND, value]),
    );
    expect(await pairs(store, { agg: 'rate', every: BigInt(30 * SECOND) })).toEqual([
      [0, 10],
      [30 * SECOND, 250 / 30],
    ]);
  });

  test("a group's rate is the sum of its series' rates, and increments count over the window", async () => {
    const store = storeOf([
      [
        { host: 'a' },
        'float',
        [
          [0, 1000],
          [SECOND, 1003],
        ],
      ],
      [
        { host: 'b' },
        'float',
        [
          [0, 0],
          [2 * SECOND, 8],
        ],
      ],
      [
        { host: 'c' },
        'counter',
        [
          [5, 20],
          [6, 10],
        ],
      ],
    ]);
    expect(await pairs(store, { agg: 'rate', every: BigInt(10 * SECOND), by: [] })).toEqual([[0, 3 + 4 + 3]]);
  });

  test('text is counted, and passed over by what needs numbers', async () => {
    const store = storeOf([
      [{ m: '1' }, 'text', [[1, 'a']]],
      [{ m: '1' }, 'float', [[2, 4]]],
    ]);
    expect(await pairs(store, { agg: 'count' })).toEqual([[1, 2n]]);
    expect(await pairs(store, { agg: 'mean' })).toEqual([[2, 4]]);
  });

  test('groups keep only the tags that they are by', async () => {
    const store = storeOf(['a1', 'a2', 'b1'].map(([zone, host]) => [{ zone, host }, 'float', [[1, 1]]]));
    const points = await answer(store, { agg: 'sum', by: ['zone'] });
    expect(points.map(({ tags, value }) => [showTags(tags), value])).toEqual([
      ['zone=a', 2],
      ['zone=b', 1],
    ]);
  });

  test('the last window may end past the last time there is', async () => {
    expect(await answer(one('float', [[TimeStamp.MAX, 1]]), { every: 10n })).toMatchObject([
      { time: TimeStamp.MAX - 5n, value: 1 },
    ]);
  });
});

describe('streaming', () => {
  const long = () => storeOf([[{ m: '1' }, 'float', Array.from({ length: 250_000 }, (_, at) => [at, at])]], 1000);

  test('a limit stops the reading', async () => {
    const store = long();
    expect(await answer(store, { every: 10n, limit: 5 })).toHaveLength(5);
    expect(store.columnsRead).toBeLessThan(20);
    expect(store.openStreams).toBe(0);
  });

  test('so does a signal, in the middle of a window', async () => {
    const store = long();
    const controller = new AbortController();
    const watched = {
      ...store,
      async *points(...args) {
        for await (const column of store.points(...args)) {
          if (store.columnsRead === 3) controller.abort(new Error('gone'));
          yield column;
        }
      },
    };
    await expect(answer(watched, { agg: 'mean' }, controller.signal)).rejects.toThrow('gone');
    expect([store.columnsRead, store.openStreams]).toEqual([3, 0]);
  });

  test('a store that reads only forwards is paged backwards', async () => {
    let next = 249_999n;
    for await (const { times } of runQuery(long(), { matchers: [], range: ALL_TIME, descending: true })) {
      expect(times.every((time) => time === next--)).toBe(true);
    }
    expect(next).toBe(-1n);
  });
});

test.each([
  ['agg', { agg: 'median' }],
  ['agg', { agg: 'p101' }],
  ['every', { every: 0n }],
  ['limit', { limit: 1.5 }],
  ['by', { by: ['host'] }],
  ['kind', { kinds: ['double'] }],
])('a bad %s is named', async (parameter, query) => {
  await expect(answer(storeOf([]), query)).rejects.toMatchObject({ code: 'BAD_QUERY', parameter });
});
