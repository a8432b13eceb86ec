// OpenTelemetry's own exporters as senders.

import { setTimeout as sleep } from 'node:timers/promises';
import { DiagLogLevel, diag, ValueType } from '@opentelemetry/api';
import { OTLPMetricExporter as JsonExporter } from '@opentelemetry/exporter-metrics-otlp-http';
import { OTLPMetricExporter as ProtobufExporter } from '@opentelemetry/exporter-metrics-otlp-proto';
import { resourceFromAttributes } from '@opentelemetry/resources';
import {
  AggregationTemporality,
  AggregationType,
  MeterProvider,
  PeriodicExportingMetricReader,
} from '@opentelemetry/sdk-metrics';
import { expect, onTestFinished, test } from 'vitest';
import { call, serveHere } from '../../../packages/server/test/support/in-process.js';

const EXPORTERS = { protobuf: ProtobufExporter, JSON: JsonExporter };

test.each([
  ['protobuf', 'CUMULATIVE', 'none'],
  ['protobuf', 'DELTA', 'gzip'],
  ['JSON', 'CUMULATIVE', 'gzip'],
  ['JSON', 'DELTA', 'none'],
])('%s, %s, with the compression %s', async (encoding, temporality, compression) => {
  const { httpUrl } = await serveHere();
  const warnings = [];
  const keep = (...words) => warnings.push(words.join(' '));
  diag.setLogger({ warn: keep, error: keep }, DiagLogLevel.WARN);
  onTestFinished(() => diag.disable());
  const exporter = new EXPORTERS[encoding]({
    url: `${httpUrl}/v1/metrics`,
    compression,
    temporalityPreference: AggregationTemporality[temporality],
  });
  // Each request goes twice, as after an answer that was lost.
  const send = exporter.export.bind(exporter);
  exporter.export = (metrics, done) => send(metrics, () => send(metrics, done));
  const provider = new MeterProvider({
    resource: resourceFromAttributes({ 'service.name': 'shop', 'service.instance.id': 'one', 'host.name': 'h' }),
    readers: [new PeriodicExportingMetricReader({ exporter, exportIntervalMillis: 3_600_000 })],
    views: [{ instrumentName: 'spread', aggregation: { type: AggregationType.EXPONENTIAL_HISTOGRAM } }],
  });
  const meter = provider.getMeter('till');
  const sold = meter.createCounter('items.sold', { valueType: ValueType.INT, description: 'Items.' });
  const busy = meter.createCounter('busy', { unit: 's' });
  const queue = meter.createUpDownCounter('queue');
  const heat = meter.createGauge('heat', { unit: 'Cel' });
  const wait = meter.createHistogram('wait', { unit: 'ms', advice: { explicitBucketBoundaries: [1, 2.5] } });
  meter.createHistogram('spread').record(1);
  for (const round of [1, 2]) {
    sold.add(round, { 'http.route': '/a', code: 200, ok: true });
    sold.add(10, { 'http.route': '/b' });
    busy.add(round / 4);
    queue.add(-round);
    heat.record(20 + round);
    wait.record(2 * round);
    await provider.forceFlush();
    await sleep(2);
  }
  await provider.shutdown();

  const { json } = await call(
    httpUrl,
    `/api/v1/query?${new URLSearchParams({ query: '{job="shop",instance="one"}', time: Date.now() / 1000 + 1 })}`,
  );
  const lines = json.data.result.map(
    ({ metric: { __name__, job, instance, ...rest }, value }) =>
      `${__name__}{${Object.entries(rest)
        .sort()
        .map((pair) => pair.join('='))}} ${value[1]}`,
  );
  expect(lines.sort()).toEqual([
    'busy_seconds_total{} 0.75',
    'heat_celsius{} 22',
    'items_sold_total{code=200,http_route=/a,ok=true} 3',
    'items_sold_total{http_route=/b} 20',
    'queue{} -3',
    'target_info{host_name=h} 1',
    'wait_milliseconds_bucket{le=+Inf} 2',
    'wait_milliseconds_bucket{le=1} 0',
    'wait_milliseconds_bucket{le=2.5} 1',
    'wait_milliseconds_count{} 2',
    'wait_milliseconds_sum{} 6',
  ]);
  expect(warnings.join()).toMatch(/rejectedDataPoints\D+1\D.*explicit bucket aggregation/);
  expect((await call(httpUrl, '/api/v1/metadata')).json.data.items_sold_total).toEqual([
    { type: 'counter', help: 'Items.', unit: '' },
  ]);
});
