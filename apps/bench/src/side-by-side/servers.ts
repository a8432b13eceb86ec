// Our server and its peers behind one face. Each runs in a process of its own, on loopback.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort, startInfluxd, startVictoriaMetrics } from '@marquise/testkit';
import { makeOrigin } from '@marquise/types';
import { folderBytes } from './usage.js';
import type { Workload } from './workload.js';

/** `BENCH_CLI` names the `marquise.js` of another checkout, such as that of a release. */
export const CLI = process.env.BENCH_CLI ?? fileURLToPath(new URL('../../../cli/bin/marquise.js', import.meta.url));
export const ORIGIN = makeOrigin('BENCH');

export interface Running {
  readonly pid: number;
  readonly url: string;
  /** Resolves once every point is in a compressed file, or will be when `stop` resolves. */
  settle(): Promise<void>;
  stop(): Promise<void>;
  /** What a peer would do by itself in time. Its bytes are counted after this, and the work is not. */
  merge?(): Promise<void>;
  /** A subfolder that is not counted. */
  readonly cacheFolder?: string;
  totals(load: Workload): Promise<{ count: number; sum: number }>;
  /** Asks for every series' hourly means, and returns how many came. */
  hourlyMeans(load: Workload): Promise<number>;
}

export interface Peer extends Running {
  /** Of any load. */
  countPoints(): Promise<number>;
}

export type Start = (folder: string) => Promise<Running>;

export async function inTemporaryFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'marquise-bench-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export async function writeLines({ url }: Running, body: string | Uint8Array, db: string = ORIGIN): Promise<void> {
  const response = await fetch(`${url}/write?db=${db}`, { method: 'POST', body });
  if (response.status !== 204) throw new Error(`${url} answered ${response.status} ${await response.text()}`);
}

export async function get<T>(url: string, params: Record<string, string | number> = {}): Promise<T> {
  const search = new URLSearchParams(
    Object.entries(params).map(([name, value]): [string, string] => [name, String(value)]),
  );
  // On loopback, compressing an answer would only slow down the servers that offer it.
  const response = await fetch(`${url}?${search}`, { headers: { 'accept-encoding': 'identity' } });
  const text = await response.text();
  const { ok, status } = response;
  if (!ok) throw Object.assign(new Error(`${url} answered ${status} ${text}`), { status });
  return text && JSON.parse(text);
}

const add = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);

export function startMarquise(folder: string): Promise<Running & { tcpUrl: string }> {
  return serveMarquise(['--data', folder]);
}

/** `BENCH_NODE_FLAGS=--cpu-prof` profiles it. */
export async function serveMarquise(storeFlags: string[]): Promise<Running & { tcpUrl: string }> {
  // Below the ports that the system hands out, so that those beside it are free too.
  const port = 10_000 + ((await freePort()) % 20_000);
  const flags = process.env.BENCH_NODE_FLAGS?.split(' ') ?? [];
  // Adding up a million series, to check that they arrived, takes longer than a request may by default.
  const serve = ['serve', ...storeFlags, '--port', String(port), '--limit', 'requestMs=1800000'];
  const child = spawn(process.execPath, [...flags, CLI, ...serve]);
  const kill = (): void => void child.kill('SIGKILL');
  process.once('exit', kill);
  const log = child.stderr.toArray();
  const ended = once(child, 'close').finally(() => process.off('exit', kill));
  await Promise.race([once(child.stdout, 'data'), ended]);
  if (child.exitCode !== null) throw new Error(String(await log));
  const url = `http://127.0.0.1:${port + 30}`;
  const query = async (params: Record<string, string>): Promise<number[]> => {
    const { columns } = await get<{ columns: { values: number[] }[] }>(`${url}/api/query`, {
      origin: ORIGIN,
      ...params,
    });
    return columns.flatMap(({ values }) => values.map(Number));
  };
  return {
    pid: child.pid as number,
    url,
    tcpUrl: `tcp://127.0.0.1:${port}`,
    settle: async () => {},
    async stop() {
      child.kill('SIGTERM');
      await ended;
    },
    totals: async () => ({
      count: add(await query({ agg: 'count', by: '' })),
      sum: add(await query({ agg: 'sum', by: '' })),
    }),
    hourlyMeans: async () => (await query({ every: '1h' })).length,
  };
}

