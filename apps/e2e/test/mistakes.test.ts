// What a newcomer gets wrong. Each mistake must end with the right status, and name its remedy.
import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Marquise } from '@marquise/client';
import { expect, onTestFinished, test } from 'vitest';
import { marquise, serverPort, startServer, tempFolder } from './support/index.js';

/** Runs each call in `cwd`, and checks how it ends. */
async function expectEndings(cwd, cases) {
  for (const [args, status, words] of cases) {
    const ended = await marquise(args, { cwd });
    expect(ended, args.join(' ')).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(words) });
  }
}

test('a wrong call says how to put it right, and creates nothing', async () => {
  const cwd = tempFolder();
  const port = ['--port', String(await serverPort())];
  await expectEndings(cwd, [
    [['serve', '--data', '', ...port], 2, 'It is empty'],
    [['serve', '--data', 'file:./metrics', ...port], 2, 'not a URL'],
    [['backup', '--data', 'metrics', ''], 2, 'It is empty'],
    [['spool', 'status', 'file:./metrics'], 2, 'not a URL'],
    [['read', '--data', 'metrics'], 2, '--url file:FOLDER'],
    [['read', '--url', './metrics'], 2, 'put file: in front'],
    [['read', '--url', 'file://./metrics'], 2, 'Write file:./metrics'],
    [['read', '--url', 'localhost:1'], 2, 'Write tcp://localhost:1 or http://localhost:1'],
    [['read', '--url', 'file:metrics', '--from', '1h'], 2, '-1h for an hour ago'],
    [['tell', 'metric=answer', '42', '--url', 'file:metrics'], 2, 'The value comes before the tags'],
  ]);
  expect(readdirSync(cwd)).toEqual([]);
});

test('a file that is missing, empty or a folder is named before anything starts', async () => {
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'empty'), '');
  mkdirSync(join(cwd, 'folder'));
  const serve = ['serve', '--data', 'metrics', '--port', String(await serverPort())];
  await expectEndings(cwd, [
    [[...serve, '--access', 'missing.json'], 1, 'missing.json: there is no such file'],
    [[...serve, '--access', 'folder'], 1, 'folder: it is a folder'],
    [[...serve, '--tls-cert', 'empty', '--tls-key', 'empty'], 1, '--tls-cert is not in PEM'],
    [[...serve, '--tls-cert', '', '--tls-key', ''], 1, 'Cannot read the file of --tls-cert'],
    [['keygen', 'web', '--access', 'missing/access.json', '--read', '*'], 1, 'There is no folder missing'],
    [
      ['keygen', 'web', '--access', 'access.json', '--read', '*', '--out', 'missing/k'],
      1,
      'There is no folder missing',
    ],
  ]);
  expect(readdirSync(cwd).sort()).toEqual(['empty', 'folder']);
});

test('a sound vault is not called damaged by the tools for InfluxDB, and delete explains a condition', async () => {
  const cwd = tempFolder();
  await Marquise.open(`file:${join(cwd, 'metrics')}`, (m) => m.tell(1, { host: 'web' }));
  await expectEndings(cwd, [
    ...[['inspect'], ['verify'], ['export'], ['rescue', '--out', 'rescued']].map((command) => [
      ['tsm', ...command, 'metrics'],
      2,
      'metrics is a Marquise vault',
    ]),
    [['delete', '--data', 'metrics', 'host^=w'], 2, 'accepts only key=value'],
  ]);
});

test('a server that is absent, or called by the wrong scheme, is named as the user named it', async () => {
  const { port, httpUrl } = await startServer();
  const absent = await serverPort();
  await expectEndings(tempFolder(), [
    [['list', '--url', `tcp://127.0.0.1:${absent}`], 1, `No server answers at tcp://127.0.0.1:${absent} `],
    [['list', '--url', `http://127.0.0.1:${absent}`], 1, 'Start the server'],
    [['list', '--url', `http://127.0.0.1:${port}`], 1, 'http:// on that port plus 30'],
    [['list', '--url', httpUrl.replace('http:', 'https:')], 1, 'it does not speak TLS'],
  ]);
});

test.each(['resetAndDestroy', 'end'])('a port that hangs up by %s gets the hint about ports too', async (hangUp) => {
  const server = createServer((socket) => socket.once('data', () => socket[hangUp]())).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  await expectEndings(tempFolder(), [[['list', '--url', url], 1, 'http:// on that port plus 30']]);
});
