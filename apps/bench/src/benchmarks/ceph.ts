// `ceph [bluestore|memstore] [SERIES]`: servers on a cluster of three OSDs, which shares this machine with them.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { RadosStore } from '@marquise/store-rados';
import { type Ceph, findProgram, startCeph } from '@marquise/testkit';
import { AddressMap, Batch, RECORD_BYTES, Source } from '@marquise/types';
import { Vault } from '@marquise/vault';
import { linesOf, usual } from '../ingest/loads.js';
import { AGENTS_QUESTIONS } from '../promql/questions.js';
import { LOADS } from '../reads/loads.js';
import { type Answer, checkAlike, marquise } from '../reads/questions.js';
import { sendLines } from '../reads/stored.js';
import { median, show } from '../side-by-side/rounds.js';
import { CLI, inTemporaryFolder, ORIGIN, type Running, serveMarquise } from '../side-by-side/servers.js';
import { Workload } from '../side-by-side/workload.js';

export const description = 'size, writes and queries of a vault on three Ceph OSDs, beside one in a folder';

const USUAL_STEPS = 2000;
const HOUR_STEPS = 360;
/** As large as a client's batch. */
const BATCH_POINTS = 10_000;
const CLIENTS = 16;
const ROUNDS = 7;

interface Pool {
  readonly name: string;
  readonly flags: string[];
  readonly ceph: Ceph;
}

export async function run([objectStore = 'bluestore', series = '100000']: string[]): Promise<void> {
  if (objectStore !== 'bluestore' && objectStore !== 'memstore') throw new Error('Choose bluestore or memstore.');
  if (!findProgram('ceph-osd')) return console.log('Skipped: it needs ceph-mon, ceph-osd and ceph-common.');
  await inTemporaryFolder(async (root) => {
    const ceph = await startCeph({ root, objectStore });
    const poolOf = async (name: string): Promise<Pool> => {
      await ceph.createPool(name, 8);
      return { name, ceph, flags: ['--store', `rados:${name}`, '--ceph-conf', ceph.configFile] };
    };
    try {
      await usualSize(await poolOf('usual'));
      await dashboards(await poolOf('agents'), join(root, 'folder'));
      await manySeries(await poolOf('many'), Number(series));
    } finally {
      await ceph.stop();
    }
  });
}

async function usualSize(pool: Pool): Promise<void> {
  const load = usual(USUAL_STEPS);
  console.log(`\n  ${load.title}`);
  await serving(pool.flags, (server) => sendLines(server, linesOf(load)));
  await compact(pool);
  row('bytes a point in all objects, compacted', (await poolBytes(pool)) / (load.shapes.length * USUAL_STEPS));
}

/** Both servers start cold, and the pool is as its server's own compaction has left it. */
async function dashboards(pool: Pool, folder: string): Promise<void> {
  const load = LOADS.agents(1);
  const sides = [pool.flags, ['--data', folder]];
  console.log(`\n  ${load.title}`);
  for (const flags of sides) await serving(flags, (server) => sendLines(server, load.lines()));
  row('', 'pool', 'folder', 'ratio', 'its first', 'its first');
  await serving(sides[0], (onPool) =>
    serving(sides[1], async (onFolder) => {
      for (const { title, ours } of [...load.questions, ...AGENTS_QUESTIONS]) {
        const timesMs: number[][] = [[], []];
        for (let round = 0; round <= ROUNDS; round++) {
          const answers: Answer[] = [];
          for (const side of round % 2 ? [1, 0] : [0, 1]) {
            const startMs = performance.now();
            const reshape = await ours([onPool, onFolder][side].url);
            timesMs[side].push(performance.now() - startMs);
            answers[side] = reshape();
          }
          checkAlike(title, answers[0], answers[1]);
        }
        const [poolMs, folderMs] = timesMs.map((times) => median(times.slice(1)));
        row(`${title}, ms`, poolMs, folderMs, poolMs / folderMs, timesMs[0][0], timesMs[1][0]);
      }
    }),
  );
}

