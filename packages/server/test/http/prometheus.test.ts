import { once } from 'node:events';
import http from 'node:http';
import { Batch } from '@marquise/types';
import { describe, expect, test, vi } from 'vitest';
import { damaged, WARNING } from '../support/damaged.js';
import { call } from '../support/in-process.js';
import { SECOND, START, served } from '../support/sample.js';

const T = Number(START / SECOND);
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const point = (tags, seconds, value) => ({ tags, time: START + BigInt(seconds) * SECOND, kind: 'float', value });
const POINTS = [
  point({ metric: 'up', job: 'a' }, 0, 1),
  point({ metric: 'up', job: 'a' }, 1, 0.5),
  point({ metric: 'up', job: 'b' }, 0, 0),
  point({ metric: 'a.b', 'c.d_e': 'x"\n' }, 0, 7),
];
const [A, B] = ['a', 'b'].map((job) => ({ __name__: 'up', job }));
const DOTTED = { __name__: 'a.b', 'c.d_e': 'x"\n' };
const RANGE = { start: T - 3600, end: T + 3600, limit: 40_000 };

const ask = (httpUrl, method, route, params = {}) =>
  method === 'GET'
    ? call(httpUrl, `/api/v1/${route}?${new URLSearchParams(params)}`)
    : call(httpUrl, `/api/v1/${route}`, { body: `${new URLSearchParams(params)}`, headers: FORM });
const vector = (...result) => ({ resultType: 'vector', result });

test("Grafana's requests get Prometheus's answers, by GET and by POST", async () => {
  const { httpUrl, log } = await served(POINTS);
  const steps = [`${T} 1`, `${T}.5 1`, `${T + 1} 0.5`].map((pair) => pair.split(' ')).map(([t, v]) => [Number(t), v]);
  const requests = [
    ['query', { query: '1+1', time: 4 }, { resultType: 'scalar', result: [4, '2'] }],
    ['status/buildinfo', {}, expect.objectContaining({ version: '3.14.0' })],
    ['rules', {}, { groups: [] }],
    ['query_exemplars', { query: 'test', start: T * 1000, end: T * 1000 + 1 }, []],
    [
      'query_range',
      { query: 'up{job=~"(a|z)"}', start: T, end: T + 1, step: 0.5, timeout: '60s', stats: 'all' },
      { resultType: 'matrix', result: [{ metric: A, values: steps }] },
    ],
    ['query', { query: 'sum(up)', time: `${T}.1234` }, vector({ metric: {}, value: [T + 0.123, '1'] })],
    ['query', { query: '{"a.b", "c.d_e"!=""}', time: T }, vector({ metric: DOTTED, value: [T, '7'] })],
    ['label/__name__/values', RANGE, ['a.b', 'up']],
    ['labels', RANGE, ['__name__', 'c.d_e', 'job']],
    ['labels', { ...RANGE, 'match[]': 'up' }, ['__name__', 'job']],
    ['label/job/values', { ...RANGE, 'match[]': '{job!="a", __name__="up"}' }, ['b']],
    ['label/U__c_2e_d__e/values', RANGE, ['x"\n']],
    ['label/job/values', { start: T * 1000, end: T * 1000 + 1 }, []],
    ['series', { ...RANGE, 'match[]': '{__name__!=""}' }, [DOTTED, A, B]],
  ];
  for (const [route, params, data] of requests) {
    for (const method of ['GET', 'POST']) {
      const { status, json } = await ask(httpUrl, method, route, params);
      expect([status, json], `${method} ${route} ${JSON.stringify(params)}`).toEqual([
        200,
        { status: 'success', data },
      ]);
    }
  }
  expect((await ask(httpUrl, 'GET', 'status/buildinfo')).json.data).not.toHaveProperty('features');
  expect(log).toEqual([]);
});

test('every kind of result and of number has its spelling', async () => {
  const { httpUrl } = await served(POINTS);
  const dataOf = async (query, time = T + 1) => (await ask(httpUrl, 'GET', 'query', { query, time })).json.data;
  for (const text of ['NaN', '+Inf', '-Inf', '-0', '0', '0.1', '1e+21']) {
    expect((await dataOf(text)).result).toEqual([T + 1, text]);
    const { json } = await ask(httpUrl, 'GET', 'query_range', { query: text, start: 1, end: 3, step: 1 });
    expect(json.data.result[0].values).toEqual([1, 2, 3].map((time) => [time, text]));
  }
  expect(await dataOf('"a\\n"')).toEqual({ resultType: 'string', result: [T + 1, 'a\n'] });
  expect((await dataOf('up{job="b"}[1m]')).result).toEqual([{ metric: B, values: [[T, '0']] }]);
  expect((await dataOf('time()', '1970-01-01T01:00:01.5+01:00')).result).toEqual([1.5, '1.5']);
  expect(await dataOf('nothing')).toEqual(vector());
});

