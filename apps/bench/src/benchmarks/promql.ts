// `promql [LOAD] [SCALE]`: LOAD is agents, exporter or all, and a SCALE of 0.1 keeps a tenth of the hosts.
// `BENCH_DATA` names a folder that keeps the loaded data for later runs, and `BENCH_ONLY` is a pattern for the questions.
//
// What keeps it fair:
// - All servers get the same requests of remote write, finish their compactions and are restarted.
// - No server caches or compresses its answers. A time is from the request until the answer's JSON is parsed.
// - Every answer must equal Prometheus's. It must equal VictoriaMetrics' too, except where that defines a function
//   differently, and there the same series must come back.
import { join } from 'node:path';
import { agents, type LineLoad } from '../ingest/loads.js';
import { nodeExporters, recordNodeExporter } from '../ingest/node-exporter.js';
import { isPortable, type PromqlQuestion } from '../promql/asks.js';
import { AGENTS_QUESTIONS, dashboardQuestions } from '../promql/questions.js';
import { SERVERS, type Server, store } from '../promql/stored.js';
import { type Answer, checkAlike } from '../reads/questions.js';
import { median, showRow } from '../side-by-side/rounds.js';
import { inTemporaryFolder } from '../side-by-side/servers.js';

export const description = 'PromQL range queries and dashboards after a restart, beside VictoriaMetrics and Prometheus';

interface Load {
  readonly hosts: number;
  readonly title: string;
  make(hosts: number): Promise<LineLoad>;
  questions(): PromqlQuestion[];
}

const LOADS: Record<string, Load> = {
  agents: {
    hosts: 400,
    title: 'agents for six hours, at a step of a minute',
    make: async (hosts) => agents(hosts, 2160),
    questions: () => AGENTS_QUESTIONS,
  },
  exporter: {
    hosts: 12,
    title: 'node exporters for three hours, at a step of 15 s',
    make: async (hosts) => nodeExporters(await recordNodeExporter(1080), hosts),
    questions: dashboardQuestions,
  },
};

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 7);
const [OURS, VICTORIA, PROMETHEUS] = [0, 1, 2];

export async function run([chosen = 'all', scaleText = '1']: string[]): Promise<void> {
  const scale = Number(scaleText);
  const loads = Object.entries(LOADS).filter(([name]) => chosen === 'all' || chosen === name);
  if (loads.length === 0 || !(scale > 0 && scale <= 1))
    throw new Error(`Give one of ${Object.keys(LOADS).join(', ')} or all, and then a scale above 0 and up to 1.`);
  const mediansMs: number[][] = [];
  for (const [name, load] of loads) {
    const hosts = Math.ceil(load.hosts * scale);
    const measureIn = (root: string): Promise<number[][]> =>
      measure(load, hosts, join(root, `promql-${name}-${hosts}`));
    mediansMs.push(
      ...(await (process.env.BENCH_DATA ? measureIn(process.env.BENCH_DATA) : inTemporaryFolder(measureIn))),
    );
  }
  console.log("\n  Our time over the peer's");
  showRow('', 'geo. mean', 'worst');
  for (const peer of [VICTORIA, PROMETHEUS]) {
    const ratios = mediansMs.map((times) => times[OURS] / times[peer]);
    const mean = ratios.reduce((product, ratio) => product * ratio, 1) ** (1 / ratios.length);
    showRow(Object.keys(SERVERS)[peer], mean, Math.max(...ratios));
  }
}

/** Returns each question's median times, by server. */
async function measure(load: Load, hosts: number, root: string): Promise<number[][]> {
  console.log(`\n  ${hosts} ${load.title}: ms, the median of ${ROUNDS} rounds and then the round before them`);
  await store(root, () => load.make(hosts));
  const servers: Server[] = [];
  try {
    for (const [name, start] of Object.entries(SERVERS)) servers.push(await start(join(root, name)));
    showRow('', ...Object.keys(SERVERS), ...Object.keys(SERVERS));
    const mediansMs: number[][] = [];
    for (const question of load.questions()) {
      if (new RegExp(process.env.BENCH_ONLY ?? '').test(question.title)) mediansMs.push(await race(question, servers));
    }
    return mediansMs;
  } finally {
    for (const server of servers) await server.stop();
  }
}

async function race({ title, ours, peer }: PromqlQuestion, servers: Server[]): Promise<number[]> {
  const timesMs: number[][] = servers.map(() => []);
  for (let round = 0; round <= ROUNDS; round++) {
    const answers: Answer[] = [];
    for (let turn = 0; turn < servers.length; turn++) {
      const side = (round + turn) % servers.length;
      const startMs = performance.now();
      const reshape = await (side === OURS ? ours : peer)(servers[side].url);
      timesMs[side].push(performance.now() - startMs);
      answers[side] = reshape();
    }
    checkAlike(`${title}, beside Prometheus`, answers[OURS], answers[PROMETHEUS]);
    checkAlike(`${title}, beside VictoriaMetrics`, portablePart(answers[OURS]), portablePart(answers[VICTORIA]));
  }
  const mediansMs = timesMs.map((times) => median(times.slice(1)));
  showRow(title, ...mediansMs, ...timesMs.map(([first]) => first));
  return mediansMs;
}

function portablePart(answer: Answer): Answer {
  return new Map(Array.from(answer, ([name, values]) => [name, isPortable(name) ? values : []]));
}
