import Router from '@koa/router';
import express5 from 'express';
import express4 from 'express4';
import Fastify from 'fastify';
import Koa from 'koa';
import { expect, onTestFinished, test } from 'vitest';
import { collectHttpMetrics } from '../src/index.js';
import { client, serve, stopLater, warnings } from './support.js';

const SERVED = 'http_server_request_duration_seconds';
const OUTGOING = 'http_client_request_duration_seconds';

function instrumented(options = {}) {
  const m = client();
  stopLater(collectHttpMetrics(m, options));
  return m;
}
async function visit(url, ...paths) {
  for (const path of paths) await (await fetch(url + path)).text();
}
async function seen(m, metric = SERVED) {
  const counts = {};
  for await (const { tags } of m.read({ metric })) {
    const key = `${tags.method} ${tags.route ?? tags.host} ${tags.status}`;
    counts[key] = (counts[key] ?? 0) + 1;
  }
  return counts;
}
const fail = () => {
  throw new Error('broken');
};

test('node:http gives one float for each request, in seconds, with the tags of the scope', async () => {
  const m = client({ tags: { job: 'shop' } });
  const instrument = collectHttpMetrics(m.child({ part: 'api' }), {
    route: ({ url }) => (url.startsWith('/users/') ? '/users/:id' : undefined),
    ignore: ({ url }) => url === '/health',
  });
  const url = await serve((_, response) => setTimeout(() => response.end(), 20));
  const startMs = performance.now();
  await visit(url, '/users/1', '/users/2', '/health', '/x.php');
  const seconds = (performance.now() - startMs) / 1000;
  await instrument.stop();
  await visit(url, '/users/3');
  expect(await seen(m)).toEqual({ 'GET /users/:id 200': 2, 'GET unmatched 200': 1 });
  const [point] = await m.latest({ route: '/users/:id' });
  expect(point.tags).toEqual({
    job: 'shop',
    part: 'api',
    metric: SERVED,
    method: 'GET',
    route: '/users/:id',
    status: '200',
  });
  expect(point.kind).toBe('float');
  expect(point.value).toBeGreaterThan(0.01);
  expect(point.value).toBeLessThan(seconds);
});

test.each([
  [4, express4],
  [5, express5],
])('Express %i gives patterns, also through mounts and errors', async (version, express) => {
  const m = instrumented();
  const ok = (_, response) => response.end();
  const repos = express.Router().get('/', ok).get('/:repo', ok).get('/:repo/fail', fail);
  const api = express.Router().use('/:org/repos', repos).get('/ping', ok);
  const admin = express().use('/jobs', express.Router().get('/:id', ok));
  const app = express().get('/', ok).get('/users/:id', ok).use('/v1', api).use('/v2', api).use('/admin/:site', admin);
  app.use('/files/:name.zip', express.Router().get('/list', ok)).use(/^\/n\d+/, express.Router().get('/x', ok));
  app.use((_error, _request, response, _next) => response.sendStatus(500));
  const url = await serve(app);
  await visit(url, '/', '/users/1?a=b', '/v1/ping', '/V1/PING', '/v2/ping', '/nothing', '/admin/a/jobs/1');
  await visit(url, '/v1/acme/repos', '/v1/a%20b/repos/x', '/v1/repos/repos/y', '/v2/acme/repos/x/fail');
  await visit(url, '/files/report.zip/list', '/n1/x', '/n2/x');
  expect(await seen(m)).toEqual({
    'GET / 200': 1,
    'GET /users/:id 200': 1,
    'GET /v1/ping 200': 2,
    'GET /v2/ping 200': 1,
    'GET unmatched 404': 1,
    'GET /admin/:site/jobs/:id 200': 1,
    'GET /v1/:org/repos 200': 1,
    'GET /v1/:org/repos/:repo 200': 2,
    'GET /v2/:org/repos/:repo/fail 500': 1,
    [`GET /files/:name${version === 4 ? '' : '.zip'}/list 200`]: 1,
    'GET /*/x 200': 2,
  });
});