test('lookback_delta sets how far a selector looks, and 0 is the default', async () => {
  const { httpUrl } = await served(POINTS);
  for (const [lookback_delta, length] of [
    ['10s', 0],
    ['2m', 2],
    ['0s', 2],
  ]) {
    const { json } = await ask(httpUrl, 'GET', 'query', { query: 'up', time: T + 60, lookback_delta });
    expect(json.data.result).toHaveLength(length);
  }
});

test('long series and long lists come whole', async () => {
  const long = ['a', 'b'].flatMap((job, shift) =>
    Array.from({ length: 20_000 }, (_, at) => point({ metric: 'long', job }, at + shift, at / 4)),
  );
  const wide = Array.from({ length: 1200 }, (_, at) => point({ metric: 'wide', id: `${at}` }, 0, at));
  const { httpUrl } = await served([...long, ...wide]);
  const dataOf = async (route, params) => (await ask(httpUrl, 'POST', route, params)).json.data;
  const { result } = await dataOf('query', { query: 'long[1d]', time: T + 30_000 });
  expect(result.flatMap(({ values }) => values).join()).toBe(
    long.map(({ time, value }) => [time / SECOND, value]).join(),
  );
  expect((await dataOf('query', { query: 'wide', time: T })).result).toHaveLength(1200);
  expect((await dataOf('query_range', { query: 'wide', start: T, end: T + 9, step: 1 })).result).toHaveLength(1200);
  expect(await dataOf('label/id/values')).toHaveLength(1200);
});

test('a limit cuts the answer and says so, and 0 is no limit', async () => {
  const { httpUrl } = await served(POINTS);
  const params = { query: 'up', 'match[]': 'up', time: T, start: T, end: T, step: 1 };
  for (const route of ['query', 'query_range', 'series', 'labels', 'label/job/values']) {
    for (const [limit, length, warnings] of [
      [1, 1, ['results truncated due to limit']],
      [2, 2],
      [0, 2],
    ]) {
      const { json } = await ask(httpUrl, 'GET', route, { ...params, limit });
      expect([(json.data.result ?? json.data).length, json.warnings], route).toEqual([length, warnings]);
    }
  }
});

test('the origin comes from the path, or from X-Scope-OrgID, and the two must agree', async () => {
  const { httpUrl, vault } = await served(POINTS);
  await vault.writeBatch(Batch.of('SHOP', [point({ metric: 'sold' }, 0, 1)]));
  const names = async (prefix, org) => {
    const headers = org ? { 'x-scope-orgid': org } : {};
    const { json } = await call(httpUrl, `${prefix}/api/v1/label/__name__/values`, { headers });
    return json.data ?? json.errorType;
  };
  expect(await names('')).toEqual(['a.b', 'up']);
  expect(await names('/prom/SHOP')).toEqual(['sold']);
  expect(await names('', 'SHOP')).toEqual(['sold']);
  expect(await names('/prom/SHOP', 'SHOP')).toEqual(['sold']);
  expect(await names('/prom/not%20yet')).toEqual([]);
  expect(await names('/prom/SHOP', 'DEFAULT')).toBe('bad_data');
  expect(await names('/prom/%ff')).toBe('bad_data');
});

test('a POST may have its parameters in the URL, and any type of body', async () => {
  const { httpUrl } = await served(POINTS);
  const path = '/api/v1/query?query=1&time=4';
  const asJson = await call(httpUrl, path, { body: '', headers: { 'content-type': 'application/json' } });
  expect(asJson.json.data.result).toEqual([4, '1']);
  expect((await call(httpUrl, path, { body: 'query=2', headers: FORM })).json.data.result).toEqual([4, '2']);
});

