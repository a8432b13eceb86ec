// Marquise's data model as PromQL sees it.
import { scanOfStreams } from '@marquise/columns/internal';
import { Source, valueToPayload } from '@marquise/types';
import { expect, test } from 'vitest';
import { parseSelector, query } from '../src/index.js';
import { listLabelNames, listLabelSets, listLabelValues, storageOfScan } from '../src/internal.js';

const MS = 1_000_000n;
/** The data lies on both sides of the end of an era, which is no whole millisecond. */
const T = Number((199n << 53n) / MS);
const at = (ms: number, ns = 0) => BigInt(T + ms) * MS + BigInt(ns);

const DATA = [
  [
    { metric: 'cpu', field: 'idle', host: 'a' },
    'float',
    [
      [at(-2), 1],
      [at(0, 999_999), 2],
    ],
  ],
  [
    { metric: 'cpu_idle', host: 'a', empty: '' },
    'int',
    [
      [at(-2), 9n],
      [at(-1), 5n],
      [at(1), 3n],
    ],
  ],
  [{ metric: 'cpu', host: 'b', metric_: 'x', __name__: 'y' }, 'bool', [[at(0), true]]],
  [{ host: 'c' }, 'uint', [[at(0), 7n]]],
  [{ metric: 'note' }, 'text', [[at(0), 'hello']]],
  [
    { metric: 'gone' },
    'float',
    [
      [at(-5), 1],
      [at(-4), 'stale'],
    ],
  ],
  [
    { metric: 'dense' },
    'float',
    [
      [at(0, 1), 1],
      [at(0, 2), 2],
      [at(0, 3), 6],
    ],
  ],
  [
    { metric: 'jobs' },
    'counter',
    [
      [at(-86_400_000), 10],
      [at(-1), 1],
    ],
    'one',
  ],
  [
    { metric: 'jobs' },
    'counter',
    [
      [at(-1), 2],
      [at(1), 4],
    ],
    'other',
  ],
  [{ metric: 'jobs_total' }, 'float', [[at(0), 0.5]], 'third'],
  [{ metric: 'wait_count' }, 'counter', [[at(0), 2]], 'histogram.one'],
  [{ metric: 'quiet' }, 'counter', [[at(-86_400_000), 3]], 'one'],
].map(([tags, kind, points, writer]) => ({ source: Source.of(tags, kind, writer), kind, points }));

const scan = scanOfStreams({
  async *sources(match) {
    yield* DATA.map(({ source }) => source).filter(({ tags }) =>
      Object.entries(match).every(([key, value]) => tags[key] === value),
    );
  },
  async *points(address, { from, to }) {
    const { kind, points } = DATA.find(({ source }) => source.address === address);
    const inRange = points.filter(([time]) => time >= from && time <= to);
    const payloadOf = ([, value]) => (value === 'stale' ? 0x7ff0000000000002n : valueToPayload(kind, value));
    yield { times: BigUint64Array.from(inRange, ([time]) => time), payloads: BigUint64Array.from(inRange, payloadOf) };
  },
});
const ask = (expression: string) => query(storageOfScan(scan), expression, T + 1);
const hints = { warn: () => expect.unreachable() };

test('sources of one label set merge by time, and at one time a float wins', async () => {
  const [{ labels, times, values }, ...others] = (await ask('cpu_idle[1m]')).series;
  expect([labels, others]).toEqual([{ __name__: 'cpu_idle', host: 'a' }, []]);
  expect([Array.from(times, (time) => time - T), [...values]]).toEqual([
    [-2, -1, 0, 1],
    [1, 5, 2, 3],
  ]);
});

test.for([
  ['cpu{metric="x", __name___="y"}', [1]],
  ['no_metric', [7]],
  ['{host=~"a|b", __name__!="cpu"}', [3]],
  ['{__name__=~"cpu.+", empty=""}', [3]],
  ['{__name__=~"cpu|dense", host!=""}', [1]],
  ['note', []],
  ['gone', []],
  ['dense', [6]],
  ['avg_over_time(dense[1s])', [3]],
  ['jobs', []],
  ['jobs_total', [17.5]],
  ['increase(jobs_total[1m])', [7.5]],
  ['increase(wait_count[1m])', [2]],
  ['quiet_total', [3]],
  ['increase(quiet_total[1m])', [0]],
] as const)('%s is %j', async ([expression, values]) => {
  expect((await ask(expression)).samples.map(({ value }) => value)).toEqual(values);
});

test('lists follow the same mapping, and a range leaves out what has no sample in it, but for increments', async () => {
  const names = ['cpu', 'cpu_idle', 'dense', 'gone', 'jobs_total', 'no_metric', 'quiet_total', 'wait_count'];
  expect(await listLabelValues(scan, '__name__', [], hints)).toEqual(names);
  expect(await listLabelValues(scan, '__name__', [], { ...hints, startMs: T + 1 })).toEqual([
    'cpu_idle',
    'jobs_total',
    'quiet_total',
    'wait_count',
  ]);
  expect(await listLabelValues(scan, 'host', [], { ...hints, limit: 2 })).toEqual(['a', 'b']);
  expect(await listLabelNames(scan, [], hints)).toEqual(['__name__', '__name___', 'host', 'metric']);
  expect(await listLabelSets(scan, ['cpu_idle', '{host="a"}', 'jobs_total'].map(parseSelector), hints)).toEqual([
    { __name__: 'cpu_idle', host: 'a' },
    { __name__: 'jobs_total' },
  ]);
});
