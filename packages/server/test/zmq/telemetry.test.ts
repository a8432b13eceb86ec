import { setTimeout as sleep } from 'node:timers/promises';
import { TelemetrySubscriber } from '@marquise/transport-zmq';
import { makeSourceDict, msgTypeUOM, TeleMsgType } from '@marquise/types';
import { expect, test } from 'vitest';
import { collect } from '../support/index.js';
import { closing, dataBurst, dial, PATIENT, serve, v1Payload, vaultaire } from './support.js';

const telemetry = { agent: 'vault1', periodMs: 20 };

async function listen(url) {
  const subscriber = closing(await TelemetrySubscriber.connect(url, PATIENT));
  const heard = [];
  void (async () => {
    for await (const response of subscriber) heard.push(response);
  })();
  let marks = 0;
  /** Resolves once all that was done before it has been heard. A subscription takes a moment to start, too. */
  const catchUp = async () => {
    const client = vaultaire(url, `MARK${marks++}`);
    const isHeard = () => heard.some(({ message }) => message.origin === client.origin);
    await expect.poll(() => collect(client.list()).then(isHeard, () => false)).toBe(true);
  };
  await catchUp();
  const payloads = (origin, type) =>
    heard
      .filter(({ message }) => message.origin === origin && message.type === type)
      .map(({ message }) => Number(message.payload));
  return { heard, catchUp, payloads };
}

test('all 16 types are published, with true counts and latencies', async () => {
  const { url, port, vault } = await serve({ telemetry });
  const { heard, catchUp, payloads } = await listen(url);
  // A store that takes at least this long for everything.
  const storeMs = 25;
  const { store } = vault;
  for (const name of ['write', 'changeSource']) {
    const real = store[name].bind(store);
    store[name] = (...args) => real(...args).then(() => sleep(storeMs + 5));
  }
  for (const name of ['points', 'sources']) {
    const real = store[name].bind(store);
    store[name] = async function* (...args) {
      await sleep(storeMs + 5);
      yield* real(...args);
    };
  }

  const startMs = performance.now();
  const client = vaultaire(url, 'SHOP');
  for (const time of [1n, 2n, 3n]) client.queueSimple(2n, time, 0n);
  for (const time of [1n, 2n]) client.queueExtended(2n, time, new Uint8Array(500));
  await client.flush();
  await dial(port, 'write').ask(Buffer.of(1, 0), v1Payload(dataBurst([{ origin: 'SHOP', value: 1 }])));
  for (const address of [2n, 3n, 4n]) await collect(client.read(address));
  await client.updateSource(2n, makeSourceDict({ a: 'b' }));
  await client.removeSource(2n, makeSourceDict({ a: 'b' }));
  await client.generateAddress();
  for (let times = 0; times < 2; times++) await collect(client.list());
  const elapsedMs = performance.now() - startMs;
  await catchUp();

  const isLatency = (type) => msgTypeUOM(type) === 'Milliseconds';
  const sumOf = (type) => payloads('SHOP', type).reduce((sum, count) => sum + count, 0);
  const counts = TeleMsgType.all.filter((type) => !isLatency(type)).map((type) => [type, sumOf(type)]);
  expect(Object.fromEntries(counts)).toEqual({
    WriterSimplePoints: 4,
    WriterExtendedPoints: 2,
    WriterRequest: 2,
    ReaderSimplePoints: 3,
    ReaderExtendedPoints: 2,
    ReaderRequest: 3,
    ContentsEnumerate: 2,
    ContentsUpdate: 1,
  });
  for (const type of TeleMsgType.all.filter(isLatency)) {
    const means = payloads('SHOP', type);
    expect(means, type).not.toEqual([]);
    expect(
      means.filter((mean) => mean < storeMs || mean > elapsedMs),
      type,
    ).toEqual([]);
  }
  expect(new Set(heard.map(({ agent }) => agent))).toEqual(new Set(['vault1']));
});

test('a subscriber follows a server through a restart', async () => {
  const { url, port, server, vault } = await serve({ telemetry });
  const { heard, catchUp } = await listen(url);
  await server.close();
  await serve({ vault, port, telemetry: { ...telemetry, agent: 'vault2' } });
  await catchUp();
  expect(heard.at(-1).agent).toBe('vault2');
});

test('a subscriber may wait for its server without a time limit', async () => {
  const { url } = await serve();
  const connecting = TelemetrySubscriber.connect(url, { connectTimeoutMs: Number.POSITIVE_INFINITY });
  expect(closing(await connecting)).toBeInstanceOf(TelemetrySubscriber);
});
