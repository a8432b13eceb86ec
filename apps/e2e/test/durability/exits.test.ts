// How programs end, and what becomes of their points.
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { listSpools, Marquise } from '@marquise/client';
import { describe, expect, onTestFinished, test } from 'vitest';
import { collect, serverPort, startProgram, startServer, tempFolder } from '../support/index.js';

/** Starts a program that has a client `m` and has told it three points. */
function tellAndThen(ending: string, url: string, spool: string) {
  return startProgram(`
    import { Marquise } from '@marquise/client';
    const m = new Marquise(${JSON.stringify(url)}, { spool: ${JSON.stringify(spool)} });
    for (const value of [1, 2, 3]) m.tell(value, { metric: 'm' });
    ${ending}
  `);
}

const nobody = async () => `tcp://127.0.0.1:${await serverPort()}`;
const waitingIn = (spool: string) => listSpools(spool).reduce((sum, { waitingPoints }) => sum + waitingPoints, 0);

/** What the destination has once a new client has sent what was left. */
function valuesAt(url: string, spool: string) {
  return Marquise.open(url, { spool, origin: 'DEFAULT' }, async (client) => {
    await client.flush();
    return (await collect(client.read())).map(({ value }) => value);
  });
}

describe('with the server away, points stay in the spool after', () => {
  test.for([
    ['a normal end', '', { status: 0 }, 3],
    ['process.exit()', 'process.exit(7)', { status: 7 }, 3],
    ['an uncaught exception', 'throw new Error("Oops")', { status: 1 }, 3],
    ["a tell in the program's own exit listener", 'process.on("exit", () => m.tell(4)); process.exit()', {}, 4],
    ['SIGTERM, which the client leaves alone', 'setInterval(() => process.kill(process.pid), 10)', { status: null }, 3],
  ] as const)('%s', async ([, ending, outcome, waiting]) => {
    const spool = tempFolder();
    expect(await tellAndThen(ending, await nobody(), spool).ended).toMatchObject(outcome);
    expect(waitingIn(spool)).toBe(waiting);
  });
});

test('a program that just ends gets a try at delivery', async () => {
  const { status, stdout } = await startProgram(`
    import { Marquise } from '@marquise/client';
    const send = async (batch) => console.log([...batch].map(({ value }) => value).join());
    const m = new Marquise({ destination: 'test:', send, close() {} }, { spool: false, batchPeriodMs: 3_600_000 });
    m.tell(1);
    m.tell(2);
  `).ended;
  expect({ status, stdout }).toEqual({ status: 0, stdout: '1,2\n' });
});

test('a server that accepts and never answers keeps no program alive', async () => {
  const [port, spool] = [await serverPort(), tempFolder()];
  const mute = createServer((socket) => socket.on('error', () => {}).resume()).listen(port, '127.0.0.1');
  onTestFinished(() => void mute.close());
  const ends = ['tcp', 'http'].map((scheme) => tellAndThen('', `${scheme}://127.0.0.1:${port}`, spool).ended);
  expect(await Promise.all(ends)).toMatchObject([{ status: 0 }, { status: 0 }]);
  expect(waitingIn(spool)).toBe(6);
});

test('worker threads share a spool, and their points outlive any way in which they end', async () => {
  // Over HTTP, since the ZeroMQ addon can abort a process whose worker is terminated in the middle of a send.
  const [{ httpUrl: url }, spool] = [await startServer(), tempFolder()];
  const worker = `
    const { parentPort, workerData: ending } = require('node:worker_threads');
    import('@marquise/client').then(async ({ Marquise }) => {
      const m = new Marquise(${JSON.stringify(url)}, { spool: ${JSON.stringify(spool)}, batchPeriodMs: 0 });
      await m.connect();
      m.tell(ending, { ending });
      if (ending === 'exit') process.exit();
      if (ending === 'throw') throw new Error('Oops');
      if (ending === 'terminate') setInterval(() => parentPort.postMessage(m.tell(0)), 10);
    });`;
  const ended = await startProgram(`
    import { Worker } from 'node:worker_threads';
    for (const workerData of ['end', 'exit', 'terminate', 'throw']) {
      const worker = new Worker(${JSON.stringify(worker)}, { eval: true, execArgv: [], workerData });
      let messages = 0;
      worker.on('error', () => {}).on('message', () => ++messages === 3 && worker.terminate());
    }
  `).ended;
  expect(ended).toMatchObject({ status: 0 });
  expect((await valuesAt(url, spool)).filter(Boolean)).toEqual(['end', 'exit', 'terminate', 'throw']);
});

test('a client that is dropped unclosed delivers, and frees its transport, its slot and its listeners', async () => {
  const { status, stdout } = await startProgram(`
    import { listSpools, Marquise } from '@marquise/client';
    import { nodeDisk } from '@marquise/wal/log';
    const listeners = process.listenerCount('exit');
    let [sent, isClosed] = [0, false];
    const transport = { destination: 'test:', send: async ({ size }) => void (sent += size), close: () => (isClosed = true) };
    (() => new Marquise(transport, { batchPeriodMs: 3_600_000 }).series({ metric: 'm' }).tell(1))();
    const [{ directory }] = listSpools();
    while (!isClosed || !nodeDisk.tryLock(directory + '/slot-0/lock')) {
      gc();
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    console.log(sent, process.listenerCount('exit') - listeners);
  `).ended;
  expect({ status, stdout }).toEqual({ status: 0, stdout: '1 0\n' });
});

test('where the default folder cannot be made, a client warns once and delivers from memory', async () => {
  const folder = tempFolder();
  writeFileSync(join(folder, 'file'), '');
  const { status, stdout, stderr } = await startProgram(
    `import { Marquise } from '@marquise/client';
    const m = new Marquise({ destination: 'test:', send: async ({ size }) => console.log(size), close() {} });
    for (const value of [1, 2]) {
      m.tell(value);
      await m.flush();
    }`,
    { env: { XDG_STATE_HOME: join(folder, 'file') } },
  ).ended;
  expect({ status, stdout }).toEqual({ status: 0, stdout: '1\n1\n' });
  expect(stderr.match(/MarquiseWarning: There is no spool/g)).toHaveLength(1);
});

test.skipIf(process.platform === 'win32')('a spool is private to its user, whatever the umask', async () => {
  const spool = join(tempFolder(), 'new', 'spool');
  const ended = await startProgram(`
    import { Marquise, TransportError } from '@marquise/client';
    process.umask(0);
    const send = () => Promise.reject(new TransportError('never-acceptable', 'No.'));
    const m = new Marquise({ destination: 'test:', send, close() {} }, { spool: ${JSON.stringify(spool)} });
    m.tell(1);
    await m.flush();
  `).ended;
  expect(ended.status).toBe(0);
  const names = ['.', ...readdirSync(spool, { recursive: true, encoding: 'utf8' })];
  expect(names.join()).toMatch(/rejected._\d+\.wal/);
  expect(names.filter((name) => statSync(join(spool, name)).mode & 0o077)).toEqual([]);
});
