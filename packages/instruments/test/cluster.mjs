// Two workers count 10 and 20 through both bridges. They take turns, since a folder has one writer at a time.
import cluster from 'node:cluster';
import { once } from 'node:events';

if (cluster.isPrimary) {
  for (const COUNT of [10, 20]) await once(cluster.fork({ COUNT }), 'exit');
} else {
  const { Marquise } = await import('@marquise/client');
  const { pushRegistry } = await import('@marquise/instruments');
  const { MarquiseMetricExporter } = await import('@marquise/instruments/otel');
  const { MeterProvider, PeriodicExportingMetricReader } = await import('@opentelemetry/sdk-metrics');
  const { Counter, register } = await import('prom-client');

  const count = Number(process.env.COUNT);
  const m = new Marquise(`file:${process.argv[2]}`, { spool: false });
  const scopes = [m.child({ job: 'unnamed' }), m.child({ job: 'named', instance: 'web' })];
  const readers = scopes.map(
    (scope) => new PeriodicExportingMetricReader({ exporter: new MarquiseMetricExporter(scope) }),
  );
  const provider = new MeterProvider({ readers });
  provider.getMeter('test').createCounter('otel').add(count);
  new Counter({ name: 'prom_total', help: 'h' }).inc(count);
  await Promise.all([provider.shutdown(), ...scopes.map((scope) => pushRegistry(scope, register).stop())]);
  await m.close();
  cluster.worker.disconnect();
}
