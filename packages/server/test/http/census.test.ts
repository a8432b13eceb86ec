import { expect, test } from 'vitest';
import { call, serveHere } from '../support/in-process.js';

test('a census counts each series once, by metric, label and value, and follows new series', async () => {
  const { httpUrl } = await serveHere();
  const write = (...lines) => call(httpUrl, '/write?db=SHOP', { body: lines.join('\n') });
  const census = (query = '') => call(httpUrl, `/api/census?origin=SHOP&${query}`);
  const counts = (list) => list.map(({ name, series }) => `${name} ${series}`);
  await write('cpu,host=a,dc=x value=1 1', 'cpu,host=a,dc=x value=1i 2', 'cpu,host=b,dc=x value=1 1');
  await write('disk,host=b free=1 1', 'log,host=c value="text" 1');

  const { json: all } = await census();
  expect([all.series, counts(all.metrics)]).toEqual([3, ['cpu 2', 'disk_free 1']]);
  expect(all.labels.map(({ name, series, values }) => [name, series, counts(values)])).toEqual([
    ['host', 3, ['b 2', 'a 1']],
    ['dc', 2, ['x 2']],
  ]);
  expect((await census('limit=1')).json).toMatchObject({
    metricCount: 2,
    metrics: [{ name: 'cpu' }],
    labels: [{ valueCount: 2, values: [{ name: 'b' }] }],
  });
  for (const query of ['search=FREE', 'name=disk_free', 'match[]={host="b",dc=""}']) {
    expect(counts((await census(query)).json.metrics)).toEqual(['disk_free 1']);
  }
  for (const query of ['limit=0', 'limit=x', 'match[]={', 'match[]=a&match[]=b']) {
    expect((await census(query)).status).toBe(400);
  }
  await write('cpu,host=c value=1 1');
  expect(counts((await census()).json.metrics)).toEqual(['cpu 3', 'disk_free 1']);
});