async function manySeries(pool: Pool, seriesCount: number): Promise<void> {
  const load = new Workload(seriesCount, seriesCount * HOUR_STEPS);
  console.log(`\n  ${show(seriesCount)} series of ${HOUR_STEPS} points`);
  await writeInProcess(pool, load);
  for (const state of ['as its writer left it', 'compacted']) {
    if (state === 'compacted') await compact(pool);
    console.log(`    ${state}`);
    row('  bytes a point in all objects', (await poolBytes(pool)) / load.pointCount);
    const startMs = performance.now();
    await serving(pool.flags, async (server) => {
      const readBytes = await hourOf(server, load, 1);
      row("  from a new server's start to its first answer, ms", performance.now() - startMs);
      row('  that answer, an hour of one series, read, kB', readBytes / 1000);
      row('  an hour of another series then read, kB', (await hourOf(server, load, seriesCount - 1)) / 1000);
    });
  }
}

/** Without the network protocols. The CPU time has all the flushes and merges that ran meanwhile, and librados's. */
async function writeInProcess({ name, ceph }: Pool, load: Workload): Promise<void> {
  const { seriesCount, pointCount } = load;
  const sources = Array.from({ length: seriesCount }, (_, id) =>
    Source.of(load.tags(id), load.isCounter(id) ? 'int' : 'float'),
  );
  const known = new AddressMap<Source>();
  for (const source of sources) known.set(source.addressLow, source.addressHigh, source);
  function* batches(): Generator<Batch> {
    for (let start = 0; start < pointCount; start += BATCH_POINTS) {
      const count = Math.min(BATCH_POINTS, pointCount - start);
      const body = new DataView(new ArrayBuffer(count * RECORD_BYTES));
      for (let index = start, at = 0; at < body.byteLength; index++, at += RECORD_BYTES) {
        body.setBigUint64(at, sources[index % seriesCount].address, true);
        body.setBigUint64(at + 8, BigInt(load.timeMs(index)) * 1_000_000n, true);
        if (load.isCounter(index % seriesCount)) body.setUint32(at + 16, load.values[index], true);
        else body.setFloat64(at + 16, load.values[index], true);
      }
      yield new Batch(ORIGIN, new Uint8Array(body.buffer), known);
    }
  }
  const vault = await Vault.on(await RadosStore.open({ pool: name, configFile: ceph.configFile, timeoutMs: 120_000 }));
  const [shared, startMs, cpuBefore] = [batches(), performance.now(), process.cpuUsage()];
  const client = async (): Promise<void> => {
    for (const batch of shared) await vault.writeBatch(batch);
  };
  await Promise.all(Array.from({ length: CLIENTS }, client)).finally(() => vault.close());
  const { user, system } = process.cpuUsage(cpuBefore);
  row(`points a second, from ${CLIENTS} clients`, pointCount / ((performance.now() - startMs) / 1000));
  row('points a CPU second of the writing process', pointCount / ((user + system) / 1e6));
}

/** Resolves with all that the server's process has read meanwhile, from sockets and files. */
async function hourOf({ url, pid }: Running, load: Workload, series: number): Promise<number> {
  const readBytes = (): number => Number(/rchar: (\d+)/.exec(readFileSync(`/proc/${pid}/io`, 'utf8'))?.[1]);
  const before = readBytes();
  const params = Object.fromEntries(Object.entries(load.tags(series)).map(([key, value]) => [`tag.${key}`, value]));
  const answer = (await marquise.query([], params)(url))();
  const expected = Array.from({ length: HOUR_STEPS }, (_, step) => load.values[series + step * load.seriesCount]);
  checkAlike('an hour of one series', answer, new Map([['', expected]]));
  return readBytes() - before;
}

async function serving(flags: string[], work: (server: Running) => Promise<void>): Promise<void> {
  const server = await serveMarquise(flags);
  await work(server).finally(() => server.stop());
}

async function compact({ flags }: Pool): Promise<void> {
  await promisify(execFile)(process.execPath, [CLI, 'compact', ...flags]);
}

/** One copy, as Ceph's own tool has it. */
async function poolBytes({ name, ceph }: Pool): Promise<number> {
  let sizeBytes = 0;
  for (const object of String(await ceph.run('rados', '--pool', name, 'ls')).match(/.+/g) ?? []) {
    sizeBytes += Number(/size (\d+)/.exec(String(await ceph.run('rados', '--pool', name, 'stat', object)))?.[1]);
  }
  return sizeBytes;
}

function row(title: string, ...cells: (number | string)[]): void {
  const texts = cells.map((cell) => (typeof cell === 'number' ? show(cell) : cell).padStart(11));
  console.log(`    ${title.padEnd(56)}${texts.join('')}`);
}
