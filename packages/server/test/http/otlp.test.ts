import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { call, clientOf, serveHere } from '../support/in-process.js';
import { collect } from '../support/index.js';
import { attributes, otlpJson } from '../support/prometheus.js';

const at = (seconds, fields) => ({ timeUnixNano: `${seconds}000000000`, ...fields });
const gauge = (name, fields = { asInt: '-1' }, unit = '') => ({ name, unit, gauge: { dataPoints: [at(1, fields)] } });
const sum = (name, aggregationTemporality, ...dataPoints) => ({
  name,
  sum: { aggregationTemporality, isMonotonic: true, dataPoints },
});
const histogram = (aggregationTemporality, fields) => ({
  name: 'h',
  histogram: { aggregationTemporality, dataPoints: [at(1, fields)] },
});

async function receiver(options) {
  const here = await serveHere(options);
  const post = (body, headers = {}) =>
    call(here.httpUrl, '/v1/metrics', { body, headers: { 'content-type': 'application/json', ...headers } });
  const points = () => collect(clientOf(here.httpUrl, { origin: 'DEFAULT' }).read());
  const lines = async () =>
    (await points())
      .map(
        ({ tags: { metric, ...rest }, value }) =>
          `${metric}{${Object.entries(rest).map((pair) => pair.join('='))}} ${value}`,
      )
      .sort();
  return { ...here, post, points, lines };
}

test('names, units, attributes and resources are spelt as Prometheus spells them', async () => {
  const { post, lines, httpUrl } = await receiver();
  const values = {
    a_b: 'y',
    'a.b': 'x',
    '1st': { boolValue: false },
    _p: { intValue: '9007199254740993' },
    list: { arrayValue: { values: [{ stringValue: 'q' }, { doubleValue: 0.5 }] } },
  };
  const metrics = [
    gauge('cpu.utilization', { asDouble: 0.5, attributes: attributes(values) }, '1'),
    gauge('2nd..speed', undefined, 'By/s'),
    gauge('wait.seconds', { asDouble: '-Infinity' }, 's'),
    { ...sum('total.sent', 2, at(1, { asInt: 7 })), unit: 'KiBy', description: 'Sent.' },
    { name: 'queue', unit: '{job}', sum: { aggregationTemporality: 2, dataPoints: [at(1, { asInt: 3 })] } },
  ];
  const resource = { 'service.namespace': 'shop', 'service.name': 'api', 'service.instance.id': 'i', 'host.name': 'h' };
  expect(await post(gzipSync(otlpJson(metrics, resource)), { 'content-encoding': 'gzip' })).toMatchObject({
    status: 200,
    text: '{}',
  });
  expect(await lines()).toEqual([
    '_2nd_speed_bytes_per_second{instance=i,job=shop/api} -1',
    'cpu_utilization_ratio{a_b=x;y,instance=i,job=shop/api,key_1st=false,key_p=9007199254740993,list=["q",0.5]} 0.5',
    'queue{instance=i,job=shop/api} 3',
    'sent_kibibytes_total{instance=i,job=shop/api} 7',
    'target_info{host_name=h,instance=i,job=shop/api} 1',
    'wait_seconds{instance=i,job=shop/api} -Infinity',
  ]);
  const { data } = (await call(httpUrl, '/api/v1/metadata')).json;
  expect(data.sent_kibibytes_total).toEqual([{ type: 'counter', help: 'Sent.', unit: 'kibibytes' }]);
});

test('histograms and summaries become classic series', async () => {
  const { post, lines } = await receiver();
  const summary = {
    name: 's',
    summary: { dataPoints: [at(1, { count: 2, sum: 3, quantileValues: [{ quantile: 0.5, value: 1 }] })] },
  };
  await post(
    otlpJson([
      histogram(2, { count: '6', sum: 9.5, bucketCounts: ['1', 2, 3], explicitBounds: [1.5e-7, 1e21] }),
      summary,
    ]),
  );
  expect(await lines()).toEqual([
    'h_bucket{le=+Inf} 6',
    'h_bucket{le=0.00000015} 1',
    'h_bucket{le=1000000000000000000000} 3',
    'h_count{} 6',
    'h_sum{} 9.5',
    's_count{} 2',
    's_sum{} 3',
    's{quantile=0.5} 1',
  ]);
});

