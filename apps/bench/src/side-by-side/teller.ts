// A child process that tells a load through one client, and prints what that cost it.
//
//   teller.js CLIENT URL SPOOL POINTS [POINTS_A_SECOND]
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import type { MarquiseOptions } from '@marquise/client';
import { ORIGIN } from './servers.js';
import { Workload } from './workload.js';

interface Client {
  tell(series: number, value: number): void;
  /** Called between bursts, for a client that must be flushed by hand. */
  breathe?(): Promise<unknown>;
  /** Resolves once the server has every point. */
  close(): Promise<unknown>;
}

const [name, url, spool, points, pace] = process.argv.slice(2);
const load = new Workload(1000, Number(points));
const tagsOf = Array.from({ length: load.seriesCount }, (_, series) => load.tags(series));
const BATCH_POINTS = 5000;

async function marquise(options: MarquiseOptions, withHandles = false): Promise<Client> {
  const { Marquise } = await import('@marquise/client');
  const client = new Marquise(url, { origin: ORIGIN, spool, gzip: false, ...options });
  await client.connect();
  const handles = withHandles ? tagsOf.map((tags) => client.series(tags)) : [];
  return {
    tell: withHandles
      ? (series, value) => handles[series].tell(value)
      : (series, value) =>
          client.tell(value, { metric: tagsOf[series].metric, host: tagsOf[series].host, unit: tagsOf[series].unit }),
    close: () => client.flush({ timeoutMs: 600_000 }).then(() => client.close()),
  };
}

const CLIENTS: Record<string, () => Promise<Client>> = {
  nothing: async () => ({ tell() {}, close: async () => {} }),
  tell: () => marquise({}),
  series: () => marquise({}, true),
  'series ms': () => marquise({ timePrecision: 'ms' }, true),
  async influxdb() {
    const { InfluxDB, Point } = await import('@influxdata/influxdb-client');
    const options = { batchSize: BATCH_POINTS, gzipThreshold: Number.MAX_SAFE_INTEGER };
    const api = new InfluxDB({ url, timeout: 600_000 }).getWriteApi('org', ORIGIN, 'ns', options);
    return {
      tell(series, value) {
        const { metric, host, unit } = tagsOf[series];
        api.writePoint(new Point(metric).tag('host', host).tag('unit', unit).floatField('value', value));
      },
      close: () => api.close(),
    };
  },
  async questdb() {
    const { Sender } = await import('@questdb/nodejs-client');
    const sender = await Sender.fromConfig(
      `http::addr=${new URL(url).host};auto_flush=off;protocol_version=1;init_buf_size=1048576`,
    );
    let waiting = 0;
    return {
      tell(series, value) {
        const { metric, host, unit } = tagsOf[series];
        // With no automatic flush, the promise is settled already.
        void sender
          .table(metric)
          .symbol('host', host)
          .symbol('unit', unit)
          .floatColumn('value', value)
          .at(Date.now(), 'ms');
        waiting++;
      },
      async breathe() {
        if (waiting < BATCH_POINTS) return;
        waiting = 0;
        await sender.flush();
      },
      close: () => sender.flush().then(() => sender.close()),
    };
  },
};

const client = await CLIENTS[name]();
const delay = monitorEventLoopDelay({ resolution: 1 });
if (pace) delay.enable();
const startMs = performance.now();
const before = process.cpuUsage();
for (let told = 0; told < load.pointCount; await (pace ? sleep(1) : turn())) {
  const due = pace ? ((performance.now() - startMs) / 1000) * Number(pace) : told + 1000;
  told = tellUpTo(told, Math.min(due, load.pointCount));
  await client.breathe?.();
}
delay.disable();
await client.close();
const { user, system } = process.cpuUsage(before);
// The monitor reports the whole time between its ticks, of which a millisecond is no delay.
const delayMs = delay.percentile(99) / 1e6 - 1;
console.log(
  JSON.stringify({
    cpuNs: ((user + system) * 1000) / load.pointCount,
    peakMegabytes: (process.resourceUsage().maxRSS * 1024) / 1e6,
    delayMs,
  }),
);

function tellUpTo(start: number, end: number): number {
  const { values, seriesCount } = load;
  let index = start;
  for (; index < end; index++) client.tell(index % seriesCount, values[index]);
  return index;
}
