// `reads [LOAD] [SCALE]`: LOAD is agents, million, mixed or all, and a SCALE of 0.1 keeps a tenth of the series.
// `BENCH_DATA` names a folder that keeps the loaded data for later runs, and `BENCH_ONLY` is a pattern for the
// queries to run. Only the HTTP API of 0.1.0 is needed, so `BENCH_CLI` can name any release.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { LOADS, type Load } from '../reads/loads.js';
import { type Answer, checkAlike, type Question } from '../reads/questions.js';
import { writesDuring } from '../reads/small-writes.js';
import { store } from '../reads/stored.js';
import { median, showRow } from '../side-by-side/rounds.js';
import { CLI, inTemporaryFolder, type Running, startMarquise, startVictoria } from '../side-by-side/servers.js';
import { peakMegabytesOf } from '../side-by-side/usage.js';

export const description = 'queries and listings after a restart, beside VictoriaMetrics';

/** Nobody waits for less, and such times are mostly noise. */
const FLOOR_MS = 10;
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 7);
const isChosen = (title: string): boolean => new RegExp(process.env.BENCH_ONLY ?? '').test(title);

export async function run([chosen = 'all', scaleText = '1']: string[]): Promise<void> {
  const scale = Number(scaleText);
  const names = Object.keys(LOADS).filter((name) => chosen === 'all' || chosen === name);
  if (names.length === 0 || !(scale > 0 && scale <= 1))
    throw new Error(`Give one of ${Object.keys(LOADS).join(', ')} or all, and then a scale above 0 and up to 1.`);
  const ratios = new Map<string, number[]>();
  for (const name of names) {
    const measureIn = (root: string): Promise<number[]> => measure(LOADS[name](scale), join(root, `${name}-${scale}`));
    ratios.set(name, await (process.env.BENCH_DATA ? measureIn(process.env.BENCH_DATA) : inTemporaryFolder(measureIn)));
  }
  console.log(`\n  Our time over the peer's, with anything under ${FLOOR_MS} ms counted as ${FLOOR_MS}`);
  showRow('', 'geo. mean', 'worst');
  for (const group of chosen === 'all' ? [['agents', 'million'], ['mixed'], names] : [names]) {
    const all = group.flatMap((name) => ratios.get(name) ?? []);
    const mean = Math.exp(all.reduce((sum, ratio) => sum + Math.log(ratio), 0) / all.length);
    if (all.length > 0) showRow(group.join(', '), mean, Math.max(...all));
  }
}

/** Returns each query's ratio. */
async function measure(load: Load, root: string): Promise<number[]> {
  console.log(`\n  ${load.title}`);
  // Each checkout has a folder of its own, since it may not open another's.
  const ourFolder = join(root, `marquise-${createHash('sha256').update(CLI).digest('hex').slice(0, 8)}`);
  const sides = [
    { start: startMarquise, folder: ourFolder },
    { start: startVictoria, folder: join(root, 'victoria-metrics') },
  ];
  const bytes: number[] = [];
  for (const { start, folder } of sides) bytes.push(await store(start, folder, load));

  const servers: Running[] = [];
  try {
    const restartsMs: number[] = [];
    for (const { start, folder } of sides) {
      const startMs = performance.now();
      servers.push(await start(folder));
      restartsMs.push(performance.now() - startMs);
    }
    showRow('', 'Marquise', 'Victoria', 'ratio', 'our first', 'its first');
    const ratios: number[] = [];
    for (const question of load.questions.filter(({ title }) => isChosen(title))) {
      const ratio = await race(question, servers);
      if (ratio !== undefined) ratios.push(ratio);
    }
    const both = (title: string, [ours, peer]: number[]): void => showRow(title, ours, peer, ours / peer);
    both('restart, ms', restartsMs);
    both(
      'peak memory since the restart, MB',
      servers.map(({ pid }) => peakMegabytesOf(pid)),
    );
    both(
      'bytes a point',
      bytes.map((total) => total / load.pointCount),
    );

    for (const [title, query] of Object.entries(load.heavy).filter(([title]) => isChosen(title))) {
      const { writesMs, queriesMs } = await writesDuring(servers[0], query);
      showRow(`${title}, ms`, median(queriesMs));
      showRow(`  ${writesMs.length} small writes meanwhile: median, ms`, median(writesMs));
      showRow('  their 99th percentile, ms', writesMs[Math.ceil(writesMs.length * 0.99) - 1]);
      showRow('  the slowest, ms', writesMs[writesMs.length - 1]);
      showRow('  peak memory by now, MB', peakMegabytesOf(servers[0].pid));
    }
    return ratios;
  } finally {
    for (const server of servers) await server.stop();
  }
}

/** The first round is shown apart from the median of the others. The answers of every round are compared. */
async function race({ title, ours, peer, isOptional }: Question, servers: Running[]): Promise<number | undefined> {
  const timesMs: number[][] = [[], []];
  for (let round = 0; round <= ROUNDS; round++) {
    const answers: Answer[] = [];
    for (const side of round % 2 ? [1, 0] : [0, 1]) {
      const startMs = performance.now();
      const reshape = await [ours, peer][side](servers[side].url).catch((error) => {
        if (!(isOptional && side === 0 && error.status === 400)) throw error;
      });
      if (!reshape) return void showRow(title, 'refused');
      timesMs[side].push(performance.now() - startMs);
      answers[side] = reshape();
    }
    checkAlike(title, answers[0], answers[1]);
  }
  const [ourMs, peerMs] = timesMs.map((times) => median(times.slice(1)));
  const ratio = Math.max(ourMs, FLOOR_MS) / Math.max(peerMs, FLOOR_MS);
  showRow(`${title}, ms`, ourMs, peerMs, ratio, timesMs[0][0], timesMs[1][0]);
  return ratio;
}
