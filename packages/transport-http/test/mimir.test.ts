// The mock follows the source of Mimir's distributor and ingester, with their default settings.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { batchOf, deliver, mockServer, open, runs, send } from './support.js';

const PATH = '/api/v1/push/influx/write';
const MINUTE_MS = 60_000;
const NOW_MS = Date.now();

function faultOf(series, sample, latest) {
  if (series.includes('bad')) return 'label-value-too-long';
  if (sample.ms > NOW_MS + 10 * MINUTE_MS) return 'too-far-in-future';
  if (sample.ms < NOW_MS - 60 * MINUTE_MS) return 'sample-timestamp-too-old';
  if (sample.ms < latest?.ms) return 'sample-out-of-order';
  return sample.ms === latest?.ms && sample.value !== latest.value ? 'sample-duplicate-timestamp' : undefined;
}

/** Some versions give the reason for a 400, and others no body. `interrupt` may answer in its place. */
async function mimir({ hasWords = false, interrupt = () => {} } = {}) {
  const stored = new Map();
  const server = await mockServer(({ lines }) => {
    const interruption = interrupt();
    if (interruption) return interruption;
    let words;
    for (const line of lines) {
      const [, series, value, time] = /^(.*)=(\S+) (\d+)$/.exec(line);
      if (/["u]$/.test(value)) continue;
      const sample = { ms: Number(BigInt(time) / 1_000_000n), value: Number.parseFloat(value) };
      const samples = stored.get(series) ?? [];
      const fault = faultOf(series, sample, samples.at(-1));
      if (fault) words ??= `the sample at ${time} has been rejected (err-mimir-${fault})`;
      else if (sample.ms !== samples.at(-1)?.ms) stored.set(series, [...samples, sample]);
    }
    return words && { status: 400, body: hasWords ? words : '' };
  });
  const values = () => [...stored.values()].flat().map(({ value }) => value);
  return { ...server, transport: open(server.url + PATH), values };
}

const at = (ms, value, metric = 'good') => ({ time: BigInt(NOW_MS + ms) * 1_000_000n, value, tags: { metric } });
const series = (count, fromMs, metric) => Array.from({ length: count }, (_, i) => at(fromMs + i, i, metric));
const ascending = (numbers) => numbers.toSorted((a, b) => a - b);

test('unsigned values are stored, and text and binary are set aside', async () => {
  const { transport, values } = await mimir();
  const { delivered, rejected } = await deliver(
    transport,
    batchOf(
      { ...at(0, 7n), kind: 'uint' },
      { ...at(1, 2n ** 63n), kind: 'uint' },
      { ...at(0, 'v1'), kind: 'text' },
      { ...at(0, Uint8Array.of(1)), kind: 'binary' },
    ),
  );
  expect([delivered, values()]).toEqual([2, [7, 2 ** 63]]);
  const reason = expect.stringContaining('only numbers');
  expect(rejected).toMatchObject([
    { kind: 'text', reason },
    { kind: 'binary', reason },
  ]);
});

test('a sound batch takes one request, or two if it has several points of a series', async () => {
  const { transport, requests } = await mimir();
  await deliver(transport, batchOf(at(-1, 1, 'a'), at(-1, 1, 'b')));
  await deliver(transport, batchOf(...series(100, 0, 'a'), ...series(100, 0, 'b')));
  expect(requests.map(({ lines }) => lines.length)).toEqual([2, 2, 198]);
});

test.for([false, true])('one bad point costs only itself (with words: %s)', async (hasWords) => {
  const { transport, values, requests } = await mimir({ hasWords });
  const { delivered, rejected } = await deliver(transport, batchOf(...series(200, 0), at(0, -1, 'bad')));
  expect([delivered, values().length]).toEqual([200, 200]);
  expect(rejected).toMatchObject([{ value: -1, reason: expect.stringContaining(hasWords ? 'too-long' : 'limits') }]);
  expect(requests).toHaveLength(5);
});

test('a second point in a millisecond is set aside, even where Mimir would acknowledge it', async () => {
  const { transport, values } = await mimir();
  const later = (ns) => ({ ...at(0, 1), time: at(0).time + ns });
  const reason = expect.stringContaining('millisecond');
  expect(await deliver(transport, batchOf(later(0n), later(1n)))).toMatchObject({
    delivered: 1,
    rejected: [{ reason }],
  });
  expect(await deliver(transport, batchOf(later(2n)))).toMatchObject({ delivered: 0, rejected: [{ reason }] });
  expect(values()).toEqual([1]);
});

test('a long run of old points takes few requests, and every fresh point behind it is stored', async () => {
  const { transport, values, requests } = await mimir();
  const { rejected } = await deliver(transport, batchOf(...series(1000, -120 * MINUTE_MS), ...series(500, 0)));
  expect(values()).toHaveLength(500);
  expect(rejected.length).toBeGreaterThanOrEqual(1000);
  expect(rejected.length).toBeLessThanOrEqual(1125);
  expect(requests.length).toBeLessThan(70);
});

test('a 400 for every request blames no point', async () => {
  const { transport } = await mimir({ interrupt: () => ({ status: 400 }) });
  expect((await send(transport, batchOf(...series(3, 0)))).failure).toBe('forbidden');
});

test('exactly the points that are not stored are set aside, however the server interrupts', async () => {
  const point = fc.record({
    metric: fc.constantFrom('a', 'b', 'c', 'bad'),
    minutes: fc.constantFrom(-120, -1, 0, 0, 0, 5, 60),
    ms: fc.nat(5),
  });
  const batches = fc.array(fc.array(point, { minLength: 1, maxLength: 16 }), { minLength: 1, maxLength: 3 });
  const statuses = fc.array(fc.constantFrom(0, 0, 429, 503));
  const property = fc.asyncProperty(batches, statuses, fc.boolean(), async (batches, [...statuses], hasWords) => {
    const interrupt = () => {
      const status = statuses.pop();
      return status ? { status } : undefined;
    };
    const { transport, values } = await mimir({ hasWords, interrupt });
    let told = 0;
    const setAside = [];
    for (const points of batches) {
      const batch = batchOf(...points.map(({ metric, minutes, ms }) => at(minutes * MINUTE_MS + ms, told++, metric)));
      setAside.push(...(await deliver(transport, batch)).rejected.map(({ value }) => value));
    }
    expect(ascending([...values(), ...setAside])).toEqual([...Array(told).keys()]);
  });
  await fc.assert(property, runs(15));
});
