// `vault-scale [POINTS] [SERIES] [CACHE_MIB]`: fills a vault in a temporary folder, compacts, reads and searches it.
import { strictEqual } from 'node:assert';
import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { makeOrigin, type PayloadColumn, TimeStamp } from '@marquise/types';
import { Vault } from '@marquise/vault';
import { hashWord, Load } from '../vault-scale/load.js';
import { cpuMs, type Usage, watch } from '../vault-scale/watch.js';

export const description = 'memory, CPU, stalls and size of a vault with 50 million points in 100,000 series';

const ORIGIN = makeOrigin('BENCH');
const BODY_POINTS = 5000;
const WRITERS = 4;
const SOURCES_AT_ONCE = 200;

/** In a new process, so that nothing is warm but the system's file cache. */
const REOPEN = `
  const [, vaultUrl, directory, mode, address] = process.argv;
  const { Vault } = await import(vaultUrl);
  const time = async (step) => {
    const startMs = performance.now();
    if ((await step()).done) throw new Error('Nothing was found.');
    return Math.round(performance.now() - startMs);
  };
  let vault;
  const openMs = await time(async () => (vault = await Vault.open(directory, { readOnly: mode === 'read' })));
  const readMs = await time(() => vault.points('${ORIGIN}', BigInt(address)).next());
  const findMs = await time(() => vault.sources('${ORIGIN}', { series: 0 }).next());
  console.log(\`\${openMs} ms, then \${readMs} ms for the first read and \${findMs} ms for the first search by tag\`);
  await vault.close();
`;

export async function run(args: string[]): Promise<void> {
  const [pointCount = 50_000_000, seriesCount = 100_000, cacheMib] = args.map(Number);
  const load = new Load(seriesCount, pointCount);
  const directory = mkdtempSync(join(tmpdir(), 'marquise-vault-scale-'));
  const report = (phase: string, usage: Usage, loadCpuMs = 0): void => {
    const cells = [
      (usage.wallMs / 1000).toFixed(1),
      (((usage.cpuMs - loadCpuMs) * 1e6) / pointCount).toFixed(0),
      ...[usage.peakRssBytes / 1e6, usage.stallMs, usage.busyStallMs].map((figure) => figure.toFixed(0)),
    ];
    printRow(phase, cells);
  };
  try {
    console.log(`${pointCount.toLocaleString('en')} points in ${seriesCount.toLocaleString('en')} series`);
    printRow('', ['seconds', 'CPU ns/point', 'peak RSS MB', 'stall ms', 'busy stall ms']);
    const vault = await Vault.open(directory, { cacheBytes: cacheMib && cacheMib * 2 ** 20, logger: console });
    report('tags', await watch(() => writeTags(vault, load)));
    let loadCpuMs = 0;
    const writing = await watch(async () => {
      loadCpuMs = await writePoints(vault, load);
    });
    report('write', writing, loadCpuMs);
    const besideWriter = await reopen(directory, 'read', load);
    report('compact', await watch(() => vault.store.compact()));
    report('export', await watch(() => readBack(vault, load)));
    const peakRssMb = (process.resourceUsage().maxRSS * 1024) / 1e6;
    report('search', await watch(() => search(vault, load)));
    await vault.close();

    console.log(`peak RSS up to the end of the export: ${peakRssMb.toFixed(0)} MB`);
    console.log(`reopen: ${await reopen(directory, 'write', load)}`);
    console.log(`open read-only after the last write, with a log to replay: ${besideWriter}`);
    const bytesPerPoint = (path: string): string => (sizeOfFolder(path) / pointCount).toFixed(3);
    console.log(
      `bytes a point: ${bytesPerPoint(directory)}, or ${bytesPerPoint(join(directory, 'points'))} without tags`,
    );
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}

async function writeTags(vault: Vault, load: Load): Promise<void> {
  for (let first = 0; first < load.seriesCount; first += SOURCES_AT_ONCE) {
    const length = Math.min(SOURCES_AT_ONCE, load.seriesCount - first);
    const sources = Array.from({ length }, (_, i) => load.source(first + i));
    await Promise.all(sources.map(({ address, dict }) => vault.updateSource(ORIGIN, address, dict)));
  }
}

/** Returns the CPU time that went into making the points up. */
async function writePoints(vault: Vault, load: Load): Promise<number> {
  let loadCpuMs = 0;
  const writer = async (): Promise<void> => {
    for (;;) {
      const before = { cpuMs: cpuMs(), wallMs: performance.now() };
      const body = load.nextBody(BODY_POINTS);
      loadCpuMs += Math.min(cpuMs() - before.cpuMs, performance.now() - before.wallMs);
      if (!body) return;
      await vault.write(ORIGIN, body);
    }
  };
  await Promise.all(Array.from({ length: WRITERS }, writer));
  return loadCpuMs;
}

async function readBack(vault: Vault, load: Load): Promise<void> {
  let pointCount = 0;
  for await (const source of vault.sources(ORIGIN)) {
    let hash = 0;
    for await (const column of vault.points(ORIGIN, source.address)) {
      hash = hashColumn(hash, column);
      pointCount += column.times.length;
    }
    strictEqual(hash, load.hashes[Number(source.tags.series)], `the points of series ${source.tags.series} differ`);
  }
  strictEqual(pointCount, load.pointCount);
}

/** Builds the index of tags, sorts all series, and groups them. */
async function search(vault: Vault, { seriesCount }: Load): Promise<void> {
  strictEqual((await vault.sources(ORIGIN, { series: 0 }).next()).value?.tags.series, '0');
  strictEqual((await vault.series(ORIGIN)).length, seriesCount);
  strictEqual((await vault.tagValues(ORIGIN, 'series')).length, seriesCount);
  const range = { from: TimeStamp.MIN, to: TimeStamp.MAX };
  const first = await vault.query(ORIGIN, { matchers: [], range, agg: 'count', by: ['host'] }).next();
  strictEqual(first.value?.tags.host, 'host0');
}

function hashColumn(start: number, { times, payloads }: PayloadColumn): number {
  const [timeHalves, payloadHalves] = [times, payloads as BigUint64Array].map(
    (words) => new Int32Array(words.buffer, words.byteOffset, 2 * words.length),
  );
  let hash = start;
  for (let at = 0; at < timeHalves.length; at += 2) hash = hashWord(hashWord(hash, timeHalves, at), payloadHalves, at);
  return hash | 0;
}

async function reopen(directory: string, mode: 'read' | 'write', load: Load): Promise<string> {
  const args = [import.meta.resolve('@marquise/vault'), directory, mode, String(load.source(0).address)];
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', REOPEN, ...args]);
  return stdout.trim();
}

function sizeOfFolder(directory: string): number {
  const statuses = readdirSync(directory, { recursive: true }).map((name) => statSync(join(directory, String(name))));
  return statuses.reduce((sum, status) => sum + (status.isFile() ? status.size : 0), 0);
}

function printRow(label: string, cells: string[]): void {
  console.log(label.padEnd(8) + cells.map((cell) => cell.padStart(15)).join(''));
}
