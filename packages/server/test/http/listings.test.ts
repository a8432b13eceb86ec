import { once } from 'node:events';
import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { call, clientOf } from '../support/in-process.js';
import { served } from '../support/sample.js';

const point = (tags, time) => ({ tags, time: BigInt(time), kind: 'float', value: 1 });
const POINTS = [point({ host: 'db1' }, 10), point({ host: 'web1', zone: 'eu' }, 20), point({ host: 'web2' }, 30)];

test.each([
  ['HTTP', ({ httpUrl }) => httpUrl],
  ['ZeroMQ', ({ url }) => url],
  ['a list of servers', ({ httpUrl }) => [httpUrl, httpUrl.replace('127.0.0.1', 'localhost')]],
  ['a folder', ({ data }) => `file:${data}`],
])('listings take patterns, a range and a limit over %s', async (_, urlOf) => {
  const client = clientOf(urlOf(await served(POINTS)));
  expect(await client.list({ host: { regex: 'web[0-9]' } }, { limit: 1 })).toEqual([
    { tags: { host: 'web1', zone: 'eu' }, kinds: ['float'] },
  ]);
  expect(await client.tagValues('host', { zone: { notRegex: 'e.' } })).toEqual(['db1', 'web2']);
  expect(await client.tagValues('host', {}, { from: 15n, to: 25n })).toEqual(['web1']);
  expect(await client.tagKeys({}, { from: 25n })).toEqual(['host']);
  expect(await client.list({}, { from: 25n, to: 15n })).toEqual([]);
  await expect(client.list({ host: { regex: '(' } })).rejects.toMatchObject({ parameter: 'regex.host' });
  await expect(client.list({}, { limit: 0 })).rejects.toMatchObject({ parameter: 'limit' });
  await expect(client.list({}, { every: '1m' })).rejects.toMatchObject({ parameter: 'every' });
  await expect(client.list({}, { signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
});

test('a long list comes whole, and the client gets one that is past the limit of an answer', async () => {
  const points = Array.from({ length: 4500 }, (_, pod) => point({ pod: String(pod) }, 1));
  const { httpUrl } = await served(points, { limits: { answerPoints: 4200 } });
  const { json } = await call(httpUrl, '/api/series?origin=DEFAULT&limit=4100');
  expect([json.total, json.series.length]).toEqual([4500, 4100]);
  expect((await call(httpUrl, '/api/series?origin=DEFAULT')).json.code).toBe('QUERY_TOO_LARGE');
  expect(await clientOf(httpUrl).list()).toHaveLength(4500);
});

test('a server that ignores ranges and knows no patterns, as 0.1.0 does, is called too old for them', async () => {
  const old = http.createServer(({ url }, response) => {
    const refusal = { code: 'BAD_QUERY', parameter: 'regex.host', message: 'regex.host: there is no such parameter.' };
    response.writeHead(url.includes('regex.') ? 400 : 200, { 'content-type': 'application/json' });
    response.end(JSON.stringify(url.includes('regex.') ? refusal : { keys: ['host'] }));
  });
  await once(old.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => old.close());
  const client = clientOf(`http://127.0.0.1:${old.address().port}`);
  expect(await client.tagKeys()).toEqual(['host']);
  await expect(client.tagKeys({}, { from: 5n })).rejects.toThrow('too old to list by time');
  await expect(client.tagKeys({ host: { regex: 'a' } })).rejects.toThrow('too old to match regular expressions');
});
