// What Telegraf 1.40 does with each answer is taken from the source of its two outputs.
import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Access } from '../../src/index.js';
import { call, serveHere } from '../support/in-process.js';

const AGENT = { 'user-agent': 'Telegraf/1.40.0 Go/1.26' };
const DROPPING_WORDS = /(database|retention policy) not found|partial write|unable to parse|beyond retention/;
const LINE = 'a value=1 1\n';

function dial(httpUrl) {
  const socket = connect(Number(new URL(httpUrl).port), '127.0.0.1').on('error', () => {});
  onTestFinished(() => socket.destroy());
  return socket;
}

const statusOn = async (socket) => Number(String((await once(socket, 'data'))[0]).split(' ')[1]);

describe.for([
  ['/write?db=', ({ status, text }) => status >= 500 && !DROPPING_WORDS.test(text)],
  ['/api/v2/write?bucket=', ({ status }) => status >= 500 || [401, 403, 413, 429].includes(status)],
])('%s', ([route, keeps]) => {
  const write = (httpUrl, origin, headers = AGENT, body = LINE) => call(httpUrl, route + origin, { body, headers });

  test.for([
    ['an unknown token', { access: new Access([]) }, {}, {}, 401, 'UNAUTHORIZED'],
    ['an unknown host name', {}, {}, { host: 'metrics.example' }, 403, 'BAD_HOST'],
    ['an origin that is not served', {}, { origins: ['one'] }, {}, 404, 'UNKNOWN_ORIGIN'],
    ['an origin too many', {}, { limits: { origins: 1 } }, {}, 403, expect.any(String)],
  ])('Telegraf keeps its batch on %s, and others get the usual status', async (row) => {
    const [, options, vaultOptions, headers, status, code] = row;
    const { httpUrl, server } = await serveHere(options, vaultOptions);
    await write(httpUrl, 'one');
    const { refused } = server.stats();
    const answer = await write(httpUrl, 'two', { ...AGENT, ...headers });
    expect(answer).toSatisfy(keeps);
    expect(answer.json.code).toEqual(code);
    expect(server.stats()).toMatchObject({ refused: refused + 1, failed: 0 });
    expect(await write(httpUrl, 'two', headers)).toMatchObject({ status, json: { code } });
  });

  test.for(['ENOSPC', 'EIO', 'CLOSED'])('it keeps its batch when the vault fails with %s', async (code) => {
    const { httpUrl, vault } = await serveHere();
    vi.spyOn(vault, 'writeBatch').mockRejectedValueOnce(Object.assign(new Error(code), { code }));
    expect(await write(httpUrl, 'shop')).toSatisfy(keeps);
  });

  test('it does not send bad lines for ever', async () => {
    const { httpUrl } = await serveHere();
    for (const body of ['a value=', `${LINE}a value=`]) {
      expect(await write(httpUrl, 'shop', AGENT, body)).not.toSatisfy(keeps);
    }
  });
});

const HEAD = 'POST /write?db=shop HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n';

test.for([
  ['a body that never ends', 503, (socket) => socket.write(`${HEAD}\r\na`)],
  ['headers that never end', 503, (socket) => socket.write(HEAD)],
  ['a body that is cut', 503, (socket) => socket.end(`${HEAD}\r\na`)],
  ['what is not HTTP', 400, (socket) => socket.write('a value=1\n')],
  ['too many headers', 431, (socket) => socket.write(`${HEAD}X: ${'x'.repeat(2 ** 18)}`)],
])('%s gets %i', async ([, status, begin]) => {
  const { httpUrl, server } = await serveHere({ limits: status === 503 ? { requestMs: 200 } : {} });
  const socket = dial(httpUrl);
  begin(socket);
  expect(await statusOn(socket)).toBe(status);
  expect(server.stats()).toMatchObject({ points: 0, failed: 0 });
});
