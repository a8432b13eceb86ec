// `remote-write [POINTS] [SERIES]`: a sample for each series in turn, in requests of 2,000 as Prometheus sends them.
import { ProtobufWriter, toSnappy, writeTimeSeries } from '@marquise/codec/internal';
import { startPrometheus } from '@marquise/testkit';
import { compare, type Figures } from '../side-by-side/rounds.js';
import { get, inTemporaryFolder, ORIGIN, type Running, startMarquise, startVictoria } from '../side-by-side/servers.js';
import { watchChild } from '../side-by-side/usage.js';
import { Workload } from '../side-by-side/workload.js';

export const description = 'what a server spends on a sample of remote write, beside Prometheus and VictoriaMetrics';

const BODY_SAMPLES = 2000;
const HEADERS = { 'content-type': 'application/x-protobuf', 'content-encoding': 'snappy', 'x-scope-orgid': ORIGIN };

type Receiver = Pick<Running, 'pid' | 'url' | 'settle' | 'stop' | 'totals'>;

export async function run([points = '10000000', series = '10000']: string[]): Promise<void> {
  const load = new Workload(Number(series), Number(points));
  const bodies = await bodiesOf(load);
  await compare([
    { name: 'Marquise', run: () => measure(startMarquise, load, bodies) },
    { name: 'prometheus (no fsync)', isPeer: true, run: () => measure(startReceiver, load, bodies) },
    { name: 'victoria-metrics (no fsync)', isPeer: true, run: () => measure(startVictoria, load, bodies) },
  ]);
}

async function bodiesOf(load: Workload): Promise<Uint8Array[]> {
  const out = new ProtobufWriter();
  const bodies: Uint8Array[] = [];
  const encoded = Array.from({ length: load.seriesCount }, (_, series) => {
    const { metric, host, unit } = load.tags(series);
    return { __name__: `node_${metric}`, db: ORIGIN, instance: `${host}.example.net:9100`, job: 'node', unit };
  });
  const time = new Float64Array(1);
  for (let index = 0; index < load.pointCount; ) {
    time[0] = load.timeMs(index);
    writeTimeSeries(out, encoded[index % load.seriesCount], time, load.values.subarray(index, ++index));
    if (index % BODY_SAMPLES === 0 || index === load.pointCount) bodies.push(await toSnappy(out.take()));
  }
  return bodies;
}

/** From the first write until the server has stopped. What it holds is counted after a restart. */
function measure(start: (folder: string) => Promise<Receiver>, load: Workload, bodies: Uint8Array[]): Promise<Figures> {
  return inTemporaryFolder(async (folder) => {
    const server = await start(folder);
    const usage = watchChild(server.pid);
    for (const body of bodies) {
      const response = await fetch(`${server.url}/api/v1/write`, { method: 'POST', headers: HEADERS, body });
      if (response.status !== 204)
        throw new Error(`${server.url} answered ${response.status} ${await response.text()}`);
    }
    await server.settle();
    await server.stop();
    const { cpuSeconds, peakMegabytes } = usage();
    const restarted = await start(folder);
    try {
      load.check(restarted.url, await restarted.totals(load));
    } finally {
      await restarted.stop();
    }
    return { 'server CPU, ns a point': (cpuSeconds * 1e9) / load.pointCount, 'peak memory, MB': peakMegabytes };
  });
}

async function startReceiver(root: string): Promise<Receiver> {
  const prometheus = await startPrometheus({ root });
  const { url } = prometheus;
  const total = async (name: string, { firstMs, hours }: Workload): Promise<number> => {
    const over = (metric: string): string => `sum(${name}_over_time(node_${metric}[${hours + 1}h]))`;
    const params = { query: `${over('requests')} + ${over('temperature')}`, time: firstMs / 1000 + 3600 * hours };
    const { data } = await get<{ data: { result: { value: string[] }[] } }>(`${url}/api/v1/query`, params);
    return Number(data.result[0].value[1]);
  };
  return {
    pid: prometheus.pid as number,
    url,
    settle: async () => {},
    stop: () => prometheus.stop(),
    totals: async (load) => ({ count: await total('count', load), sum: await total('sum', load) }),
  };
}