test("errors have Prometheus's statuses and shape, and a bad query is no trouble of the server's", async () => {
  const { httpUrl, log } = await served(POINTS);
  const range = { query: 'up', start: T, end: T + 60, step: 1 };
  for (const [route, params, status, errorType, words] of [
    ['query', {}, 400, 'bad_data', 'query: it is missing'],
    ['query', { query: 'sum(' }, 400, 'bad_data', ''],
    ['query', { query: 'up', time: '2026-02-30T00:00:00Z' }, 400, 'bad_data', 'time: give Unix seconds'],
    ['query', { query: 'up', time: '1e400' }, 400, 'bad_data', 'too far'],
    ['query', { query: 'up', limit: -1 }, 400, 'bad_data', 'limit'],
    ['query', { query: 'up', timeout: 'soon' }, 400, 'bad_data', 'timeout'],
    ['query', { query: 'up + on () up', time: T }, 422, 'execution', ''],
    ['query_range', { ...range, step: '' }, 400, 'bad_data', 'step: it is missing'],
    ['query_range', { ...range, step: 0 }, 400, 'bad_data', 'step'],
    ['query_range', { ...range, step: '1ms' }, 400, 'bad_data', 'step'],
    ['query_range', { ...range, end: T - 1 }, 400, 'bad_data', 'before the start'],
    ['query_range', { ...range, query: 'up[1m]' }, 400, 'bad_data', ''],
    ['series', {}, 400, 'bad_data', 'match[]'],
    ['labels', { 'match[]': 'sum(up)' }, 400, 'bad_data', ''],
    ['targets', {}, 404, 'not_found', 'query_range'],
  ]) {
    const answer = await ask(httpUrl, 'POST', route, params);
    expect([answer.status, answer.json], JSON.stringify(params)).toMatchObject([
      status,
      { status: 'error', errorType, error: expect.stringContaining(words) },
    ]);
  }
  expect(log).toEqual([]);
  expect((await ask(httpUrl, 'POST', 'query', { query: ' '.repeat(2 ** 20) })).status).toBe(413);
});

test('damage is a warning', async () => {
  const { httpUrl } = await damaged('tags');
  for (const route of ['query', 'labels']) {
    expect((await ask(httpUrl, 'GET', route, { query: 'load', time: T + 60 })).json.warnings).toEqual([WARNING]);
  }
});

describe('bounds', () => {
  test('a query past the memory budget is refused, and leaves the budget whole', async () => {
    const { httpUrl } = await served(undefined, { limits: { queryBytes: 300_000 } });
    const params = { query: '{host!=""}', start: T, end: T + 1000, step: 0.1 };
    const { status, json } = await ask(httpUrl, 'GET', 'query_range', params);
    expect([status, json.errorType, json.error]).toEqual([422, 'execution', expect.stringContaining('queryBytes')]);
    expect((await ask(httpUrl, 'GET', 'query', { query: 'vector(1)' })).status).toBe(200);
  });

  test('a list past answerPoints is refused', async () => {
    const { httpUrl } = await served(POINTS, { limits: { answerPoints: 2 } });
    expect((await ask(httpUrl, 'GET', 'labels')).json.error).toContain('answerPoints');
    expect((await ask(httpUrl, 'GET', 'labels', { limit: 2 })).json.data).toHaveLength(2);
  });

  /** A server with one place for queries, whose scans wait until they are told to stop. */
  async function stalled() {
    const here = await served(POINTS, { limits: { queriesAtOnce: 1, queriesWaiting: 1 } });
    const signals = [];
    const scan = here.vault.store.scan('DEFAULT');
    vi.spyOn(here.vault.store, 'scan').mockReturnValue({
      table: (selector, onLoss) => scan.table(selector, onLoss),
      cursors: (request) => () => {
        const { signal } = request;
        const next = async () => {
          signals.push(signal);
          if (!signal.aborted) await once(signal, 'abort');
          throw signal.reason;
        };
        return Object.assign(scan.cursors(request)(), { next });
      },
    });
    return { ...here, signals };
  }

  test('a query holds a place in the queue, and stops when its caller leaves', async () => {
    const { httpUrl, signals } = await stalled();
    const leaver = http.get(`${httpUrl}/api/v1/query?query=up&time=${T}`).on('error', () => {});
    await expect.poll(() => signals.length).toBe(1);
    const others = [1, 2].map(() => ask(httpUrl, 'GET', 'query', { query: '1' }));
    expect((await Promise.race(others)).json).toMatchObject({ errorType: 'unavailable', code: 'BUSY' });
    leaver.destroy();
    expect((await Promise.all(others)).map(({ status }) => status).sort()).toEqual([200, 503]);
    expect(signals[0].aborted).toBe(true);
  });

  test("a query stops at its caller's timeout", async () => {
    const { httpUrl } = await stalled();
    const { status, json } = await ask(httpUrl, 'GET', 'query', { query: 'up', time: T, timeout: '50ms' });
    expect([status, json.errorType]).toEqual([503, 'timeout']);
  });
});
