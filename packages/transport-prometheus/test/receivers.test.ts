import { once } from 'node:events';
import { createServer } from 'node:http';
import { Batch, SimplePoint, Source } from '@marquise/types';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import manifest from '../package.json' with { type: 'json' };
import { PrometheusTransport } from '../src/index.js';
import { outOfOrderWindow, samplesIn, usePrometheus } from './support.js';

// The transport keeps clear of fake timers, which one test here needs it to follow.
vi.mock('node:timers', () => ({
  setInterval: (...args) => setInterval(...args),
  clearInterval: (timer) => clearInterval(timer),
}));

const NOW = Date.now() - 1000;
const MINUTE = 60_000;
const signal = new AbortController().signal;
const nsOf = (ms: number) => BigInt(ms) * 1_000_000n;
const point = (metric: string, ms: number, value = 1, host = 'a') => ({
  tags: { metric, host },
  time: nsOf(ms),
  kind: 'float',
  value,
});

function increments(metric: string, times: number[]) {
  const source = Source.of({ metric }, 'counter', 'w');
  const records = times.map((ms) => SimplePoint.toWire({ address: source.address, time: nsOf(ms), payload: 1n }));
  return new Batch('SHOP', Buffer.concat(records), [source]);
}

/** What a spool would keep for the transport. */
function newState() {
  const values = new Map();
  return { writer: 'w', load: (key) => values.get(key), save: async (key, value) => void values.set(key, value) };
}

function open(url: string, state?) {
  const transport = new PrometheusTransport(url);
  if (state) transport.attachState(state);
  onTestFinished(() => transport.close());
  return transport;
}

/** As the client does: it sets aside what is refused, and sends the rest again. */
async function deliver(transport, points) {
  const setAside = [];
  for (let left = points; left.length > 0; ) {
    const error = await transport.send(Batch.of('SHOP', left), signal).catch((error) => error);
    if (!error) break;
    expect(error.failure, error.message).toBe('never-acceptable');
    setAside.push(...error.refused.map((index) => ({ ...left[index], reason: error.message })));
    left = left.filter((_, index) => !error.refused.includes(index));
  }
  return setAside;
}