test('deltas that are sent again count once, and those of two senders add up', async () => {
  const { post, httpUrl } = await receiver();
  const metrics = [
    sum('whole', 1, at(1, { asInt: 2 }), at(2, { asInt: 3 })),
    sum('part', 1, at(1, { asDouble: 0.25 })),
  ];
  for (const host of ['a', 'a', 'b', 'a']) await post(otlpJson(metrics, { 'host.name': host }));
  const total = async (name) =>
    (await call(httpUrl, `/api/query?origin=DEFAULT&agg=sum&by=&tag.metric=${name}`)).json.columns[0].values;
  expect([await total('whole_total'), await total('part_total')]).toEqual([[10], [0.5]]);
});

test('no recorded value is a staleness marker, and nothing for a delta', async () => {
  const { post, vault } = await receiver();
  await post(otlpJson([gauge('gone', { flags: 1 }), sum('quiet', 1, at(1, { flags: 1 }))]));
  const bodies = Buffer.concat(await collect(vault.store.bodies('DEFAULT')));
  expect([bodies.length, bodies.readBigUint64LE(16)]).toEqual([24, 0x7ff0000000000002n]);
});

const nested = (depth) => (depth === 0 ? {} : { arrayValue: { values: [nested(depth - 1)] } });

test.each([
  ['explicit bucket', { name: 'e', exponentialHistogram: { dataPoints: [at(1)] } }],
  ['no temporality', sum('s', 0, at(1, { asInt: 1 }))],
  ['negative delta', sum('s', 1, at(1, { asInt: -1 }))],
  ['not finite', sum('s', 1, at(1, { asDouble: 'NaN' }))],
  ['no time', sum('s', 2, { asInt: 1 })],
  ['no value', gauge('g', {})],
  ['no usable name', gauge('…')],
  ['do not match', histogram(2, { bucketCounts: [1], explicitBounds: [1] })],
  ['do not rise', histogram(2, { bucketCounts: [1, 1, 1], explicitBounds: [1, 1] })],
  ['too deep', gauge('g', { asInt: 1, attributes: attributes({ a: nested(50) }) })],
  ['tagBytes', gauge('g', { asInt: 1, attributes: attributes({ a: 'x'.repeat(70_000) }) })],
])('a partial success names its cause: %s', async (words, bad) => {
  const { post, lines } = await receiver();
  const { status, json } = await post(otlpJson([bad, gauge('good')]));
  expect([status, json]).toEqual([
    200,
    { partialSuccess: { rejectedDataPoints: '1', errorMessage: expect.stringContaining(words) } },
  ]);
  expect(await lines()).toEqual(['good{} -1']);
});

test('a failure comes in the encoding of its request', async () => {
  const { post } = await receiver({ limits: { inflatedBytes: 8000 } });
  const protobuf = { 'content-type': 'application/x-protobuf' };
  const answers = [
    await post('{'),
    await post('{"resourceMetrics":7}'),
    await post('{}', { 'content-type': 'text/plain' }),
    await post(' '.repeat(1001)),
    await post(gzipSync(Buffer.alloc(8001)), { ...protobuf, 'content-encoding': 'gzip' }),
    await post(Buffer.of(10, 9), protobuf),
    await post('', protobuf),
  ];
  expect(answers.map(({ status }) => status)).toEqual([400, 400, 415, 413, 413, 400, 200]);
  expect(answers[1].json.message).toContain('resourceMetrics is not a list');
  expect([answers[5].headers['content-type'], answers[5].text[0]]).toEqual([protobuf['content-type'], '\x12']);
});
