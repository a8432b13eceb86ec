import { createServer } from 'node:net';
import { describe, expect, test, vi } from 'vitest';
import { batchOf, deliver, listen, mockServer, open, send } from './support.js';

const WRITE = '/write?db=shop';

describe('an error that is repeated in a header', () => {
  async function refusalWith(header) {
    const body = JSON.stringify({ error: 'partial write: field type conflict dropped=1' });
    const refuse = `HTTP/1.1 400 Bad\r\nX-Influxdb-Error: ${header}\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
    const answer = (request) => (request.includes('value=') ? refuse : 'HTTP/1.1 204 No Content\r\n\r\n');
    const { host } = await listen(createServer((socket) => socket.on('data', (data) => socket.write(answer(data)))));
    return send(open(`http://${host}${WRITE}`, { gzip: false }));
  }

  test('is a refusal, whichever control character it holds', async () => {
    for (const code of [...Array(32).keys(), 127]) {
      expect((await refusalWith(`a${String.fromCharCode(code)}b`)).failure, String(code)).toBe('never-acceptable');
    }
  });

  test.for([
    ['colours', '\x1b[32mjobs\x1b[0m'],
    ['a great length', 'x'.repeat(100_000)],
  ])('keeps its words despite %s', async ([, header]) => {
    expect(await refusalWith(header)).toMatchObject({ refused: [0], message: expect.stringContaining('conflict') });
  });
});

describe('gzip', () => {
  const encodings = ({ requests }) => requests.map(({ headers }) => headers['content-encoding'] ?? 'plain');

  test.for([
    [415, { code: 'not supported', message: 'gzip encoding is not supported' }],
    [415, ''],
    [400, { error: "unable to parse '\x1f\ufffd\b': missing fields" }],
    [501, 'Unsupported Content-Encoding'],
  ])('is given up after %i %j', async ([status, body]) => {
    const server = await mockServer(({ headers }) => headers['content-encoding'] && { status, body });
    const transport = open(server.url + WRITE);
    expect([await send(transport), await send(transport)]).toEqual([undefined, undefined]);
    expect(encodings(server)).toEqual(['gzip', 'plain', 'plain']);
  });

  test('stays if a plain body fares no better', async () => {
    let answer = { status: 415 };
    const server = await mockServer(() => answer);
    const transport = open(server.url + WRITE);
    expect((await send(transport)).failure).toBe('forbidden');
    answer = undefined;
    await send(transport);
    expect(encodings(server)).toEqual(['gzip', 'plain', 'gzip']);
  });
});

describe('a limit on size', () => {
  const points = (count) => batchOf(...Array(count).fill({ value: 1 }));

  async function limitedTo(maxBytes) {
    const limit = { maxBytes, refusals: 0 };
    const server = await mockServer(({ bytes }) => {
      if (bytes.length <= limit.maxBytes) return { headers: { 'x-influxdb-build': 'Marquise' } };
      limit.refusals++;
      return { status: 413 };
    });
    return { ...server, limit };
  }

  test.for([WRITE, ''])('at "%s" is remembered, whatever the sizes of later batches', async (path) => {
    const { url, limit } = await limitedTo(2000);
    const transport = open(url + path);
    for (let count = 400; count > 200; count -= 20) {
      expect(await deliver(transport, points(count))).toEqual({ delivered: count, rejected: [] });
    }
    expect(limit.refusals).toBeLessThan(8);
  });

  test('is tried again after a while, and never keeps a single point from being sent', async (context) => {
    const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
    context.onTestFinished(() => clock.mockRestore());
    const { url, limit } = await limitedTo(2000);
    const transport = open(url + WRITE);
    await deliver(transport, points(400));
    limit.maxBytes = 1e6;
    expect((await send(transport, points(400))).failure).toBe('too-large');
    expect(await send(transport, batchOf({ kind: 'text', value: 'x'.repeat(50_000) }))).toBeUndefined();
    clock.mockReturnValue(3_600_000);
    expect(await send(transport, points(4000))).toBeUndefined();
  });
});