describe.for([
  ['as it comes', '', 60],
  ['with a window for late samples', outOfOrderWindow('3h'), 180],
] as const)('Prometheus %s', ([, config, minutes]) => {
  const prometheus = usePrometheus(config);
  const valuesOf = async (selector: string) =>
    (await samplesIn(prometheus.server, selector)).map(({ samples }) => samples.map(([, value]) => value));

  test('gets all of a late batch that is not too old, and the rest is set aside', async () => {
    const transport = open(prometheus.url);
    await deliver(transport, [point('present', NOW)]);
    const ages = Array.from({ length: 300 }, (_, i) => 299 - i);
    const points = ages.flatMap((age) =>
      ['a', 'b'].map((host) => point('late', NOW - age * MINUTE - 30_000, age, host)),
    );
    const setAside = await deliver(transport, points);
    const kept = ages.filter((age) => age < minutes);
    expect(await valuesOf('late')).toEqual([kept, kept]);
    expect(setAside.map(({ value }) => value)).toEqual(
      points.map(({ value }) => value).filter((age) => age >= minutes),
    );
    expect(setAside[0].reason).toMatch(/out of bounds|too old/);
    expect(await valuesOf('marquise_probe')).toEqual([]);
  });

  test('gets the new part of a batch that is sent again with more in it', async () => {
    const points = [1, 2, 3, 4, 5, 6].flatMap((n) =>
      ['a', 'b', 'c'].map((host) => point('again', NOW - 10 + n, n, host)),
    );
    await deliver(open(prometheus.url), points.slice(0, 10));
    const setAside = await deliver(open(prometheus.url), [...points, point('again', NOW - 9, 9, 'new')]);
    expect(await valuesOf('again')).toEqual([...Array(3).fill([1, 2, 3, 4, 5, 6]), [9]]);
    expect(setAside.length).toBe(config ? 0 : 7);
    for (const { reason } of setAside) expect(reason).toContain('may have these points already');
  });

  test('keeps one point for each millisecond, and the others are set aside, also across batches', async () => {
    const transport = open(prometheus.url);
    const at = (ns: bigint, value: number) => ({ ...point('dense', NOW, value), time: nsOf(NOW) + ns });
    const setAside = [
      ...(await deliver(transport, [at(1n, 1), at(2n, 2)])),
      ...(await deliver(transport, [at(3n, 3), at(1_000_000n, 4)])),
    ];
    expect([await valuesOf('dense'), setAside.map(({ value }) => value)]).toEqual([[[2, 4]], [1, 3]]);
  });

  test.for(['before', 'after'])(
    'counts each increment once if the client dies %s it has saved its totals',
    async (when) => {
      const [metric, state] = [`died_${when}`, newState()];
      const times = [1, 2, 3, 4, 5, 6, 7].map((n) => NOW - 100 + 10 * n);
      await open(prometheus.url, state).send(increments(metric, times.slice(0, 2)), signal);
      const dying = when === 'before' ? { ...state, save: async () => {} } : state;
      await open(prometheus.url, dying).send(increments(metric, times.slice(2, 5)), signal);
      await open(prometheus.url, state).send(increments(metric, times.slice(2)), signal);
      const [totals] = await valuesOf(`${metric}_total{_writer="w"}`);
      expect([totals[0], totals.at(-1), totals]).toEqual([0, 7, totals.toSorted()]);
    },
  );

  test('counts increments that are too old at the present time, and a late one is set aside', async () => {
    const transport = open(prometheus.url, newState());
    await transport.send(increments('old', [NOW - 400 * MINUTE, NOW - 399 * MINUTE]), signal);
    await transport.send(increments('old', [NOW - 398 * MINUTE]), signal);
    expect(await valuesOf('old_total')).toEqual([[0, 2, 3]]);
    await expect(transport.send(increments('old', [NOW - 500 * MINUTE]), signal)).rejects.toMatchObject({
      refused: [0],
    });
  });

  test('hears a quiet total again each minute, so that it does not go stale', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'Date'], now: NOW - 3 * MINUTE });
    onTestFinished(() => void vi.useRealTimers());
    await open(prometheus.url, newState()).send(increments('quiet', [Date.now()]), signal);
    for (const expected of [
      [0, 1, 1],
      [0, 1, 1, 1],
    ]) {
      await vi.advanceTimersByTimeAsync(MINUTE);
      await expect.poll(() => valuesOf('quiet_total'), { timeout: 10_000 }).toEqual([expected]);
    }
  });
});

test.for([
  [400, 'no such thing', 'forbidden'],
  [401, '', 'forbidden'],
  [404, 'remote write receiver needs to be enabled', 'forbidden'],
  [200, '<html>Log in</html>', 'forbidden'],
  [413, '', 'too-large'],
  [429, 'slow down', 'try-again'],
  [500, 'disk on fire', 'try-again'],
] as const)('a receiver that answers everything with %i costs no point', async ([status, text, failure]) => {
  const seen = [];
  const server = createServer((request, response) => {
    seen.push(request.headers);
    request.resume().on('end', () => response.writeHead(status).end(text));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const transport = new PrometheusTransport(`prometheus+http://127.0.0.1:${server.address().port}/push`, {
    token: 't',
    tenant: 'shop',
  });
  onTestFinished(() => transport.close());
  await expect(transport.send(Batch.of('SHOP', [point('m', NOW)]), signal)).rejects.toMatchObject({ failure });
  expect(seen[0]).toMatchObject({
    authorization: 'Bearer t',
    'x-scope-orgid': 'shop',
    'content-encoding': 'snappy',
    'content-type': 'application/x-protobuf',
    'user-agent': `marquise/${manifest.version.replace(/\.\d+$/, '')}`,
    'x-prometheus-remote-write-version': '0.1.0',
  });
});
