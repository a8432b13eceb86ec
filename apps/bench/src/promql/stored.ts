// The three servers, and a load in their folders.
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseSeriesKey } from '@marquise/codec';
import { ProtobufWriter, toSnappy, writeTimeSeries } from '@marquise/codec/internal';
import { startPrometheus } from '@marquise/testkit';
import type { LineLoad, Shape } from '../ingest/loads.js';
import { get, ORIGIN, type Running, startMarquise, startVictoria } from '../side-by-side/servers.js';

export type Server = Pick<Running, 'url' | 'settle' | 'merge' | 'stop'>;
type Start = (folder: string) => Promise<Server>;

export const SERVERS: Record<string, Start> = {
  Marquise: startMarquise,
  Victoria: startVictoria,
  Prometheus: startPrometheusServer,
};

const HEADERS = { 'content-type': 'application/x-protobuf', 'content-encoding': 'snappy', 'x-scope-orgid': ORIGIN };
/** A request has this much of each of its series, which loads far sooner than a sample at a time. */
const STRETCH_MS = 300_000;
const BODY_SERIES = 500;
/** Prometheus moves its oldest samples to a block once its head spans more. */
const HEAD_MS = 3 * 3_600_000;

async function startPrometheusServer(root: string): Promise<Server> {
  const prometheus = await startPrometheus({ root });
  const headMs = async (): Promise<number> => {
    type Status = { data: { headStats: { minTime: number; maxTime: number } } };
    const { minTime, maxTime } = (await get<Status>(`${prometheus.url}/api/v1/status/tsdb`)).data.headStats;
    return maxTime - minTime;
  };
  return {
    url: prometheus.url,
    async settle() {
      while ((await headMs()) > HEAD_MS) await sleep(200);
    },
    stop: () => prometheus.stop(),
  };
}

/** Gives each server the same requests of remote write, unless an earlier run has filled its folder. */
export async function store(root: string, makeLoad: () => Promise<LineLoad>): Promise<void> {
  const receipt = `${root}/stored`;
  if (existsSync(receipt)) return;
  rmSync(root, { recursive: true, force: true });
  const bodies: Uint8Array[] = [];
  for (const body of bodiesOf(await makeLoad())) bodies.push(await toSnappy(body));
  for (const [name, start] of Object.entries(SERVERS)) {
    mkdirSync(`${root}/${name}`, { recursive: true });
    const server = await start(`${root}/${name}`);
    try {
      for (const body of bodies) {
        const response = await fetch(`${server.url}/api/v1/write`, { method: 'POST', headers: HEADERS, body });
        if (response.status !== 204) throw new Error(`${name} answered ${response.status} ${await response.text()}`);
      }
      await server.settle();
      await server.merge?.();
    } finally {
      await server.stop();
    }
  }
  writeFileSync(receipt, '');
}

function* bodiesOf(load: LineLoad): Generator<Uint8Array> {
  const labels = load.shapes.map(labelsOf);
  const out = new ProtobufWriter();
  for (const stretch of stretchesOf(load)) {
    let written = 0;
    for (const [shape, { timesMs, rows }] of stretch) {
      for (const [field, series] of labels[shape].entries()) {
        const values = new Float64Array(rows.map((row) => row[field]));
        writeTimeSeries(out, series, new Float64Array(timesMs), values);
        if (++written % BODY_SERIES === 0) yield out.take();
      }
    }
    if (written % BODY_SERIES > 0) yield out.take();
  }
}

type Stretch = Map<number, { timesMs: number[]; rows: (readonly number[])[] }>;

/** The rows of one stretch of time after another, by their shape. */
function* stretchesOf(load: LineLoad): Generator<Stretch> {
  let stretch: Stretch = new Map();
  let endMs = 0;
  for (const { shape, timeMs, values } of load.rows()) {
    if (timeMs >= endMs) {
      yield stretch;
      [stretch, endMs] = [new Map(), timeMs + STRETCH_MS];
    }
    const series = stretch.get(shape) ?? { timesMs: [], rows: [] };
    stretch.set(shape, series);
    series.timesMs.push(timeMs);
    series.rows.push(values);
  }
  yield stretch;
}

/** The labels of each field. */
function labelsOf({ key, fields }: Shape): Record<string, string>[] {
  const { measurement, tags } = parseSeriesKey(key);
  return fields.map((field) => ({
    __name__: field === 'value' ? measurement : `${measurement}_${field}`,
    ...Object.fromEntries(tags),
  }));
}
