// The client over `libmarquise+tcp://`, with the C stand-in as the library.
import { existsSync } from 'node:fs';
import { Marquise } from '@marquise/client';
import { expect, onTestFinished, test } from 'vitest';
import { isRunning, useStandIns } from '../../../packages/ffi-binding/test/stand-in/index.js';
import { startProgram, tempFolder } from './support/index.js';

const standIn = useStandIns();
const URL = 'libmarquise+tcp://127.0.0.1:1';

function open(spool = tempFolder()) {
  const client = new Marquise(URL, { origin: 'SHOP', spool }).on('retry', () => {}).on('reject', () => {});
  onTestFinished(() => client.close());
  return client;
}

test('each form of tell makes the C call that the gem made', async (context) => {
  const library = standIn(context);
  const client = open();
  const date = new Date(1000);
  client.tell();
  client.tell(date);
  client.tell({ metric: 'logins' });
  client.tell(date, { metric: 'signups' });
  client.tell(42);
  client.tell(-(2n ** 63n), 123_456_789_123_456_789n);
  client.tell(Math.PI, date, { closest_to: 3, url: 'http://a,b' });
  client.tell('Zürich', { metric: 'city' });
  client.tell(Uint8Array.of(0, 255));
  expect(await client.flush()).toEqual({ rejected: 0 });

  const now = expect.toSatisfy((time) => time > 1_700_000_000n * 10n ** 9n);
  expect(library.consumers()[0].url).toBe('tcp://127.0.0.1:1');
  expect(library.sends().map(Object.values)).toEqual([
    ['counter', 'SHOP', now, undefined, []],
    ['counter', 'SHOP', 10n ** 9n, undefined, []],
    ['counter', 'SHOP', now, undefined, ['metric', 'logins']],
    ['counter', 'SHOP', 10n ** 9n, undefined, ['metric', 'signups']],
    ['int', 'SHOP', now, 42n, []],
    ['int', 'SHOP', 123_456_789_123_456_789n, -(2n ** 63n), []],
    ['real', 'SHOP', 10n ** 9n, Math.PI, ['closest_to', '3', 'url', 'http://a,b']],
    ['text', 'SHOP', now, 'Zürich', ['metric', 'city']],
    ['binary', 'SHOP', now, [0, 255], []],
  ]);
});

test('a point that the library cannot carry is set aside, and the others go', async (context) => {
  const library = standIn(context);
  const client = open();
  client.tell(1, { key: 'a\0b' });
  client.tell(2);
  expect(await client.flush()).toEqual({ rejected: 1 });
  expect(library.sends()).toMatchObject([{ value: 2n }]);
});

test('with no server, flush fails, close ends, and the next client delivers from the spool', async (context) => {
  const library = standIn(context, { serverIsUp: false });
  const spool = tempFolder();
  const first = open(spool);
  first.tell(42);
  await expect(first.flush({ timeoutMs: 50 })).rejects.toMatchObject({ code: 'TIMEOUT' });
  await expect.poll(library.sends).toHaveLength(1);
  await first.close({ timeoutMs: 50 });
  await expect.poll(() => isRunning(library.consumers()[0].pid)).toBe(false);

  library.startServer();
  const second = open(spool);
  await second.flush();
  expect(second.stats().delivered).toBe(1);
  expect(library.sends()).toMatchObject([{ value: 42n }, { value: 42n }]);
});

test.for([
  ['ends by itself', 'SIGUSR2', { status: 0 }],
  ['is killed', 'SIGKILL', { signal: 'SIGKILL' }],
])('a program that %s during a stuck send leaves no process or file behind', async ([, signal, end], context) => {
  const library = standIn(context, { serverIsUp: false });
  const program = startProgram(`
    import { Marquise } from '@marquise/client';
    const work = setInterval(() => {}, 1000);
    process.on('SIGUSR2', () => clearInterval(work));
    globalThis.client = new Marquise('${URL}', { batchPeriodMs: 1 });
    client.tell(42);`);
  await expect.poll(library.sends).toHaveLength(1);
  expect(await program.kill(signal)).toMatchObject(end);
  for (const { pid, deferralFolder } of library.consumers()) {
    await expect.poll(() => [isRunning(pid), existsSync(deferralFolder)]).toEqual([false, false]);
  }
});

test('it says that it cannot read', async (context) => {
  standIn(context);
  await expect(open(false).list()).rejects.toMatchObject({ code: 'CANNOT_READ' });
});
