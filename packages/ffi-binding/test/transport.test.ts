import { existsSync } from 'node:fs';
import { Batch, SimplePoint } from '@marquise/types';
import { expect, onTestFinished, test } from 'vitest';
// The transport starts a file beside its own, so it runs as built.
import { LibmarquiseTransport } from '../dist/index.js';
import { isRunning, useStandIns } from './stand-in/index.js';

const standIn = useStandIns();
const point = (kind, value, tags = {}) => ({ tags, time: 10n, kind, value });
const ONE = Batch.of('SHOP', [point('int', 1n)]);

function open(options = {}) {
  const transport = new LibmarquiseTransport('libmarquise+tcp://127.0.0.1:1', options);
  onTestFinished(() => transport.close());
  return transport;
}

test('kinds that the library lacks are mapped', async (context) => {
  const library = standIn(context);
  const points = [
    point('bool', true),
    point('uint', 2n ** 63n - 1n),
    point('text', 'a\0b'),
    point('float', -0),
    point('float', 2 ** 53),
    point('counter', 2),
  ];
  await open().send(Batch.of('SHOP', points));
  expect(library.sends().map(({ call, value, time }) => [call, value, time])).toEqual([
    ['int', 1n, 10n],
    ['int', 2n ** 63n - 1n, 10n],
    ['binary', [97, 0, 98], 10n],
    ['real', -0, 10n],
    ['real', 2 ** 53, 10n],
    ['counter', undefined, 10n],
    ['counter', undefined, 11n],
  ]);
});

test('points that it cannot carry are named, and none of their batch is sent', async (context) => {
  const library = standIn(context);
  const transport = open();
  const amidGood = (bad) => Batch.of('SHOP', [point('int', 1n), bad, point('int', 2n), bad]);
  for (const [batch, reason, refused] of [
    [amidGood(point('uint', 2n ** 63n)), 'uint', [1, 3]],
    [amidGood(point('counter', 1001)), 'count', [1, 3]],
    [amidGood(point('int', 1n, { key: 'a\0' })), 'U+0000', [1, 3]],
    [new Batch('SHOP', SimplePoint.toWire({ address: 2n, time: 1n, payload: 1n })), 'address', [0]],
  ]) {
    const message = expect.stringContaining(reason);
    await expect(transport.send(batch)).rejects.toMatchObject({ failure: 'never-acceptable', refused, message });
  }
  expect(library.sends()).toEqual([]);
});

test('two transports work at once, each in a process of its own that serves all its batches', async (context) => {
  const library = standIn(context);
  const [first, second] = [open(), open()];
  await Promise.all([first.send(ONE), first.send(Batch.of('BLOG', [point('int', 2n)])), second.send(ONE)]);
  expect(
    library
      .sends()
      .map(({ origin }) => origin)
      .sort(),
  ).toEqual(['BLOG', 'SHOP', 'SHOP']);
  expect(new Set([process.pid, ...library.consumers().map(({ pid }) => pid)]).size).toBe(3);
});

test.for([
  ['an abort', ({ controller }) => controller.abort(new Error('enough')), 'enough'],
  ['a crash', ({ pid }) => process.kill(pid, 'SIGKILL'), 'ended with SIGKILL'],
])('after %s of a stuck send, nothing is left behind and the next send works', async ([, stop, message], context) => {
  const library = standIn(context, { serverIsUp: false });
  const transport = open();
  const controller = new AbortController();
  const sent = transport.send(ONE, controller.signal);
  await expect.poll(library.sends).toHaveLength(1);
  const [{ pid, deferralFolder }] = library.consumers();
  expect(existsSync(deferralFolder)).toBe(true);
  stop({ controller, pid });
  await expect(sent).rejects.toThrow(message);
  expect([isRunning(pid), existsSync(deferralFolder)]).toEqual([false, false]);

  library.startServer();
  await transport.send(ONE);
  expect(library.sends()).toHaveLength(2);
});

test('close ends a stuck send', async (context) => {
  const library = standIn(context, { serverIsUp: false });
  const transport = open();
  const failed = expect(transport.send(ONE)).rejects.toMatchObject({ failure: 'try-again' });
  await expect.poll(library.sends).toHaveLength(1);
  await transport.close();
  await failed;
  await expect(transport.send(ONE)).rejects.toMatchObject({ code: 'CLOSED' });
});

test('a missing library is a fault of the set-up, so the client keeps its points', async (context) => {
  const { folder } = standIn(context);
  const message = expect.stringContaining(folder);
  await expect(open({ path: folder }).connect()).rejects.toMatchObject({ failure: 'forbidden', message });
});
