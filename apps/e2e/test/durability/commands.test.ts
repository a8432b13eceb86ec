// `marquise tell` and `marquise spool`.
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Batch, listSpools, Marquise } from '@marquise/client';
import { expect, onTestFinished, test } from 'vitest';
import { collect, jsonLines, marquise, serverPort, startServer, tempFolder } from '../support/index.js';

const pointsAt = (url: string) =>
  Marquise.open(url, { spool: false, origin: 'DEFAULT' }, (client) => collect(client.read()));

test('tell takes the kind from how the value is written', async () => {
  const url = `file:${tempFolder()}`;
  const calls = [
    [['-42i'], 'int', -42n],
    [['9007199254740993'], 'int', 9007199254740993n],
    [['a=b', '--kind', 'text'], 'text', 'a=b'],
    [[], 'counter', 1],
  ] as const;
  for (const [n, [words]] of calls.entries()) {
    const ended = await marquise(['tell', ...words, `n=${n}`, '--url', url, '--time', '1.000000001']);
    expect(ended).toMatchObject({ status: 0, stdout: '' });
  }
  await Marquise.open(url, { origin: 'DEFAULT' }, (client) => client.flush());
  expect(await pointsAt(url)).toMatchObject(calls.map(([, kind, value]) => ({ kind, value, time: 1_000_000_001n })));
});

test('a wrong call of tell exits with 2 and tells nothing', async () => {
  const spool = tempFolder();
  const ended = await marquise(['tell', '9223372036854775808', '--url', `file:${tempFolder()}`, '--spool', spool]);
  expect(ended).toMatchObject({ status: 2, stderr: expect.stringContaining('64-bit') });
  expect(listSpools(spool)).toEqual([]);
});

test('with the server away tell spools its point, status shows it, and drain sends it once the server is back', async () => {
  const port = await serverPort();
  const url = `tcp://127.0.0.1:${port}`;
  const env = { XDG_STATE_HOME: tempFolder() };
  const status = async () => jsonLines((await marquise(['spool', 'status', '--format', 'jsonl'], { env })).stdout);
  const told = await marquise(['tell', '42', 'metric=answer', '--url', url], { env });
  expect(told).toMatchObject({ status: 0, stderr: expect.stringContaining('safe in the spool') });
  const early = await marquise(['spool', 'drain', '--timeout', '100ms'], { env });
  expect(early).toMatchObject({ status: 1, stderr: expect.stringContaining('1 point not yet delivered') });
  expect(await status()).toMatchObject([{ destination: url, origin: 'DEFAULT', waitingPoints: 1 }]);

  await startServer({ port });
  const drained = await marquise(['spool', 'drain', '--timeout', '100s'], { env });
  expect(drained).toMatchObject({ status: 0, stderr: expect.stringContaining('delivered 1 point') });
  expect(await status()).toMatchObject([{ waitingPoints: 0, diskBytes: 0 }]);
  expect(await pointsAt(url)).toMatchObject([{ tags: { metric: 'answer' }, value: 42 }]);
});

test('a backlog for a mistyped URL is pointed out, and drain --to sends it elsewhere, but not with those of others', async () => {
  const [spool, url] = [tempFolder(), `file:${tempFolder()}`];
  const tell = (to: string) => marquise(['tell', '42', 'metric=answer', '--url', to, '--spool', spool]);
  const [mistyped, other] = [`tcp://127.0.0.1:${await serverPort()}`, `tcp://127.0.0.1:${await serverPort()}`];
  await tell(mistyped);
  const [{ directory }] = listSpools(spool);
  expect((await tell(other)).stderr).toContain(`Points for ${mistyped}, origin DEFAULT, wait in ${directory}`);
  const both = await marquise(['spool', 'drain', spool, '--to', url]);
  expect(both).toMatchObject({ status: 2, stderr: expect.stringContaining('one spool at a time') });
  expect(await marquise(['spool', 'drain', directory, '--to', 'nowhere'])).toMatchObject({ status: 2 });

  // With --to, even a lost label is no obstacle.
  rmSync(join(directory, 'spool.json'));
  const one = await marquise(['spool', 'drain', directory, '--to', url, '--timeout', '100s']);
  expect(one).toMatchObject({ status: 0, stderr: expect.stringContaining('delivered 1 point to file:') });
  expect(await pointsAt(url)).toMatchObject([{ tags: { metric: 'answer' }, value: 42 }]);
  expect(listSpools(spool).filter(({ waitingPoints }) => waitingPoints > 0)).toMatchObject([{ destination: other }]);
});

test('drain sends a token to one HTTP server, and refuses to send it to two', async () => {
  const spool = tempFolder();
  const heard = [];
  for (const _ of [0, 1]) {
    const server = createServer((request, response) => {
      const { authorization } = request.headers;
      if (authorization && request.method === 'POST') heard.push(authorization);
      request.resume().on('end', () => response.writeHead(authorization ? 204 : 401).end());
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    await marquise([
      'tell',
      '1',
      'a=b',
      '--spool',
      spool,
      '--url',
      `http://127.0.0.1:${server.address().port}/write?db=a`,
    ]);
  }
  const env = { MARQUISE_TOKEN: 'secret' };
  const both = await marquise(['spool', 'drain', spool], { env });
  expect(both).toMatchObject({ status: 2, stderr: expect.stringContaining('one spool at a time') });
  expect(heard).toEqual([]);

  const one = await marquise(['spool', 'drain', listSpools(spool)[0].directory, '--timeout', '100s'], { env });
  expect([one.status, heard]).toEqual([0, ['Token secret']]);
});

test('status shows the points that are set aside with the reason, and drain fails while they are refused', async () => {
  const folder = tempFolder();
  const point = { tags: { id: 'x'.repeat(70_000) }, time: 1n, kind: 'float', value: 1 } as const;
  await Marquise.open(`file:${folder}`, { origin: 'SHOP' }, async (client) => {
    client.on('reject', () => {}).tellBatch(Batch.of('SHOP', [point]));
    await client.flush();
  });
  expect(await marquise(['spool', 'drain', folder, '--rejected', '--timeout', '100s'])).toMatchObject({ status: 1 });
  const { stdout } = await marquise(['spool', 'status', folder, '--rejected']);
  expect(jsonLines(stdout)).toMatchObject([
    { tags: point.tags, value: 1, reason: expect.stringContaining('tagBytes') },
  ]);
});
