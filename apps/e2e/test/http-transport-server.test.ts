import { join } from 'node:path';
import { HttpTransport } from '@marquise/transport-http';
import { Batch, QueryError } from '@marquise/types';
import { expect, onTestFinished, test, vi } from 'vitest';
import { makeCertificate, nextObstacle, openClient, PATIENT, setAside, tellThroughRestarts } from './http-clients.js';
import { clientOf, serveHere } from './support/in-process.js';
import { collect, marquise, startServer, tempFolder } from './support/index.js';

const valuesOf = async (client, match) => (await collect(client.read(match))).map(({ value }) => value);

test('the server is stopped and killed under load, and no point is lost or doubled', async () => {
  let server = await startServer();
  const restartable = {
    stop: (signal) => server.kill(signal),
    async start() {
      server = await startServer({ data: server.data, port: server.port });
    },
  };
  const client = openClient(server.httpUrl);
  const told = await tellThroughRestarts(client, restartable, ['SIGKILL', 'SIGTERM']);
  expect((await valuesOf(client, { metric: 'load' })).sort((a, b) => a - b)).toEqual([...Array(told).keys()]);
});

test('a token that is given as ?p= serves writes, reads and queries', async () => {
  const access = join(tempFolder(), 'access.json');
  const made = await marquise(['keygen', 'web', '--access', access, '--write', 'SHOP', '--read', 'SHOP', '--token']);
  const { httpUrl } = await startServer({ flags: ['--access', access] });
  const credentials = new URLSearchParams({ p: made.stdout.trim() });
  const client = openClient(`${httpUrl}/?${credentials}`, { origin: 'SHOP' });
  client.tell(42, new Date(Date.now() - 1000), { metric: 'answer' });
  await client.flush();
  expect([await client.latest(), await client.query('answer')]).toMatchObject([[{ value: 42 }], [{ value: 42 }]]);
  expect(await (await fetch(`${httpUrl}/api/tags?origin=SHOP&${credentials}`)).json()).toEqual({ keys: ['metric'] });
});

test('over TLS, points wait until the token is right', async (context) => {
  const { certPath, keyPath, ca } = makeCertificate(context);
  const access = join(tempFolder(), 'access.json');
  const made = await marquise(['keygen', 'web', '--access', access, '--write', 'SHOP', '--read', 'SHOP', '--token']);
  const server = await startServer({ flags: ['--access', access, '--tls-cert', certPath, '--tls-key', keyPath] });
  const url = server.httpUrl.replace('http:', 'https:');
  const options = { origin: 'SHOP', spool: tempFolder(), tls: { ca } };

  const stranger = openClient(url, { ...options, token: 'hush' });
  stranger.tell(Number.NaN, { metric: 'm' });
  expect((await nextObstacle(stranger)).message).toMatch(/answered 401/);
  await stranger.close({ timeoutMs: 100 });

  const client = openClient(url, { ...options, token: made.stdout });
  await client.flush(PATIENT);
  expect(await valuesOf(client, { metric: 'm' })).toEqual([Number.NaN]);
  expect(JSON.stringify(server.output)).not.toContain(made.stdout.trim());
});

test.for(['', '/write?db=SHOP'])('at "%s", a limit costs only the points past it', async (path) => {
  const server = await startServer({ flags: ['--limit', 'seriesPerOrigin=1'] });
  const client = openClient(server.httpUrl + path, { origin: 'SHOP' });
  client.tell(0, { metric: 'first' });
  await client.flush(PATIENT);
  for (let i = 1; i <= 200; i++) client.tell(i, { metric: i % 2 ? 'second' : 'first' });
  expect(await client.flush(PATIENT)).toEqual({ rejected: 100 });

  const each = (make) => Array.from({ length: 100 }, (_, i) => make(2 * i + 1));
  expect(setAside(client)).toEqual(each((odd) => [odd, expect.stringContaining('seriesPerOrigin')]));
  expect(await valuesOf(openClient(server.httpUrl, { origin: 'SHOP', spool: false }))).toEqual([
    0,
    ...each((odd) => odd + 1),
  ]);
});

test('one answer names all the points of a batch that are past a limit', async () => {
  const { httpUrl, server } = await serveHere({}, { limits: { seriesPerOrigin: 1, valueBytes: 4 } });
  const transport = new HttpTransport(httpUrl);
  onTestFinished(() => transport.close());
  const text = ([metric, value], at) => ({ tags: { metric }, time: BigInt(at), kind: 'text', value });
  const send = (...parts) => transport.send(Batch.of('SHOP', parts.map(text)), new AbortController().signal);
  await send(['a', 'ok']);
  await expect(send(['a', 'ok'], ['b', 'ok'], ['a', 'ok'], ['a', 'too long'], ['c', 'ok'])).rejects.toMatchObject({
    failure: 'never-acceptable',
    refused: [1, 3, 4],
  });
  expect(server.stats().requests.http).toBe(2);
});

test("the server's objection to a query keeps its code and its parameter", async () => {
  const { httpUrl, vault } = await serveHere();
  const error = new QueryError('tag.a b', 'it selects too much.', 'QUERY_TOO_LARGE');
  vi.spyOn(vault.store, 'scan').mockImplementation(() => {
    throw error;
  });
  await expect(collect(clientOf(httpUrl).read())).rejects.toMatchObject({ ...error, message: error.message });
});
