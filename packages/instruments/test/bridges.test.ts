import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { AggregationType, MeterProvider, PeriodicExportingMetricReader } from '@opentelemetry/sdk-metrics';
import { Counter, Gauge, Histogram, Registry, Summary } from 'prom-client';
import { expect, onTestFinished, test } from 'vitest';
import { pushRegistry } from '../src/index.js';
import { MarquiseMetricExporter } from '../src/otel.js';
import { client, valuesOf, warnings } from './support.js';

async function samples(m) {
  const all = await m.query('{__name__=~".+", __name__!="target_info"}');
  const text = ({ __name__, ...labels }) => [
    __name__,
    ...Object.entries(labels)
      .map((pair) => pair.join('='))
      .sort(),
  ];
  return all.map(({ tags, value }) => `${text(tags).join(' ')} ${value}`).sort();
}

test('a registry arrives as a scrape would have it, but for a metric that throws', async () => {
  const heard = warnings();
  const [m, registry] = [client(), new Registry()];
  const common = { help: 'h', registers: [registry] };
  registry.setDefaultLabels({ env: 'test' });
  new Gauge({ ...common, name: 'broken', collect: () => Promise.reject(new Error('No database.')) });
  new Counter({ ...common, name: 'orders', labelNames: ['metric', 'instance', 'no'] }).inc(
    { metric: 'a', instance: 'db', no: undefined },
    1.5,
  );
  new Histogram({ ...common, name: 'wait', buckets: [0.5] }).observe(2);
  new Summary({ ...common, name: 'size', percentiles: [0.5] }).observe(7);
  await pushRegistry(m, registry, { instance: 'web' }).stop();
  expect(await samples(m)).toEqual([
    'orders env=test exported_instance=db instance=web metric=a 1.5',
    'size env=test instance=web quantile=0.5 7',
    'size_count env=test instance=web 1',
    'size_sum env=test instance=web 7',
    'wait_bucket env=test instance=web le=+Inf 1',
    'wait_bucket env=test instance=web le=0.5 0',
    'wait_count env=test instance=web 1',
    'wait_sum env=test instance=web 2',
  ]);
  expect(heard).toEqual([expect.stringContaining('broken: No database.')]);
  expect(() => pushRegistry(m, {})).toThrow('prom-client registry');
});

test("OpenTelemetry's instruments arrive under Prometheus's names", async () => {
  const heard = warnings();
  const m = client({ tags: { job: 'shop', instance: 'web' } });
  const provider = new MeterProvider({
    readers: [new PeriodicExportingMetricReader({ exporter: new MarquiseMetricExporter(m) })],
    views: [{ instrumentName: 'wide', aggregation: { type: AggregationType.EXPONENTIAL_HISTOGRAM } }],
  });
  const meter = provider.getMeter('test');
  const sent = meter.createCounter('net.sent', { unit: 'By' });
  sent.add(2, { 'peer.name': 'a' });
  await provider.forceFlush();
  sent.add(3, { 'peer.name': 'a' });
  meter.createUpDownCounter('queue').add(-4);
  meter.createHistogram('wide').record(3);
  const wait = meter.createHistogram('wait', { unit: 's', advice: { explicitBucketBoundaries: [1, 2] } });
  for (const seconds of [0.5, 1.5, 9]) wait.record(seconds);
  await provider.shutdown();
  expect((await samples(m)).map((line) => line.replace(' instance=web job=shop', ''))).toEqual([
    'net_sent_bytes_total peer_name=a 5',
    'queue -4',
    'wait_seconds_bucket le=+Inf 3',
    'wait_seconds_bucket le=1 1',
    'wait_seconds_bucket le=2 2',
    'wait_seconds_count 3',
    'wait_seconds_sum 11',
    'wide_count 1',
    'wide_sum 3',
  ]);
  expect(await valuesOf(m, 'target_info{telemetry_sdk_language="nodejs"}')).toEqual([1]);
  expect(heard).toEqual([expect.stringContaining('exponential')]);
});

test("the counters of a cluster's workers add up, with or without a given name", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'marquise-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  await promisify(execFile)(process.execPath, [join(import.meta.dirname, 'cluster.mjs'), folder]);
  const m = client({ spool: false }, `file:${folder}`);
  for (const name of ['prom_total', 'otel_total']) {
    expect(await valuesOf(m, `sum by (job) (${name})`)).toEqual([30, 30]);
  }
  expect(await m.tagValues('instance', { job: 'named' })).toEqual(['web:1', 'web:2']);
});
