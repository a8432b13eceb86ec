import { once } from 'node:events';
import http from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { damaged, WARNING } from '../../../packages/server/test/support/damaged.js';
import { SECOND, START, served } from '../../../packages/server/test/support/sample.js';
import { clientOf } from './support/in-process.js';
import { jsonLines, marquise, serverPort, tempFolder } from './support/index.js';

const at = (seconds) => START + BigInt(seconds) * SECOND;
const POINTS = [10, 20, 70].flatMap((seconds) => [
  { tags: { metric: 'load', host: 'a' }, time: at(seconds), kind: 'float', value: seconds / 4 },
  { tags: { metric: 'load', host: '=b' }, time: at(seconds), kind: 'int', value: BigInt(seconds) },
  { tags: { metric: 'requests', route: '/' }, time: at(seconds), kind: 'counter', value: 3 },
]);

/** Passes on everything but Prometheus's API, to which it answers as release 0.1 does. */
async function withoutPromql(httpUrl) {
  const proxy = http.createServer((request, response) => {
    const path = request.url.replace(/^\/prom\//, '/unknown/');
    const onward = http.request(httpUrl + path, { method: request.method }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(onward);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());
  return `http://127.0.0.1:${proxy.address().port}`;
}

describe('query and queryRange', () => {
  const ways = {
    'file:': ({ data }) => `file:${data}`,
    'tcp://': ({ url }) => url,
    'http://': ({ httpUrl }) => httpUrl,
    'a server with no PromQL': ({ httpUrl }) => withoutPromql(httpUrl),
    'two servers, the first of them down': async ({ httpUrl }) => [`http://127.0.0.1:${await serverPort()}`, httpUrl],
  };
  test.each(Object.keys(ways))('over %s', async (way) => {
    const m = clientOf(await ways[way](await served(POINTS)));
    const time = at(60);
    expect(await m.query('load{host="a"}', { time })).toEqual([
      { tags: { __name__: 'load', host: 'a' }, time, value: 5 },
    ]);
    expect(await m.query('increase(requests_total[1m])', { time })).toEqual([{ tags: { route: '/' }, time, value: 6 }]);
    expect(await m.query('-1 / 0', { time })).toEqual([{ tags: {}, time, value: Number.NEGATIVE_INFINITY }]);
    expect(await m.query('load{host="a"}[1m]', { time })).toMatchObject([{ time: at(10) }, { time: at(20) }]);
    expect(await m.queryRange('sum(load)', { from: START, to: at(120), step: '1m' })).toEqual([
      { tags: {}, times: BigUint64Array.of(at(60), at(120)), values: Float64Array.of(25, 87.5) },
    ]);
    const notes = [];
    await m.query('quantile(2, load)', { time, onWarning: (...note) => notes.push(note) });
    expect(notes).toEqual([[expect.stringContaining('quantile'), 'warning']]);
    await expect(m.query('1 + )')).rejects.toMatchObject({ code: 'BAD_QUERY', position: expect.anything() });
    await expect(m.query('load + on () load', { time })).rejects.toMatchObject({ code: 'QUERY_FAILED' });
    await expect(m.query('load', { signal: AbortSignal.abort(new Error('enough')) })).rejects.toThrow('enough');
  });

  test('a folder reads as empty before its first point, and then has it at once', async () => {
    const m = clientOf(`file:${tempFolder()}`);
    expect(await m.query('absent(answer)')).toMatchObject([{ value: 1 }]);
    m.tell(42, { metric: 'answer' });
    await m.flush();
    expect(await m.query('answer')).toMatchObject([{ value: 42 }]);
    const [{ times }] = await m.queryRange('1', { from: START, to: at(3600) });
    expect(times[1] - times[0]).toBe(15n * SECOND);
  });

  test.each(['url', 'httpUrl'])('damage rejects, unless warnings are taken (%s)', async (which) => {
    const here = await damaged('points');
    if (which === 'url')
      here.vault.store.points = async function* () {
        yield* [];
        throw Object.assign(new Error(WARNING), { code: 'DAMAGED_FILE' });
      };
    const m = clientOf(here[which]);
    await expect(m.query('load', { time: at(60) })).rejects.toMatchObject({ code: 'DAMAGED_FILE' });
    const warnings = [];
    await m.query('load', { time: at(60), onWarning: (message) => warnings.push(message) });
    expect(warnings).toEqual([WARNING]);
  });

  test('a wrong call names its mistake', async () => {
    const m = clientOf(`file:${tempFolder()}`);
    await expect(m.query({ metric: 'load' })).rejects.toThrow('Give PromQL');
    await expect(m.query('"load"')).rejects.toThrow('leave out the quotes');
    await expect(m.query('load', { from: START })).rejects.toThrow('from: there is no such option');
    await expect(m.query('load', { time: 5 })).rejects.toThrow('unit is unknown');
    await expect(m.queryRange('load', {})).rejects.toThrow('from: it is missing');
    await expect(m.queryRange('load', { from: at(1), to: START })).rejects.toThrow('after the end');
    await expect(m.queryRange('load', { from: START, step: 60 })).rejects.toThrow('step: give a duration');
  });
});

test('marquise query prints tables, data and charts', async () => {
  const { httpUrl } = await served(POINTS);
  const T = Number(START / SECOND);
  const query = (...args) => marquise(['query', '--url', httpUrl, ...args]);
  const range = ['--from', `${T}`, '--to', `${T + 120}`];
  const [table, jsonl, csv, plot, empty, bad] = await Promise.all([
    query('sort(load)', '--time', `${T + 60}`),
    query('sum(load)', ...range, '--step', '1m', '--format', 'jsonl'),
    query('max by (host) (load > 10)', '--time', `${T + 60}`, '--format', 'csv'),
    query('load{host="a"}', ...range, '--plot'),
    query('nothing'),
    query('sum(load'),
  ]);
  expect(table.stdout.split('\n').map((line) => line.split(/ {2,}/).slice(1))).toEqual([
    ['VALUE', 'SERIES'],
    ['5', 'load{host="a"}'],
    ['20', 'load{host="=b"}'],
    [],
  ]);
  expect(jsonLines(jsonl.stdout).map(({ value }) => value)).toEqual([25, 87.5]);
  expect(csv.stdout).toMatch(/^time,value,kind,tags\n2026-\S+Z,20,float,"host=""=b"""\n$/);
  expect(plot.stdout).toMatch(/^load\{host="a"\}\n +17\.5 ┤.*\n(.*\n){6} +2\.5 ┤/);
  expect(empty).toMatchObject({ status: 0, stdout: '', stderr: expect.stringContaining('The result is empty') });
  expect(bad).toMatchObject({ status: 2, stdout: '' });
});
