import { SimulatedClock } from '@marquise/wal/testing';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { Marquise, registerTransport } from '../src/index.js';

function open(options = {}, url = 'memory:') {
  const client = new Marquise(url, options);
  onTestFinished(() => client.close());
  return client;
}

async function pointsOf(client, show = ({ tags, value }) => `${Object.values(tags)} ${value}`) {
  const points = [];
  for await (const point of client.read()) points.push(show(point));
  return points;
}

const listenForWarnings = () => vi.spyOn(process, 'emitWarning').mockImplementation(() => {}).mock.calls;
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

test("default tags go on every point, a child's on its own, and the call's win", async () => {
  const m = open({ tags: { app: 'shop', part: 'root' } });
  const api = m.child({ part: 'api' });
  m.tell(1, { metric: 'a' });
  api.tell(2, { metric: 'a' });
  api.tell(3, { metric: 'a', part: 'own' });
  api.child({ metric: 'b' }).tell(4);
  api.series({ metric: 'c' }).tell(5);
  api.increment({ metric: 'd' });
  m.tell(6, { metric: 'a', part: 'api' });
  expect(await pointsOf(m)).toEqual([
    'shop,a,api 2',
    'shop,a,api 6',
    'shop,a,own 3',
    'shop,a,root 1',
    'shop,b,api 4',
    'shop,c,api 5',
    'shop,d,api 1',
  ]);
  expect(() => m.child({ _kind: 'x' })).toThrow(/is reserved/);
  expect(() => new Marquise('memory:', { tags: { a: undefined } })).toThrow(/The tag "a"/);
});

test('add counts whole numbers and fractions as one counter, and refuses what is no count', async () => {
  const m = open();
  for (const count of [3, 0.25, 0, 2 ** 40]) m.add(count, { metric: 'sold' });
  const time = new Date(Date.now() - 1000);
  for (const count of [0.5, 0.5, 1]) m.add(count, time, { metric: 'sold' });
  const samples = await m.query('increase(sold_total[1h])', { time: new Date(Date.now() + 1000) });
  expect(samples.map(({ value }) => value)).toEqual([2 ** 40 + 5.25]);
  for (const count of [-1, Number.NaN, '1', 1n]) expect(() => m.add(count)).toThrow(/add takes a number/);
});

test('time and startTimer record seconds, whatever becomes of the work', async () => {
  const clock = new SimulatedClock();
  const m = open({ clock });
  const failure = new Error('no');
  expect(m.time({ case: 'a' }, () => 7)).toBe(7);
  expect(() =>
    m.time({ case: 'b' }, () => {
      throw failure;
    }),
  ).toThrow(failure);
  expect(await m.time({ case: 'c' }, () => clock.advance(250).then(() => 8))).toBe(8);
  await expect(m.time({ case: 'd' }, () => clock.advance(500).then(() => Promise.reject(failure)))).rejects.toBe(
    failure,
  );
  const stop = m.startTimer({ case: 'e' });
  await clock.advance(1500);
  expect(stop({ outcome: 'ok' })).toBe(1.5);
  expect(await pointsOf(m)).toEqual(['a 0', 'b 0', 'c 0.25', 'd 0.5', 'e,ok 1.5']);

  const work = vi.fn();
  expect(() => m.time({ case: undefined }, work)).toThrow(/The tag "case"/);
  expect(work).not.toHaveBeenCalled();
  const warnings = listenForWarnings();
  expect(await m.time({ case: 'late' }, () => m.close().then(() => 9))).toBe(9);
  expect(warnings).toEqual([[expect.stringContaining('after its client was closed'), 'MarquiseWarning']]);
});

test('observe records on the multiples of its interval, goes on after a throw, and ends with stop or the client', async () => {
  const clock = new SimulatedClock({ nowMs: 1_000_700 });
  const m = open({ clock });
  const warnings = listenForWarnings();
  const answers = [() => 1, () => undefined, () => Promise.reject(new Error('no')), async () => 4, () => 5];
  const { stop } = m.observe({ metric: 'a' }, () => answers.shift()(), { everyMs: 1000 });
  m.observe({ metric: 'b' }, () => true);
  await clock.advance(4000);
  stop();
  await clock.advance(6000);
  expect(await pointsOf(m, ({ time, value }) => [time / 1_000_000_000n, value])).toEqual([
    [1001n, 1],
    [1004n, 4],
    [1010n, true],
  ]);
  expect(warnings).toEqual([[expect.stringContaining('Could not observe metric=a'), 'MarquiseWarning']]);
  await m.close();
  expect(clock.pendingTimers).toBe(0);
});

describe('memory:', () => {
  test('is read and queried with no flush, no disk and no timer that fires', async () => {
    vi.useFakeTimers();
    const disk = new Proxy({}, { get: () => expect.unreachable() });
    const m = open({ disk, spool: '/nowhere' });
    m.tell('hello', { metric: 'note' });
    m.tell(42, new Date(), { metric: 'answer' });
    expect([m.spool, await pointsOf(m)]).toEqual([undefined, ['answer 42', 'note hello']]);
    expect(await m.query('answer * 2')).toMatchObject([{ value: 84 }]);
    expect(await m.flush()).toEqual({ rejected: 0 });
    await m.close();
  });

  test('is shared by name, and by nothing else', async () => {
    for (const url of ['memory:', 'memory:one']) await Marquise.open(url, (m) => m.tell(1, { metric: 'a' }));
    const found = await Promise.all(['memory:', 'memory:one', 'memory:two'].map((url) => pointsOf(open({}, url))));
    expect(found).toEqual([[], ['a 1'], []]);
  });
});

test("an unknown option earns one warning with the nearest name, unless it may be a custom transport's own", () => {
  const warnings = listenForWarnings();
  for (let i = 0; i < 2; i++) open({ spoolDir: '/tmp', batchPeriod: 5, orgin: 'A', colour: 'red', unset: undefined });
  registerTransport('custom', () => ({ destination: 'custom:', send: async () => {}, close() {} }));
  open({ spool: false, topic: 'metrics', sendTimeout: 1 }, 'custom:');
  expect(warnings.map(([message]) => message.replace('Marquise has no option ', '').slice(0, 62))).toEqual([
    '"spoolDir", and ignores it. Did you mean "spool"?',
    '"batchPeriod", and ignores it. Did you mean "batchPeriodMs"?',
    '"orgin", and ignores it. Did you mean "origin"?',
    '"colour", and ignores it. Its options are origin, tags, batchP',
    '"sendTimeout", and ignores it. Did you mean "sendTimeoutMs"?',
  ]);
});
