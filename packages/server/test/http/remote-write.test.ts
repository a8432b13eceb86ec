import { toSnappy } from '@marquise/codec/internal';
import { originFor, Source } from '@marquise/types';
import { expect, test } from 'vitest';
import { Access } from '../../src/index.js';
import { call, clientOf, serveHere } from '../support/in-process.js';
import { collect } from '../support/index.js';
import { encode, SNAPPY, series, writeBody } from '../support/prometheus.js';

const up = (labels = {}) => ({ __name__: 'up', ...labels });

async function receiver(options, vaultOptions) {
  const here = await serveHere(options, vaultOptions);
  const post = async (body, headers = {}, path = '/api/v1/write') =>
    call(here.httpUrl, path, { body: await body, headers: { ...SNAPPY, ...headers } });
  const points = async () =>
    (await collect(clientOf(here.httpUrl, { origin: 'DEFAULT' }).read())).map(({ tags, time, value }) => [
      tags,
      time,
      value,
    ]);
  return { ...here, post, points };
}

test('samples are stored exactly, late and twice too, under the mapping of labels', async () => {
  const { post, points } = await receiver();
  const times = [0, 2 ** 31, 1_798_139_000_123, 18_446_744_073_709];
  const labels = up({ metric: 'a:b', empty: '', 'é.x': '\ufffd' });
  const body = writeBody([series(labels, ...times.map((ms, at) => [ms, at / 3]).reverse())]);
  for (const answer of [await post(body), await post(body)]) {
    expect([answer.status, answer.headers['x-prometheus-remote-write-samples-written']]).toEqual([204, '4']);
  }
  const tags = { metric: 'up', metric_: 'a:b', 'é.x': '\ufffd' };
  expect(await points()).toEqual(times.map((ms, at) => [tags, BigInt(ms) * 1_000_000n, at / 3]));
});

test('a series is never taken for the one that was expected, whatever the order of its fields', async () => {
  const { post, points } = await receiver();
  const first = series({ __name__: 'first' }, [1, 1]);
  await post(writeBody([first, series(up(), [1, 1])]));
  await post(writeBody([first, series(up({ a: 'b' }), [2, 2]), first, series(up(), [3, 3]), first]));
  const mixed = Buffer.concat([series(up(), [4, 4]), series({ c: 'd' }, [5, 5])].map((part) => encode('Series', part)));
  await post(toSnappy(Buffer.concat([Buffer.of(10, mixed.length), mixed])));
  const found = (await points()).map(([tags, , value]) => `${Object.values(tags).sort()}=${value}`);
  expect(found.sort()).toEqual(['b,up=2', 'd,up=4', 'd,up=5', 'first=1', 'up=1', 'up=3']);
});

test('a staleness marker keeps its bits', async () => {
  const { post, vault } = await receiver();
  const plain = encode('Write', { series: [series(up(), [1, 1.5])] });
  plain.writeBigUint64LE(0x7ff0000000000002n, plain.indexOf(Buffer.from(Float64Array.of(1.5).buffer)));
  await post(toSnappy(plain));
  const bodies = Buffer.concat(await collect(vault.store.bodies('DEFAULT')));
  expect([bodies.readBigUint64LE(0), bodies.readBigUint64LE(16)]).toEqual([
    Source.of({ metric: 'up' }, 'float').address,
    0x7ff0000000000002n,
  ]);
});

test.each([
  ['has no name', series({ a: 'b' }, [1, 1])],
  ['has a label twice', { ...series(up(), [1, 1]), labels: [...series(up()).labels, ...series(up()).labels] }],
  ['before 1970', series(up(), [-1, 1])],
  ['after 2554', series(up(), [2 ** 60, 1])],
  ['Native histograms', { ...series(up()), histograms: [Buffer.of()] }],
  ['tagBytes', series(up({ long: 'x'.repeat(70_000) }), [1, 1])],
  ['over 1 MiB', series(up({ long: 'x'.repeat(2 ** 20) }), [1, 1])],
])('a sample costs only itself: %s', async (words, bad) => {
  const { post, points } = await receiver();
  const { status, json } = await post(writeBody([series(up(), [5, 1]), bad, series(up(), [6, 2])]));
  expect([status, json.error]).toEqual([400, expect.stringContaining('Left out 1 sample, and stored 2.')]);
  expect(json.error).toContain(words);
  expect((await points()).map(([, , value]) => value)).toEqual([1, 2]);
});

test('a body of many parts is stored whole', async () => {
  const { post, server, httpUrl } = await receiver();
  const samples = Array.from({ length: 200_000 }, (_, ms) => ({ ms, value: 1 }));
  expect((await post(writeBody([{ ...series(up()), samples }]))).status).toBe(204);
  expect(server.stats().points).toBe(200_000);
  expect((await call(httpUrl, '/api/query?origin=DEFAULT&agg=sum')).json.columns[0].values).toEqual([200_000]);
});

test('what cannot be read gets a status on which a sender falls back or gives up', async () => {
  const { post, vault } = await receiver({ limits: { messageBytes: 5000, inflatedBytes: 10_000 } });
  const good = writeBody([series(up(), [1, 1])]);
  const answers = [
    await post(good, { 'content-type': 'application/x-protobuf;proto=io.prometheus.write.v2.Request' }),
    await post(good, { 'content-type': 'text/plain' }),
    await post(good, { 'content-encoding': 'zstd' }),
    await post('up 1'),
    await post(''),
    await post(toSnappy(Buffer.of(10, 5, 1))),
    await post(toSnappy(Buffer.of(34, 0))),
    await post(Buffer.alloc(5001)),
    await post(toSnappy(Buffer.alloc(10_001))),
    await post(writeBody([])),
  ];
  expect(answers.map(({ status }) => status)).toEqual([415, 415, 415, 400, 400, 400, 400, 413, 413, 204]);
  expect(answers[8].text).toContain('inflatedBytes');
  expect(await vault.origins()).toEqual([]);
});

test('Prometheus, which drops a batch on a 401, is told to keep it', async () => {
  const { tokenSha256 } = Access.newToken();
  const { post } = await receiver({ access: new Access([{ name: 'a', tokenSha256, write: ['*'] }]) });
  const { status, text } = await post(writeBody([]), { 'user-agent': 'Prometheus/3.14.0' });
  expect([status, text]).toEqual([503, expect.stringContaining('needs a token')]);
});

test('metadata is kept for each origin and name', async () => {
  const { post, httpUrl, vault } = await receiver();
  const send = (...metadata) => post(writeBody([series(up(), [1, 1])], metadata), {}, '/prom/my_shop/api/v1/write');
  await send({ type: 1, name: 'b', help: 'Old.' }, { type: 99, name: '__proto__' });
  await send({ type: 3, name: 'b', help: 'New.', unit: 'seconds' });
  const get = async (path) => Object.entries((await call(httpUrl, path)).json.data);
  const both = [
    ['__proto__', [{ type: 'unknown', help: '', unit: '' }]],
    ['b', [{ type: 'histogram', help: 'New.', unit: 'seconds' }]],
  ];
  expect(await get('/prom/my_shop/api/v1/metadata')).toEqual(both);
  expect(await get('/prom/my_shop/api/v1/metadata?limit=1')).toEqual([both[0]]);
  expect(await get('/prom/my_shop/api/v1/metadata?metric=b')).toEqual([both[1]]);
  expect(await get('/api/v1/metadata')).toEqual([]);
  expect(await vault.originNames()).toEqual(new Map([[originFor('my_shop'), 'my_shop']]));
});
