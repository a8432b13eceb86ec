import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Marquise } from '@marquise/client';
import { expect, test } from 'vitest';
import { closing, vaultaire } from '../../../packages/server/test/zmq/support.js';
import { CLI, collect, jsonLines, marquise, serverPort, startNode, startServer, tempFolder } from './support/index.js';

test('a point of every kind comes back exactly after kill -9', async () => {
  const server = await startServer();
  const client = closing(new Marquise(server.url, { origin: 'A', spool: false }).on('retry', () => {}));
  const values = [41, 41.5, -(2n ** 63n), 2n ** 63n - 1n, 'é', Uint8Array.of(0, 255), true];
  const timeOf = (at) => 1_790_000_000_000_000_001n + BigInt(at);
  for (const [at, value] of values.entries()) client.tell(value, timeOf(at), { metric: 'a' });
  client.increment(timeOf(values.length), { metric: 'a' });
  await client.flush({ timeoutMs: 60_000 });
  await server.kill('SIGKILL');
  await startServer(server);
  const points = await collect(client.read({ metric: 'a' }));
  expect(points.map(({ time, value }) => [time, value])).toEqual(
    [...values, 1].map((value, at) => [timeOf(at), value]),
  );
});

test.skipIf(process.platform === 'win32')('keygen, serve --access and SIGHUP grant and revoke a key', async () => {
  const cwd = tempFolder();
  const access = join(cwd, 'access.json');
  const keygen = (name, ...grants) => marquise(['keygen', name, '--access', 'access.json', ...grants], { cwd });
  const keysOf = (name) => JSON.parse(readFileSync(join(cwd, `${name}.key`), 'utf8'));
  expect(await keygen('web', '--write', 'SHOP')).toMatchObject({ status: 0, stdout: '' });
  for (const name of ['web.key', 'server.key']) expect(statSync(join(cwd, name)).mode & 0o077).toBe(0);

  const server = await startServer({ flags: ['--access', access] });
  const reload = async (words) => {
    const before = server.output.stderr.length;
    server.child.kill('SIGHUP');
    await expect.poll(() => server.output.stderr.slice(before)).toContain(words);
  };
  const XDG_STATE_HOME = tempFolder();
  const as = (name, ...args) =>
    marquise([...args, '--url', server.url, '--origin', 'SHOP'], {
      cwd,
      env: { MARQUISE_KEY_FILE: name && `${name}.key`, XDG_STATE_HOME },
    });
  const refusal = (cause) => ({ status: 1, stderr: expect.stringMatching(cause) });
  expect(await as('', 'tell', '1', 'metric=a')).toMatchObject(refusal(/MARQUISE_KEY_FILE[\s\S]*safe in the spool/));
  expect(await as('web', 'tell', '2', 'metric=a')).toMatchObject({ status: 0 });

  await keygen('ops', '--read', '*');
  expect(await as('ops', 'list')).toMatchObject(refusal(/refused this client's key/));
  await reload('with 2 clients');
  const { stdout } = await as('ops', 'read', '--format', 'jsonl');
  expect(jsonLines(stdout).map(({ value }) => value)).toEqual([1, 2]);

  const web = vaultaire(server.url, 'SHOP', { curve: keysOf('web') });
  const { version, clients } = JSON.parse(readFileSync(access, 'utf8'));
  writeFileSync(access, '{');
  await reload('The reload failed');
  await web.write(Buffer.alloc(24));
  writeFileSync(access, JSON.stringify({ version, clients: clients.slice(1) }));
  await reload('with 1 client');
  await expect(web.write(Buffer.alloc(24))).rejects.toMatchObject({ code: 'FORBIDDEN' });

  const { status, stderr } = await server.kill('SIGTERM');
  expect(status).toBe(0);
  for (const name of ['web', 'ops', 'server']) expect(stderr).not.toContain(keysOf(name).secretKey);
});

test('telemetry prints the messages of an origin, and ends at its count or at a signal', async () => {
  const { url } = await startServer();
  const listen = (...flags) => startNode([CLI, 'telemetry', '--url', url, ...flags]);
  const [json, table] = [listen('--origin', 'SHOP', '--format', 'jsonl', '--count', '2'), listen()];
  const clients = ['BLOG', 'SHOP'].map((origin) => vaultaire(url, origin));
  const writeBoth = async () => {
    for (const client of clients) await client.write(Buffer.alloc(24));
    return json.child.exitCode !== null && table.output.stdout.includes('writer-count-request');
  };
  await expect.poll(writeBoth, { interval: 200 }).toBe(true);

  const { status, stdout } = await json.ended;
  expect(status).toBe(0);
  const line = { time: expect.stringMatching(/Z$/), origin: 'SHOP', type: expect.stringMatching(/^writer-\S+$/) };
  expect(jsonLines(stdout)).toMatchObject([line, line]);
  expect(table.output.stdout).toMatch(/^\S+Z \S+ (BLOG|SHOP) writer-count-request +\d+ requests$/m);
  if (process.platform !== 'win32') expect(await table.kill('SIGINT')).toMatchObject({ status: 0 });
});

test('telemetry says when there is no server, or the call is wrong', async () => {
  const absent = await marquise(['telemetry', '--url', `tcp://127.0.0.1:${await serverPort()}`]);
  expect(absent).toMatchObject({ status: 1, stderr: expect.stringContaining('No server answers') });
  expect(await marquise(['telemetry', '--url', 'file:x'])).toMatchObject({ status: 2 });
});