test.each(['before', 'after'])('Fastify gives patterns to an instrument made %s the app', async (when) => {
  const early = when === 'before' && instrumented();
  const app = Fastify();
  const m = early || instrumented();
  onTestFinished(() => app.close());
  app.register(async (api) => api.get('/users/:id', async () => 'ok').get('/fail', fail), { prefix: '/v1' });
  app.get('/secret', { onRequest: async (_, reply) => reply.code(401).send() }, fail);
  await visit(
    await app.listen({ host: '127.0.0.1', port: 0 }),
    '/v1/users/1',
    '/v1/users/2',
    '/v1/fail',
    '/secret',
    '/x.php',
  );
  expect(await seen(m)).toEqual({
    'GET /v1/users/:id 200': 2,
    'GET /v1/fail 500': 1,
    [`GET ${early ? '/secret' : 'unmatched'} 401`]: 1,
    'GET unmatched 404': 1,
  });
});

test('Koa gives patterns', async () => {
  const app = Object.assign(new Koa(), { silent: true });
  const users = new Router()
    .get('/:id', (context) => void Object.assign(context, { body: 'ok' }))
    .get('/:id/fail', fail);
  const url = await serve(app.use(new Router({ prefix: '/v1' }).use('/users', users.routes()).routes()).callback());
  const m = instrumented({ koa: app });
  await visit(url, '/v1/users/1', '/v1/users/2', '/v1/users/2/fail', '/x.php');
  expect(await seen(m)).toEqual({
    'GET /v1/users/:id 200': 2,
    'GET /v1/users/:id/fail 500': 1,
    'GET unmatched 404': 1,
  });
});

test('a request that its client gives up on is seen from both ends', async () => {
  const m = instrumented();
  const leave = new AbortController();
  const url = await serve(() => leave.abort());
  await expect(fetch(url, { signal: leave.signal })).rejects.toThrow();
  await expect.poll(() => seen(m)).toEqual({ 'GET unmatched 499': 1 });
  expect(await seen(m, OUTGOING)).toEqual({ [`GET ${new URL(url).host} error`]: 1 });
});

test('fetch is measured once a call, and deliveries are not', async () => {
  const [m, quiet] = [instrumented(), instrumented({ outgoing: false })];
  const url = await serve((request, response) => {
    if (request.url === '/pay') response.writeEarlyHints({ link: '</a.css>; rel=preload' });
    request.resume().on('end', () => response.writeHead(204).end());
  });
  await fetch(`${url}/pay`, { method: 'POST' });
  const sender = client({ spool: false }, `${url}/write?db=shop`);
  sender.tell(1, { metric: 'answer' });
  await sender.flush();
  expect(await seen(m)).toEqual({ 'POST unmatched 204': 2 });
  expect(await seen(m, OUTGOING)).toEqual({ [`POST ${new URL(url).host} 204`]: 1 });
  expect(await seen(quiet, OUTGOING)).toEqual({});
});

test('routes without end are capped', async () => {
  const heard = warnings();
  const m = instrumented({ route: ({ url }) => url, outgoing: false });
  const url = await serve((_, response) => response.end());
  await visit(url, ...Array.from({ length: 1003 }, (_, at) => `/${at}`), '/0');
  const counts = await seen(m);
  expect(Object.keys(counts)).toHaveLength(1001);
  expect(counts).toMatchObject({ 'GET other 200': 3, 'GET /0 200': 2 });
  expect(heard).toEqual([expect.stringContaining('over 1000')]);
});

test('a broken option and a closed client each warn once, and requests are served', async () => {
  const heard = warnings();
  const m = instrumented({ route: fail });
  const url = await serve((_, response) => response.end('ok'));
  await visit(url, '/', '/');
  expect(await seen(m)).toEqual({ 'GET unmatched 200': 2 });
  await m.close();
  await visit(url, '/');
  expect(await (await fetch(url)).text()).toBe('ok');
  expect(heard).toEqual([expect.stringContaining('a route: broken'), expect.stringContaining('is closed')]);
});

test('wrong arguments throw at once', () => {
  expect(() => collectHttpMetrics('memory:')).toThrow('takes a Marquise client');
  expect(() => collectHttpMetrics(client(), { route: '/' })).toThrow('route must be a function');
  expect(() => collectHttpMetrics(client(), { koa: {} })).toThrow('new Koa()');
});
