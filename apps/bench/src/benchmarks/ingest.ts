// `ingest [LOADS] [SENDERS] [SCALE]`: LOADS is a pattern for their names, and a SCALE below 1 shortens them.
// influxd, which is the slowest by far, takes part only if LOADS is given.
//
// What keeps it fair:
// - All servers get the same bytes, in bodies of 5,000 points that are made beforehand. Each of four senders has its own
//   series, and waits for one answer before it sends again. The senders share the machine with the server.
// - A run starts on an empty folder, with the server's default settings. It ends when the server has stopped with every
//   point in a compressed file, so work that is put off is counted. Starting is not, and V8's compiling is.
// - Marquise answers after fsync. VictoriaMetrics answers from memory, keeps times to the millisecond and may round
//   values, and none of that is held against it.
// - Bytes are those of all files after a full merge, whose work is not counted. VictoriaMetrics' caches are left out.
// - Marquise must give back every bit of every time and value. A peer only has to count as many points as were sent.
import { join } from 'node:path';
import { LocalStore } from '@marquise/vault';
import { Digest } from '../ingest/digest.js';
import { agents, events, type LineLoad, pods, usual } from '../ingest/loads.js';
import { nodeExporters, recordNodeExporter } from '../ingest/node-exporter.js';
import { Requests } from '../ingest/requests.js';
import { type Contender, compare, type Figures } from '../side-by-side/rounds.js';
import {
  inTemporaryFolder,
  ORIGIN,
  type Peer,
  type Running,
  startInflux,
  startMarquise,
  startVictoria,
} from '../side-by-side/servers.js';
import { folderBytes, watchChild } from '../side-by-side/usage.js';

export const description = 'what a server spends on a point, on five loads, beside VictoriaMetrics and influxd';

const LOADS: Record<string, (scaled: (count: number) => number) => LineLoad | Promise<LineLoad>> = {
  usual: (scaled) => usual(scaled(8000)),
  agents: (scaled) => agents(400, scaled(4320)),
  exporter: async (scaled) => nodeExporters(await recordNodeExporter(1080), scaled(16)),
  million: (scaled) => pods(scaled(20_000), 3),
  events: (scaled) => events(scaled(6_000_000)),
};

export async function run([pattern = '', senders = '4', scale = '1']: string[]): Promise<void> {
  const names = Object.keys(LOADS).filter((name) => new RegExp(pattern).test(name));
  if (names.length === 0) throw new RangeError(`No load matches "${pattern}". There are ${Object.keys(LOADS)}.`);
  for (const name of names) {
    const load = await LOADS[name]((count) => Math.ceil(count * Number(scale)));
    const requests = new Requests(load, Number(senders));
    console.log(`\n${name}: ${load.title}`);
    const contenders = [
      ours('Marquise, line protocol', requests, (server) => requests.sendLines(server)),
      ours("Marquise, Vaultaire's protocol", requests, (server) => requests.sendBatches(server)),
      peer('victoria-metrics (no fsync)', requests, startVictoria),
    ];
    if (pattern !== '') contenders.push(peer('influxd', requests, startInflux));
    await compare(contenders, 3);
  }
}

function ours(
  name: string,
  requests: Requests,
  send: (server: Running & { tcpUrl: string }) => Promise<unknown>,
): Contender {
  const { digest, seriesCount } = requests;
  const run = async (folder: string): Promise<Figures> => {
    const figures = await measure(await startMarquise(folder), send, digest.count);
    const store = await LocalStore.open(folder);
    try {
      await store.compact();
      const found = new Digest();
      for await (const body of store.bodies(ORIGIN)) found.addBody(body);
      if (!found.equals(digest) || store.countSources(ORIGIN) !== seriesCount) {
        throw new Error(`${name} has ${found.count} points of ${store.countSources(ORIGIN)} series, not those sent.`);
      }
    } finally {
      await store.close();
    }
    return { ...figures, 'bytes a point on disk': folderBytes(folder) / digest.count };
  };
  return { name, run: () => inTemporaryFolder(run) };
}

function peer(name: string, requests: Requests, start: (folder: string) => Promise<Peer>): Contender {
  const { count } = requests.digest;
  const run = async (folder: string): Promise<Figures> => {
    const figures = await measure(await start(folder), (server) => requests.sendLines(server), count);
    const restarted = await start(folder);
    try {
      const found = await restarted.countPoints();
      if (found !== count) throw new Error(`${name} has ${found} points, not ${count}.`);
      await restarted.merge?.();
    } finally {
      await restarted.stop();
    }
    const cacheBytes = restarted.cacheFolder ? folderBytes(join(folder, restarted.cacheFolder)) : 0;
    return { ...figures, 'bytes a point on disk': (folderBytes(folder) - cacheBytes) / count };
  };
  return { name, isPeer: true, run: () => inTemporaryFolder(run) };
}

async function measure<Server extends Running>(
  server: Server,
  send: (server: Server) => Promise<unknown>,
  points: number,
): Promise<Figures> {
  const usage = watchChild(server.pid);
  const startMs = performance.now();
  await send(server);
  const answeredMs = performance.now();
  await server.settle();
  await server.stop();
  const stoppedMs = performance.now();
  const { cpuSeconds, peakMegabytes } = usage();
  return {
    'server CPU, ns a point': (cpuSeconds * 1e9) / points,
    'by the clock until the last answer, ns a point': ((answeredMs - startMs) * 1e6) / points,
    'by the clock until all is in files, ns a point': ((stoppedMs - startMs) * 1e6) / points,
    'peak memory, MB': peakMegabytes,
  };
}
