// The name that an origin was derived from, on each way into a vault.
import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Marquise } from '@marquise/client';
import { programOrSkip } from '@marquise/testkit';
import { Source } from '@marquise/types';
import { expect, test } from 'vitest';
import { call, serveHere } from './support/in-process.js';
import { marquise, serverPort, tempFolder } from './support/index.js';

const NAME = 'home_assistant';
const NAMED = { origins: ['MuadXCGy'], names: { MuadXCGy: NAME } };
const listed = async ({ httpUrl }) => (await call(httpUrl, '/api/origins')).json;

test.each([
  ['the inbox', ({ data }) => `file:${data}`],
  ['HTTP', ({ httpUrl }) => httpUrl],
  ['a list of servers', ({ httpUrl }) => [httpUrl, httpUrl.replace('127.0.0.1', 'localhost')]],
])('a client passes its name on over %s', async (_, urlOf) => {
  const here = await serveHere();
  await Marquise.open(urlOf(here), { origin: NAME, spool: false }, async (client) => {
    expect(client.origin).toBe('MuadXCGy');
    client.tell(1, { metric: 'load' });
    await client.flush();
  });
  expect(await listed(here)).toEqual(NAMED);
});

test('a spool shows the name, and passes it on when it is drained', async () => {
  const [spool, port] = [tempFolder(), await serverPort()];
  const client = new Marquise(`http://127.0.0.1:${port + 30}`, { origin: NAME, spool });
  client.tell(1, { metric: 'load' });
  await client.close({ timeoutMs: 0 });
  expect((await marquise(['spool', 'status', spool])).stdout).toContain(` ${NAME} `);
  const here = await serveHere({ port });
  expect(await marquise(['spool', 'drain', spool])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(`origin ${NAME}`),
  });
  expect(await listed(here)).toEqual(NAMED);
});

test('forward passes the name on', async () => {
  const [here, folder] = [await serveHere(), tempFolder()];
  for (const type of ['points', 'contents']) mkdirSync(join(folder, type, 'new'), { recursive: true });
  writeFileSync(join(folder, 'contents/new/a'), Source.list.toWire([Source.of({ metric: 'load' }, 'int')]));
  const flags = ['--url', `file:${here.data}`, '--origin', NAME, '--once', '--settle', '10ms', '--timeout', '1m'];
  expect(await marquise(['forward', folder, ...flags])).toMatchObject({ status: 0 });
  expect(await listed(here)).toEqual(NAMED);
});

test('the influx shell can use a database that it created, and one that it only wrote to', async (context) => {
  const program = programOrSkip('influx', context);
  const { hostname, port } = new URL((await serveHere()).httpUrl);
  const env = { HOME: tempFolder() };
  const influx = async (statement, ...flags) => {
    const args = ['-host', hostname, '-port', port, ...flags, '-execute', statement];
    return (await promisify(execFile)(program, args, { env })).stdout;
  };
  await influx('CREATE DATABASE my_shop');
  await influx('INSERT cpu value=1', '-database', NAME);
  expect(await influx('SHOW DATABASES')).toMatch(/^home_assistant\nmy_shop$/m);
  for (const name of [NAME, 'my_shop']) expect(await influx(`USE ${name}`)).toContain(`Using database ${name}`);
});
