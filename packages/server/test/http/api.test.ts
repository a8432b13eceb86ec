// The JSON API.
import { scanOfStreams } from '@marquise/columns/internal';
import { expect, test, vi } from 'vitest';
import { call, clientOf } from '../support/in-process.js';
import { collect, jsonLines } from '../support/index.js';
import { samplePoints, served } from '../support/sample.js';

test('lists origins, series and tags, and answers in three formats', async () => {
  const { httpUrl } = await served();
  const get = async (path) => (await call(httpUrl, path)).json;
  expect(await get('/api/origins')).toEqual({ origins: ['DEFAULT'], names: {} });
  expect(await get('/api/series?origin=DEFAULT&search=LOAD+zone%3Db&limit=1')).toEqual({
    total: 2,
    series: [{ tags: { host: 'b1', metric: 'load', zone: 'b' }, kinds: ['float'] }],
  });
  expect(await get('/api/tags?origin=DEFAULT')).toEqual({ keys: ['host', 'metric', 'zone'] });
  expect(await get('/api/tags?origin=DEFAULT&key=host&not.zone=a')).toEqual({ values: ['b1', 'b2'] });

  const query = '/api/query?origin=DEFAULT&tag.metric=load&every=1d&agg=count&by=';
  const column = { tags: {}, kind: 'int', times: ['1789948800000000000'], values: [2400] };
  expect(await get(query)).toEqual({ columns: [column] });
  expect(jsonLines((await call(httpUrl, `${query}&format=ndjson`)).text)).toEqual([column]);
  expect((await call(httpUrl, `${query}&format=csv`)).text).toMatch(/^time,.*\n2026-09-21T00:00:00.*2400.*\n$/);
});

test('a bad query is a 400 that names the parameter', async () => {
  const { httpUrl } = await served([]);
  const bad = [
    'from=yesterday',
    'every=5',
    'agg=median',
    'limit=0',
    'order=up',
    'format=xml',
    'host=a',
    'by=zone',
    'address=!',
    'to=1&to=2',
  ];
  for (const text of bad) {
    const { status, json } = await call(httpUrl, `/api/query?origin=DEFAULT&${text}`);
    expect([status, json.code, json.parameter]).toEqual([400, 'BAD_QUERY', text.split('=')[0]]);
  }
  expect((await call(httpUrl, '/api/query')).json.parameter).toBe('origin');
});

test('too large an answer is refused with the remedy, and can be streamed', async () => {
  const { httpUrl } = await served(samplePoints(), { limits: { answerPoints: 1000 } });
  const { status, json } = await call(httpUrl, '/api/query?origin=DEFAULT');
  expect([status, json.code]).toEqual([400, 'QUERY_TOO_LARGE']);
  expect(json.message).toContain('format=ndjson');
  expect(await collect(clientOf(httpUrl).read())).toHaveLength(4800);
});

test('a query stops when its caller goes away', async () => {
  const { httpUrl, vault } = await served();
  let state = 'waiting';
  const { cursors } = scanOfStreams({
    async *points() {
      state = 'reading';
      try {
        for (let time = 0n; ; time++) yield { times: BigUint64Array.of(time), payloads: BigUint64Array.of(0n) };
      } finally {
        state = 'stopped';
      }
    },
  });
  vi.spyOn(vault.store, 'scan').mockReturnValue({ ...vault.store.scan('DEFAULT'), cursors });
  const controller = new AbortController();
  const answer = call(httpUrl, '/api/query?origin=DEFAULT&agg=mean', { signal: controller.signal }).catch(() => 'left');
  await expect.poll(() => state).toBe('reading');
  controller.abort();
  await expect.poll(() => state).toBe('stopped');
  expect(await answer).toBe('left');
});
