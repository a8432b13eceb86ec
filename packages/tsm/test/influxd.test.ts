import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fromPoints } from '@marquise/columns';
import { type Influxd, programOrSkip, startInfluxd } from '@marquise/testkit';
import type { Column } from '@marquise/types';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { Engine, type ExportOptions, exportData, rescueData, TsmFile, writePortableBackup } from '../src/index.js';

const FIXTURE = fileURLToPath(new URL('fixtures/influx', import.meta.url));
const EXPECTED = readFileSync(join(FIXTURE, 'expected.jsonl'), 'utf8');
const START = 1_700_000_000_000_000_000n;
let folder: string;
let program: string;
let server: Influxd | undefined;

beforeEach((context) => {
  folder = mkdtempSync(join(tmpdir(), 'marquise-test-'));
  program = programOrSkip('influxd', context) as string;
});
afterEach(async () => {
  await server?.stop();
  rmSync(folder, { recursive: true, force: true });
});

async function start(): Promise<Influxd> {
  server = await startInfluxd({ root: join(folder, 'server') });
  return server;
}

async function exported(path: string, options: ExportOptions): Promise<string> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of exportData(path, options)) chunks.push(chunk);
  return Buffer.concat(chunks).toString();
}

/** Has influxd back a database up, and returns the folder. */
function backUp(influxd: Influxd, database: string, ...flags: string[]): string {
  const to = join(folder, `backup${flags.join('')}`);
  execFileSync(program, ['backup', ...flags, '-host', influxd.rpcAddress, '-database', database, to], {
    stdio: 'pipe',
  });
  return to;
}

function floats(from: number, to: number, fraction: number): Column {
  const steps = Array.from({ length: to - from + 1 }, (_, i) => from + i);
  return fromPoints(
    'float',
    steps.map((step) => ({ time: START + BigInt(step), value: step + fraction })),
  );
}

const FIRST_GENERATION: [string, Column][] = [
  ['cpu,host=a#!~#v', floats(0, 2499, 0.5)],
  ['cpu,host=gone#!~#v', floats(0, 9, 0.5)],
  ['my\\ kinds,où=😀#!~#b', fromPoints('boolean', [{ time: START, value: true }])],
  ['my\\ kinds,où=😀#!~#i', fromPoints('integer', [{ time: START, value: -(2n ** 63n) }])],
  ['my\\ kinds,où=😀#!~#s', fromPoints('string', [{ time: START, value: 'say "hi"\n' }])],
  ['my\\ kinds,où=😀#!~#u', fromPoints('unsigned', [{ time: START, value: 2n ** 64n - 1n }])],
];
const SECOND_GENERATION: [string, Column][] = [['cpu,host=a#!~#v', floats(1050, 1200, 0.25)]];
const DELETED = { from: START + 900n, to: START + 1100n };

/** Two generations with all five types, an overwrite, a delete across a block's end and a dropped series. */
async function writeShard(directory: string): Promise<void> {
  const [first, second] = ['000000001-000000001.tsm', '000000002-000000001.tsm'].map((name) => join(directory, name));
  await TsmFile.write(first, FIRST_GENERATION);
  const file = await TsmFile.open(first);
  await file.delete(['cpu,host=gone#!~#v']);
  await file.delete(['cpu,host=a#!~#v'], DELETED);
  file.close();
  await TsmFile.write(second, SECOND_GENERATION);
}

async function answers(influxd: Influxd, database: string): Promise<unknown> {
  const series = await influxd.query('SELECT * FROM cpu GROUP BY *; SELECT * FROM "my kinds" GROUP BY *', database);
  return series.map(({ tags, values }) => ({ tags, values }));
}

const ANSWERS = [
  {
    tags: { host: 'a' },
    values: Array.from({ length: 2500 }, (_, step) => step)
      .filter((step) => step < 900 || step >= 1050)
      .map((step) => [START + BigInt(step), step + (step >= 1050 && step <= 1200 ? 0.25 : 0.5)]),
  },
  { tags: { où: '😀' }, values: [[START, true, -(2n ** 63n), 'say "hi"\n', 2n ** 64n - 1n]] },
];

test('influxd answers from TSM files and tombstones that we wrote', async () => {
  const influxd = await start();
  const { dataDirectory } = await influxd.createShard('ours');
  await influxd.stop();
  await writeShard(dataDirectory);
  await influxd.start();
  expect(await answers(influxd, 'ours')).toEqual(ANSWERS);
});

test.for(['snapshots and tombstones', 'compaction'])("influxd answers from an engine's %s", async (stage) => {
  const influxd = await start();
  const { dataDirectory } = await influxd.createShard('ours');
  await influxd.stop();
  const engine = await Engine.open(dataDirectory, { compactions: false });
  await engine.write(FIRST_GENERATION);
  await engine.snapshot();
  await engine.deleteSeries({ tags: { host: 'gone' } });
  await engine.deleteSeries({ measurement: 'cpu' }, DELETED);
  await engine.write(SECOND_GENERATION);
  if (stage === 'compaction') await engine.compact();
  expect(engine.statistics().isFullyCompacted).toBe(stage === 'compaction');
  await engine.close();
  await influxd.start();
  expect(await answers(influxd, 'ours')).toEqual(ANSWERS);
});

test('influxd restores our portable backup, and the deleted points stay deleted', async () => {
  const [recent, old, backup] = ['recent', 'old', 'backup'].map((name) => join(folder, name));
  for (const directory of [recent, old]) mkdirSync(directory);
  await writeShard(recent);
  await TsmFile.write(join(old, '000000001-000000001.tsm'), [
    ['past#!~#v', fromPoints('float', [{ time: -7n, value: 1.5 }])],
  ]);
  await writePortableBackup(backup, [
    { directory: recent, database: 'ours' },
    { directory: old, database: 'ours' },
    { directory: old, database: 'other', policy: 'long' },
  ]);

  const influxd = await start();
  execFileSync(program, ['restore', '-portable', '-host', influxd.rpcAddress, backup], { stdio: 'pipe' });
  await expect.poll(() => answers(influxd, 'ours')).toEqual(ANSWERS);
  for (const database of ['ours', 'other']) {
    await expect.poll(() => influxd.query('SELECT * FROM past', database)).toMatchObject([{ values: [[-7n, 1.5]] }]);
  }
});

test('the line export imports back unchanged, and is read again from both kinds of backup', async () => {
  const influxd = await start();
  await influxd.query('CREATE DATABASE back WITH SHARD DURATION 5200w');
  // Stock 1.x builds refuse unsigned values in line protocol.
  const lines = (await exported(FIXTURE, { format: 'line' })).replace(/^.* u=\d+u \d+\n/gm, '');
  const expected = EXPECTED.replace(/^.*"type":"unsigned".*\n/gm, '');
  await influxd.write(lines, 'back');

  expect(await exported(influxd.root, { format: 'jsonl' })).toBe(expected);
  expect(await exported(backUp(influxd, 'back', '-portable'), { format: 'jsonl' })).toBe(expected);
  expect(await exported(backUp(influxd, 'back'), { format: 'jsonl', database: 'back' })).toBe(expected);
});

test('influxd starts on the rescue of a backup, and has every point', async () => {
  await rescueData(join(FIXTURE, 'backup'), join(folder, 'server'));
  const counts = await (await start()).query('SELECT count(*) FROM /./', 'fixture');
  const total = counts
    .flatMap(({ values }) => values[0].slice(1))
    .reduce((sum: number, count) => sum + Number(count), 0);
  expect(total).toBe(EXPECTED.trimEnd().split('\n').length);
});
