import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect, promisify } from 'node:util';
import { freePort, programOrSkip } from '@marquise/testkit';
import { expect, test } from 'vitest';
import { HttpTransport } from '../src/index.js';
import { batchOf, listen, mockServer, open, send, T0 } from './support.js';

const WRITE = '/write?db=shop';
const basic = (pair) => `Basic ${Buffer.from(pair).toString('base64')}`;
/** More than the buffers of a socket take. */
const LARGE = batchOf({ kind: 'text', value: 'x'.repeat(4e6) }, { kind: 'text', value: 'x'.repeat(4e6) });

test('batches share one socket, compressed unless that is switched off, and always in nanoseconds', async () => {
  const { url, requests, sockets } = await mockServer();
  const transport = open(`${url}${WRITE}&precision=s`);
  for (let i = 0; i < 3; i++) await send(transport);
  expect(sockets).toHaveLength(1);
  await send(open(`${url}/api/v3/write_lp?db=shop`, { gzip: false }));
  expect(requests.slice(2).map(({ url, headers, lines }) => [url, headers['content-encoding'], lines])).toEqual([
    ['/write?db=shop&precision=ns', 'gzip', [`m value=1 ${T0}`]],
    ['/api/v3/write_lp?db=shop&precision=nanosecond', undefined, [`m value=1 ${T0}`]],
  ]);
});

test('a kept socket that the server resets is replaced at once, but a new one is a failure', async () => {
  let resets = 0;
  const server = await mockServer(({ socket }) => void (resets-- > 0 && socket.resetAndDestroy()));
  const transport = open(server.url + WRITE);
  await send(transport);
  resets = 1;
  expect(await send(transport)).toBeUndefined();
  expect(server.sockets).toHaveLength(2);
  resets = 2;
  expect(await send(transport)).toMatchObject({ failure: 'try-again' });
  expect(await send(transport)).toBeUndefined();
});

test('an answer that is cut off is no acknowledgement', async () => {
  const answer = 'HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nok';
  const { host } = await listen(createServer((socket) => socket.once('data', () => socket.end(answer))));
  expect(await send(open(`http://${host}${WRITE}`))).toMatchObject({ failure: 'try-again' });
});

test.for([
  ['hangs up', (socket) => socket.resetAndDestroy()],
  ['answers and stops reading', (socket) => socket.pause().write('HTTP/1.1 413 No\r\nContent-Length: 0\r\n\r\n')],
])('a server that %s in the middle of a large body gets less', async ([, refuse]) => {
  const serve = (socket) =>
    socket.on('data', (head) => {
      if (head.includes('Content-Length: 0')) socket.write('HTTP/1.1 204 No Content\r\n\r\n');
      else if (head.includes('POST')) refuse(socket);
    });
  const { host } = await listen(createServer(serve));
  const transport = open(`http://${host}${WRITE}`, { gzip: false });
  expect(await send(transport, LARGE)).toMatchObject({ failure: 'too-large' });
  await transport.connect(new AbortController().signal);
});

test('a server that stops reading does not keep a finished program alive', async () => {
  const { host } = await listen(createServer({ pauseOnConnect: true }));
  const program = `
    import { HttpTransport } from '@marquise/transport-http';
    import { Batch } from '@marquise/types';
    const transport = new HttpTransport('http://${host}${WRITE}', { gzip: false });
    transport.unref();
    const batch = Batch.of('SHOP', [{ tags: { metric: 'x'.repeat(60000) }, time: 1n, kind: 'float', value: 1 }]);
    const large = new Batch('SHOP', Buffer.concat(Array(139).fill(batch.body)), batch.sources);
    transport.send(large, new AbortController().signal).catch((error) => console.log(error.failure));`;
  const cwd = new URL('..', import.meta.url);
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '--eval', program], { cwd });
  // Where the system's buffers take the whole body, nothing holds the program at all.
  expect(stdout).toMatch(/^(try-again\n)?$/);
});

test('a server that takes long to answer is waited for', async () => {
  const { url } = await mockServer(() => sleep(2600));
  const transport = open(url + WRITE);
  transport.unref();
  expect(await send(transport)).toBeUndefined();
});

test.for(['abort', 'close'])('%s ends a send that gets no answer, and its socket', async (how) => {
  const { url, requests } = await mockServer(() => new Promise(() => {}));
  const transport = open(url + WRITE);
  const controller = new AbortController();
  const sent = send(transport, undefined, controller.signal);
  await expect.poll(() => requests.length).toBe(1);
  const closed = once(requests[0].socket, 'close');
  if (how === 'abort') controller.abort(new Error('Enough.'));
  else transport.close();
  expect(await sent).toMatchObject(how === 'abort' ? { message: 'Enough.' } : { failure: 'try-again' });
  await closed;
});

test('a closed reader says so, and does not ask to be tried again', async () => {
  const { url } = await mockServer();
  const reader = await open(url).openReader('SHOP', new AbortController().signal);
  reader.close();
  await expect(reader.sources({}).next()).rejects.toMatchObject({ code: 'CLOSED' });
});

