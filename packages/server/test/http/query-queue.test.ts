import { once } from 'node:events';
import http from 'node:http';
import { listSeries, SeriesTable } from '@marquise/columns/internal';
import { Source } from '@marquise/types';
import { expect, onTestFinished, test, vi } from 'vitest';
import { call, serveHere } from '../support/in-process.js';

vi.mock('@marquise/columns/internal', async (original) => {
  const real = await original();
  return { ...real, listSeries: vi.fn(real.listSeries) };
});

const PATIENCE = { timeout: 60_000, interval: 5 };

/** A server whose listings of series each run until the test ends them. */
async function held(limits, { heedsSignal = true } = {}) {
  const here = await serveHere({ limits });
  const running = new Map();
  vi.mocked(listSeries).mockImplementation(
    ({ origin }, _, { signal }) =>
      new Promise((resolve, reject) => {
        running.set(origin, { end: () => resolve({ total: 0, series: [] }), fail: reject });
        if (heedsSignal) signal.addEventListener('abort', () => reject(signal.reason));
      }),
  );
  vi.spyOn(here.vault.store, 'scan').mockImplementation((origin) => ({ origin }));
  onTestFinished(() => vi.mocked(listSeries).mockReset());
  /** Resolves once the server has the request. */
  const ask = async (origin, options = {}) => {
    const before = here.server.stats().requests.http;
    const answer = call(here.httpUrl, `/api/series?origin=${origin}`, options).catch((error) => error);
    await expect.poll(() => here.server.stats().requests.http, PATIENCE).toBe(before + 1);
    return { answer };
  };
  const started = () => expect.poll(() => [...running.keys()], PATIENCE);
  return { ...here, running, ask, started };
}

test('queries wait in order, one too many is refused, and writes go on', async () => {
  const { httpUrl, running, ask, started } = await held({ queriesAtOnce: 2, queriesWaiting: 2 });
  const asked = [await ask('A'), await ask('B'), await ask('C'), await ask('D')];
  await started().toEqual(['A', 'B']);
  for (const route of ['series', 'tags', 'sources', 'query']) {
    expect(await call(httpUrl, `/api/${route}?origin=E`)).toMatchObject({
      status: 503,
      headers: { 'retry-after': '1' },
      json: { code: 'BUSY', message: expect.stringContaining('queriesWaiting') },
    });
  }
  expect((await call(httpUrl, '/write?db=A', { body: 'cpu value=1' })).status).toBe(204);
  expect((await call(httpUrl, '/api/origins')).status).toBe(200);

  running.get('B').fail(new Error('The disk broke.'));
  await started().toEqual(['A', 'B', 'C']);
  running.get('A').end();
  await started().toEqual(['A', 'B', 'C', 'D']);
  for (const origin of ['C', 'D']) running.get(origin).end();
  const answers = await Promise.all(asked.map(({ answer }) => answer));
  expect(answers.map(({ status }) => status)).toEqual([200, 500, 200, 200]);
});

test('a caller that leaves frees its place, whether it waited or ran', async () => {
  const { ask, started } = await held({ queriesAtOnce: 1 });
  const [first, second] = [new AbortController(), new AbortController()];
  await ask('A', { signal: first.signal });
  await ask('B', { signal: second.signal });
  second.abort();
  await ask('C');
  first.abort();
  await started().toEqual(['A', 'C']);
});

test('a query that finds no place in time is told that the server is busy, not that it is slow', async () => {
  const { httpUrl, ask, started, running } = await held({ queriesAtOnce: 1, requestMs: 1000 }, { heedsSignal: false });
  const { answer } = await ask('A');
  await started().toEqual(['A']);
  expect(await call(httpUrl, '/api/query?origin=A')).toMatchObject({
    status: 503,
    headers: { 'retry-after': '1' },
    json: { code: 'BUSY', message: expect.stringContaining('queriesAtOnce') },
  });
  running.get('A').end();
  await answer;
});

test('a reader that stops holds no place, and gets all of its answer when it goes on', async () => {
  const { httpUrl, vault } = await serveHere({ limits: { queriesAtOnce: 1 } });
  // Far more than the sockets' buffers take.
  const made = 1000;
  const table = new SeriesTable();
  const note = 'x'.repeat(50_000);
  for (let index = 0; index < made; index++) table.put(Source.of({ index }, 'int'));
  vi.spyOn(table, 'sourceOf').mockReturnValue(Source.of({ note }, 'int'));
  vi.spyOn(vault.store, 'scan').mockReturnValueOnce({ table: async () => table });
  const [response] = await once(http.get(`${httpUrl}/api/sources?origin=A`, { agent: false }), 'response');
  expect((await call(httpUrl, '/api/series?origin=A')).status).toBe(200);
  expect(table.sourceOf.mock.calls.length).toBeLessThan(made);
  const text = Buffer.concat(await response.toArray()).toString();
  expect(text.split('\n').length - 1).toBe(made);
  expect((await call(httpUrl, '/api/series?origin=A')).status).toBe(200);
});
