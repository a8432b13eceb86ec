import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Batch } from '@marquise/types';
import { describe, expect, test } from 'vitest';
import { Access } from '../../src/index.js';
import { call, clientOf, serveHere } from '../support/in-process.js';
import { collect, tempFolder } from '../support/index.js';
import { otlpJson, readBody, SNAPPY, series, writeBody } from '../support/prometheus.js';

const GRANTS = {
  writer: { write: ['SHOP'] },
  reader: { read: ['SHOP'] },
  neighbour: { read: ['BLOG'], write: ['BLOG'] },
  admin: { read: ['*'], write: ['*'] },
};
const made = Object.keys(GRANTS).map((name) => ({ name, ...Access.newToken() }));
const TOKENS = { ...Object.fromEntries(made.map(({ name, token }) => [name, token])), wrong: Access.newToken().token };
const access = new Access(made.map(({ name, tokenSha256 }) => ({ name, tokenSha256, ...GRANTS[name] })));
const as = (name) => (TOKENS[name] ? { authorization: `Bearer ${TOKENS[name]}` } : {});
const body = 'cpu value=1 1';
const remoteWrite = { body: await writeBody([series({ __name__: 'up' }, [1, 1])]), headers: SNAPPY };
const remoteRead = { body: await readBody([]), headers: SNAPPY };
const otlp = {
  body: otlpJson([{ name: 'up', gauge: { dataPoints: [{ timeUnixNano: 1, asInt: 1 }] } }]),
  headers: { 'content-type': 'application/json' },
};

test.each([
  // route, body, then the status for: no token, a wrong one, the neighbour, the reader, the writer, the admin
  ['/write?db=SHOP', body, [401, 401, 403, 403, 204, 204]],
  ['/api/v2/write?bucket=SHOP', body, [401, 401, 403, 403, 204, 204]],
  ['/query?q=CREATE+DATABASE+SHOP', '', [401, 401, 403, 403, 200, 200]],
  ['/query?q=SHOW+DATABASES', undefined, [401, 401, 200, 200, 200, 200]],
  ['/api/origins', undefined, [401, 401, 200, 200, 200, 200]],
  ['/api/series?origin=SHOP', undefined, [401, 401, 403, 200, 403, 200]],
  ['/api/tags?origin=SHOP', undefined, [401, 401, 403, 200, 403, 200]],
  ['/api/census?origin=SHOP', undefined, [401, 401, 403, 200, 403, 200]],
  ['/api/sources?origin=SHOP', undefined, [401, 401, 403, 200, 403, 200]],
  ['/api/query?origin=SHOP', undefined, [401, 401, 403, 200, 403, 200]],
  ['/prom/SHOP/api/v1/query?query=up', undefined, [401, 401, 403, 200, 403, 200]],
  ['/prom/SHOP/api/v1/query_range?query=up&start=0&end=9&step=1', undefined, [401, 401, 403, 200, 403, 200]],
  ['/prom/SHOP/api/v1/series?match[]=up', undefined, [401, 401, 403, 200, 403, 200]],
  ['/prom/SHOP/api/v1/labels', undefined, [401, 401, 403, 200, 403, 200]],
  ['/prom/SHOP/api/v1/label/job/values', undefined, [401, 401, 403, 200, 403, 200]],
  ['/prom/SHOP/api/v1/status/buildinfo', undefined, [401, 401, 403, 200, 403, 200]],
  ['/prom/SHOP/api/v1/query?query=(', undefined, [401, 401, 403, 400, 403, 400]],
  ['/prom/SHOP/api/v1/query?query=up', '', [401, 401, 403, 200, 403, 200]],
  ['/prom/SHOP/api/v1/rules', undefined, [401, 401, 403, 200, 403, 200]],
  ['/prom/SHOP/api/v1/query_exemplars', undefined, [401, 401, 403, 200, 403, 200]],
  ['/api/v1/rules', undefined, [401, 401, 403, 403, 403, 200]],
  ['/prom/SHOP/api/v1/metadata', undefined, [401, 401, 403, 200, 403, 200]],
  ['/prom/SHOP/api/v1/read', remoteRead, [401, 401, 403, 200, 403, 200]],
  ['/prom/SHOP/api/v1/write', remoteWrite, [401, 401, 403, 403, 204, 204]],
  [
    '/api/v1/write',
    { ...remoteWrite, headers: { ...SNAPPY, 'x-scope-orgid': 'SHOP' } },
    [401, 401, 403, 403, 204, 204],
  ],
  ['/prom/SHOP/api/v1/otlp/v1/metrics', otlp, [401, 401, 403, 403, 200, 200]],
  ['/v1/metrics', { ...otlp, headers: { ...otlp.headers, 'x-scope-orgid': 'SHOP' } }, [401, 401, 403, 403, 200, 200]],
  ['/metrics', undefined, [401, 401, 403, 403, 403, 200]],
  ['/ping', undefined, [204, 204, 204, 204, 204, 204]],
  ['/health', undefined, [200, 200, 200, 200, 200, 200]],
  ['/', undefined, [200, 200, 200, 200, 200, 200]],
])('%s takes only the right credential', async (path, content, statuses) => {
  const { httpUrl, log, server } = await serveHere({ access });
  const sent = typeof content === 'object' ? content : { body: content };
  const answers = [];
  for (const name of ['nobody', 'wrong', 'neighbour', 'reader', 'writer', 'admin']) {
    answers.push(await call(httpUrl, path, { body: sent.body, headers: { ...sent.headers, ...as(name) } }));
  }
  expect(answers.map(({ status }) => status)).toEqual(statuses);
  expect(server.stats().points).toBe(content && content !== remoteRead ? 2 : 0);
  expect(JSON.stringify([log, answers])).not.toContain('mq_');
});