test('only a 307 or 308 to the same server is followed', async () => {
  const other = await mockServer();
  let redirect;
  const server = await mockServer(({ url }) => (url.startsWith('/write') ? redirect : undefined));
  const transport = open(server.url + WRITE, { token: 'hush' });

  redirect = { status: 308, headers: { location: '/moved' } };
  expect(await send(transport)).toBeUndefined();
  expect(server.requests[1]).toMatchObject({ url: '/moved', lines: [`m value=1 ${T0}`] });
  for (redirect of [
    { status: 302, headers: { location: '/login' } },
    { status: 307, headers: { location: `${other.url}/write` } },
    { status: 307, headers: { location: '/write' } },
  ]) {
    expect(await send(transport)).toMatchObject({
      failure: 'forbidden',
      message: expect.stringContaining('points to'),
    });
  }
  expect(other.requests).toEqual([]);
});

test('TLS trusts the given authority alone, and shows a client certificate', async (context) => {
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -keyout - -subj /CN=test';
  const pem = execFileSync(
    programOrSkip('openssl', context),
    [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'],
    { encoding: 'utf8', stdio: 'pipe' },
  );
  const [key, cert] = pem.split(/(?=-----BEGIN CERTIFICATE)/);
  const { url, requests } = await mockServer(undefined, { key, cert, ca: cert, requestCert: true });

  expect(await send(open(url + WRITE))).toMatchObject({
    failure: 'forbidden',
    message: expect.stringContaining('"tls" option'),
  });
  expect((await send(open(url + WRITE, { tls: { ca: cert } }))).failure).toMatch(/forbidden|try-again/);
  expect(requests).toEqual([]);
  expect(await send(open(url + WRITE, { tls: { ca: cert, cert, key } }))).toBeUndefined();
  expect(requests).toHaveLength(1);

  const plain = await mockServer();
  expect(await send(open(`https://${plain.host}${WRITE}`))).toMatchObject({ failure: 'forbidden' });
});

test.for([
  ['', WRITE, { token: 'abc\n' }, 'Token abc'],
  ['', WRITE, { token: 'Bearer abc' }, 'Bearer abc'],
  ['', '/api/v3/write_lp?db=shop', { token: 'abc' }, 'Bearer abc'],
  ['', WRITE, { username: 'ann', password: 'pä:ss' }, basic('ann:pä:ss')],
  ['ann:p%40ss%@', WRITE, {}, basic('ann:p@ss%')],
  ['ann:old@', WRITE, { password: 'new' }, basic('ann:new')],
  ['ann:old@', WRITE, { token: 'abc' }, 'Token abc'],
  ['', WRITE, {}, undefined],
])('"%s" %s with %j authorizes as %s', async ([user, path, options, authorization]) => {
  const { host, requests } = await mockServer();
  await send(open(`http://${user}${host}${path}`, options));
  expect(requests[0].headers.authorization).toBe(authorization);
});

test.for([
  ['', '', { token: 'hush/"+hush' }],
  ['', '', { username: 'ann', password: 'hush &hush' }],
  ['ann:hush%20hush@', '', {}],
  ['hush@', '', {}],
  ['', '&u=ann&p=hush+%26hush', {}],
  ['', '&p=hush%2fhush', {}],
  ['', '&authKey=hush', {}],
])('a secret in "%s", "%s" or %j shows nowhere, even if the server repeats it', async ([user, query, options]) => {
  const echo = ({ url, headers: { authorization = '' } }) =>
    `${url} ${authorization} ${Buffer.from(authorization.replace(/^Basic |.*/, ''), 'base64')}`;
  const servers = [
    await mockServer((request) => ({ status: 401, body: echo(request) })),
    await mockServer((request) => ({ status: 500, body: { details: echo(request) } })),
    await mockServer((request) => ({ status: 400, body: { error: `partial write: ${echo(request)}` } })),
    await mockServer(({ url }) => ({ status: 302, headers: { location: `/login?next=${encodeURIComponent(url)}` } })),
    await listen(createServer((socket) => socket.pipe(socket))),
    { host: `127.0.0.1:${await freePort()}` },
  ];
  for (const { host } of servers) {
    const transport = open(`http://${user}${host}${WRITE}${query}`, options);
    const error = await send(transport);
    expect(error.message).toContain(`http://${host}${WRITE}`);
    expect(inspect([transport, error], { depth: 10, showHidden: true })).not.toMatch(/hush|Basic \w/);
  }
});

test.for([
  ['ftp://ann:hush@127.0.0.1/', {}, 'BAD_URL'],
  ['http://ann:hush@127.0.0.1:port/', {}, 'BAD_URL'],
  ['http://127.0.0.1/', { token: 'hush\r\nX: y' }, 'BAD_OPTION'],
  ['http://127.0.0.1/', { password: 1234 }, 'BAD_OPTION'],
  ['https://127.0.0.1/', { tls: { ca: './ca.pem' } }, 'BAD_OPTION'],
  ['https://127.0.0.1/', { tls: { cert: 'x', key: 'hush' } }, 'BAD_OPTION'],
])('%s with %j is a %s', ([url, options, code]) => {
  expect(() => new HttpTransport(url, options)).toThrow(
    expect.objectContaining({ code, message: expect.not.stringContaining('hush') }),
  );
});