export async function startInflux(folder: string): Promise<Peer> {
  const influxd = await startInfluxd({ root: folder, snapshotAfter: '2s' });
  await influxd.query(`CREATE DATABASE ${ORIGIN}`);
  const rows = async (q: string): Promise<number[][]> => {
    type Answer = { results: { series: { values: number[][] }[] }[] };
    const { results } = await get<Answer>(`${influxd.url}/query`, { db: ORIGIN, epoch: 'ns', q });
    return results[0].series.flatMap(({ values }) => values);
  };
  return {
    pid: influxd.pid as number,
    url: influxd.url,
    async settle() {
      while (folderBytes(join(folder, 'wal')) > 0) await sleep(200);
    },
    stop: () => influxd.stop(),
    countPoints: async () => add((await rows('SELECT count(*) FROM /.*/')).flatMap((row) => row.slice(1))),
    async totals() {
      const found = await rows('SELECT count(value), sum(value) FROM /.*/');
      return { count: add(found.map((row) => row[1])), sum: add(found.map((row) => row[2])) };
    },
    async hourlyMeans({ firstMs, hours }) {
      const range = `time >= ${firstMs}ms AND time < ${firstMs}ms + ${hours}h`;
      return (await rows(`SELECT mean(value) FROM /.*/ WHERE ${range} GROUP BY time(1h), * fill(none)`)).length;
    },
  };
}

export async function startVictoria(folder: string): Promise<Peer> {
  const victoria = await startVictoriaMetrics({ root: folder });
  const { url } = victoria;
  type Answer<Row> = { data: { result: Row[] } };
  // Its windows end at their time, and leave out their start.
  const endOfHour = ({ firstMs }: Workload, hour: number): number => (firstMs - 1) / 1000 + 3600 * hour;
  return {
    pid: victoria.pid as number,
    url,
    settle: () => get(`${url}/internal/force_flush`),
    // It saves its caches at a stop, 0.7 bytes a point of `ingest`, and loses nothing if they are removed.
    cacheFolder: 'cache',
    async merge() {
      await get(`${url}/internal/force_merge`);
      while (!victoria.log.includes('has been successfully finished')) await sleep(100);
    },
    stop: () => victoria.stop(),
    async countPoints() {
      const text = await (await fetch(`${url}/metrics`)).text();
      return add(Array.from(text.matchAll(/^vm_rows\{type="storage.* (\S+)$/gm), ([, rows]) => Number(rows)));
    },
    async totals(load) {
      const total = async (name: string): Promise<number> => {
        const query = `sum(${name}_over_time({db="${ORIGIN}"}[${load.hours}h]) keep_metric_names)`;
        const { data } = await get<Answer<{ value: string[] }>>(`${url}/api/v1/query`, {
          query,
          time: endOfHour(load, load.hours),
        });
        return Number(data.result[0].value[1]);
      };
      return { count: await total('count'), sum: await total('sum') };
    },
    async hourlyMeans(load) {
      const range = { start: endOfHour(load, 1), end: endOfHour(load, load.hours), step: '1h', nocache: 1 };
      const query = `avg_over_time({db="${ORIGIN}"}[1h])`;
      const { data } = await get<Answer<{ values: unknown[] }>>(`${url}/api/v1/query_range`, { query, ...range });
      return add(data.result.map(({ values }) => values.length));
    },
  };
}

export const PEER_SERVERS: [name: string, start: Start][] = [
  ['influxd', startInflux],
  ['victoria-metrics (no fsync)', startVictoria],
];