test('listings of origins show only those that were granted', async () => {
  const { httpUrl } = await serveHere({ access });
  for (const origin of ['SHOP', 'my_blog']) await call(httpUrl, `/write?db=${origin}`, { body, headers: as('admin') });
  expect((await call(httpUrl, '/api/origins', { headers: as('reader') })).json).toEqual({
    origins: ['SHOP'],
    names: {},
  });
  expect((await call(httpUrl, '/query?q=SHOW+DATABASES', { headers: as('neighbour') })).text).not.toContain('SHOP');
});

test('a token comes in each of the forms that InfluxDB knows', async () => {
  const { httpUrl } = await serveHere({ access });
  const { writer } = TOKENS;
  for (const authorization of [
    `Token ${writer}`,
    `Token user:${writer}`,
    `bearer ${writer}`,
    `Basic ${btoa(`any:${writer}`)}`,
  ]) {
    expect((await call(httpUrl, '/write?db=SHOP', { body, headers: { authorization } })).status).toBe(204);
  }
  expect((await call(httpUrl, `/write?db=SHOP&u=any&p=${writer}`, { body })).status).toBe(204);
  const hash = { authorization: `Bearer ${made[0].tokenSha256}` };
  expect((await call(httpUrl, '/write?db=SHOP', { body, headers: hash })).status).toBe(401);
});

test("a client's batch cannot name another origin than the one it was let in for", async () => {
  const { httpUrl, vault } = await serveHere({ access });
  const batch = Batch.toWire(Batch.of('BLOG', [{ tags: {}, time: 1n, kind: 'float', value: 1 }]));
  const headers = { ...as('writer'), 'content-type': 'application/vnd.marquise.batch' };
  expect((await call(httpUrl, '/write?db=SHOP', { body: batch, headers })).status).toBe(400);
  expect(await vault.origins()).toEqual([]);
});

test('a refused client learns why from flush, and its spool is delivered with the right token', async () => {
  const { httpUrl } = await serveHere({ access });
  const options = { origin: 'SHOP', spool: tempFolder() };
  const refused = clientOf(httpUrl, { ...options, token: TOKENS.neighbour }).on('retry', () => {});
  refused.tell(42, { metric: 'answer' });
  await expect.poll(() => refused.flush({ timeoutMs: 200 }).catch(String)).toContain('may not write the origin SHOP');
  await refused.close({ timeoutMs: 0 });
  const admin = clientOf(httpUrl, { ...options, token: TOKENS.admin });
  await admin.flush();
  expect(await collect(admin.read())).toMatchObject([{ value: 42 }]);
});

describe('with no credentials', () => {
  test.each([
    ['a form on another site', '/write?db=SHOP', { origin: 'https://other.example' }, 403],
    ['a query from another site', '/api/v1/query?query=up', { origin: 'https://other.example' }, 403],
    ['a query by a strange name', '/prom/SHOP/api/v1/labels', { host: 'other.example' }, 403],
    ['a sandboxed frame', '/write?db=SHOP', { origin: 'null' }, 403],
    ['another port of this machine', '/write?db=SHOP', { origin: 'http://127.0.0.1:1' }, 403],
    ['a request that only its fetch metadata gives away', '/write?db=SHOP', { 'sec-fetch-site': 'cross-site' }, 403],
    [
      'a name that was pointed at this address',
      '/write?db=SHOP',
      { host: 'other.example', origin: 'http://other.example' },
      403,
    ],
    ['our own page', '/write?db=SHOP', { host: 'localhost:9', origin: 'http://localhost:9' }, 204],
    ['a name that the operator gave', '/write?db=SHOP', { host: 'Metrics.example:9' }, 204],
  ])('%s', async (_, path, headers, status) => {
    const { httpUrl, server } = await serveHere({ hostNames: ['metrics.example'] });
    expect((await call(httpUrl, path, { body, headers })).status).toBe(status);
    expect(server.stats().points).toBe(status === 204 ? 1 : 0);
  });

  test('no path or database name leaves its folder', async () => {
    const { httpUrl, data, vault } = await serveHere();
    for (const path of ['/../package.json', '/..%2f..%2fpackage.json', '//etc/passwd', '/__proto__', '/constructor']) {
      expect((await call(httpUrl, path)).status).toBe(404);
    }
    const names = ['../escaped', '..', '/', 'shop', 'SHOP', 'a\0b'];
    for (const name of names)
      expect((await call(httpUrl, `/write?db=${encodeURIComponent(name)}`, { body })).status).toBe(204);
    expect(await vault.origins()).toHaveLength(names.length);
    expect(existsSync(join(data, '../escaped'))).toBe(false);
  });
});
