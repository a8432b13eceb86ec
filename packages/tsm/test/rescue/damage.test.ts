import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromPoints } from '@marquise/columns';
import type { Disk } from '@marquise/wal';
import { SimulatedDisk } from '@marquise/wal/testing';
import { beforeAll, expect, test } from 'vitest';
import { type TsmBlock, TsmFile } from '../../src/format/tsm-file.js';
import { TsmWriter } from '../../src/format/tsm-writer.js';
import { verifyData } from '../../src/rescue/inspect.js';
import { readPoints } from '../../src/rescue/read-points.js';
import { rescueData } from '../../src/rescue/rescue.js';
import { collect, FIXTURE_SHARD, flipped, get, integers, memoryDisk, mutations, put } from '../format/support.js';
import { copyOf, EXPECTED, exported, pointsOf, read, writeFile } from './support.js';

const PATH = '/s/000000001-000000001.tsm';
const BLOCKS = [
  { series: 'cpu,host=a', column: integers(1, 3, 100) },
  { series: 'cpu,host=a', column: integers(4, 6, 200) },
  { series: 'cpu,host=a', column: integers(7, 9, 300) },
  { series: 'cpu,host=b', column: fromPoints('float', [{ time: -5n, value: 0.5 }]) },
  { series: 'disk', column: fromPoints('string', [{ time: 1n, value: 'full' }]) },
  { series: 'disk', column: fromPoints('string', [{ time: 2n, value: 'fine' }]) },
  { series: 'net', column: fromPoints('word', [{ time: 3n, value: 77n }]) },
];
const ALL = BLOCKS.flatMap(({ series, column }) => pointsOf(series, column));
let whole: Buffer;
let blocks: TsmBlock[];
let indexOffset: number;

const endOf = (block: TsmBlock): number => block.offset + 4 + block.bytes.length;
const withoutSeries = (points: string[]): string[] =>
  points.map((point) => point.split(' ').slice(-2).join(' ')).sort();

function diskWith(bytes: Buffer): Disk {
  const disk = memoryDisk();
  put(disk, PATH, bytes);
  return disk;
}

function isInKey(offset: number): boolean {
  return blocks.some(({ key }) => offset >= whole.indexOf(key) && offset < whole.indexOf(key) + key.length);
}

beforeAll(async () => {
  const disk = memoryDisk();
  const writer = new TsmWriter(disk, PATH);
  for (const { series, column } of BLOCKS) await writer.write(`${series}#!~#v`, column);
  await writer.finish();
  whole = get(disk, PATH);
  blocks = await collect((await TsmFile.open(PATH, { disk })).blocks());
  indexOffset = endOf(blocks[blocks.length - 1]);
});

test('a damaged byte in a block costs that block alone, which is named by file, offset, key and times', async () => {
  for (const [i, block] of blocks.entries()) {
    const { offset, key, from, to } = block;
    const others = BLOCKS.toSpliced(i, 1).flatMap(({ series, column }) => pointsOf(series, column));
    for (let at = offset; at < endOf(block); at++) {
      const disk = diskWith(flipped(whole, at));
      const { points, problems } = await read(PATH, { disk });
      expect(points).toEqual(others);
      expect(problems).toMatchObject([{ kind: 'damaged', path: PATH, offset, key, range: { from, to } }]);
      expect((await verifyData(PATH, { disk })).problems).toEqual(problems);
    }
  }
});

test('a damaged byte in the header, the footer or any number of the index is reported, and costs nothing', async () => {
  for (let at = 0; at < whole.length; at++) {
    if ((at >= 5 && at < indexOffset) || isInKey(at)) continue;
    for (const mask of [0x01, 0x02, 0x20, 0xff]) {
      const { points, problems } = await read(PATH, { disk: diskWith(flipped(whole, at, mask)) });
      expect(points, `byte ${at} ^ ${mask}`).toEqual(ALL);
      expect(problems.length, `byte ${at} ^ ${mask}`).toBeGreaterThan(0);
    }
  }
});

test("an offset that is bent to another key's block is not believed", async () => {
  const disk = memoryDisk();
  await writeFile(disk, PATH, { a: integers(1, 1, 10), b: integers(1, 1, 20), c: integers(1, 1, 30) });
  const bytes = get(disk, PATH);
  const offsetOf = (key: string): number => bytes.indexOf(key) + key.length + 3 + 16;
  bytes.copy(bytes, offsetOf('b#!~#v'), offsetOf('c#!~#v'), offsetOf('c#!~#v') + 8);
  expect(await read(PATH, { disk: diskWith(bytes) })).toMatchObject({
    points: ['a 1 11', 'b 1 21', 'c 1 31'],
    problems: [{ key: 'b#!~#v' }],
  });
});

test('a damaged key costs no points, and is reported if it breaks the order', async () => {
  for (let at = indexOffset; at < whole.length; at++) {
    if (!isInKey(at)) continue;
    const { points } = await read(PATH, { disk: diskWith(flipped(whole, at)) });
    expect(withoutSeries(points), `byte ${at}`).toEqual(withoutSeries(ALL));
  }
  const { problems } = await read(PATH, { disk: diskWith(flipped(whole, whole.indexOf('disk'), 0x10)) });
  expect(problems).toMatchObject([{ key: 'net#!~#v', message: expect.stringContaining('follows tisk#!~#v') }]);
});

test('a file cut at any byte gives every whole block: by name while its entry is left, or else in lost+found', async () => {
  for (let size = 0; size < whole.length; size++) {
    const disk = diskWith(whole.subarray(0, size));
    const entryEnd = ({ key }: TsmBlock, i: number): number =>
      whole.indexOf(key) + key.length + 3 + 28 * (1 + i - blocks.findIndex((other) => other.key === key));
    const named = blocks.filter((block, i) => entryEnd(block, i) <= size).length;
    const sound = blocks.filter((block) => endOf(block) <= size).length;
    const pointsIn = (start: number, end: number): string[] =>
      BLOCKS.slice(start, end).flatMap(({ series, column }) => pointsOf(series, column));

    const result = await rescueData(PATH, '/out', { disk });
    expect(result, `cut at ${size}`).toMatchObject({ blockCount: named, unnamedBlockCount: sound - named });
    expect(result.problemCount).toBeGreaterThan(0);
    if (named > 0) expect(await read('/out', { disk })).toMatchObject({ points: pointsIn(0, named), problems: [] });
    if (sound > named) {
      const { points } = await read('/out/lost+found', { disk });
      expect(withoutSeries(points), `cut at ${size}`).toEqual(withoutSeries(pointsIn(named, sound)));
    }
  }
});

test('a hole in the index is told by its neighbours and by what it costs', async () => {
  const damaged = Buffer.from(whole).fill(0, whole.indexOf('cpu,host=b') - 2, whole.indexOf('net') - 2);
  const { points, problems } = await read(PATH, { disk: diskWith(damaged) });
  expect(points).toEqual(ALL.filter((point) => /^(cpu,host=a|net) /.test(point)));
  expect(problems).toMatchObject([{ range: { from: -5n, to: 2n } }]);
  expect(problems[0].message).toMatch(/from cpu,host=a#!~#v on and before net#!~#v.*3 sound blocks with 3 points/);
});

test('a mutated file never yields a point that was not written, loses none in silence, and rescues to a sound one', async () => {
  const written = new Set(withoutSeries(ALL));
  for (const [damaged, replay] of mutations(whole, 600)) {
    const disk = diskWith(damaged);
    const { points, problems } = await read(PATH, { disk });
    expect(
      withoutSeries(points).filter((point) => !written.has(point)),
      replay,
    ).toEqual([]);
    if (problems.length === 0) expect(points.length, replay).toBe(ALL.length);

    const { files } = await rescueData(PATH, '/out', { disk });
    for (const path of files) (await TsmFile.open(path, { disk })).close();
    if (files.length > 0) expect(await read('/out', { disk }), replay).toMatchObject({ points, problems: [] });
  }
});

test('a bad sector costs only the block on it', async () => {
  const disk = diskWith(whole);
  const bad = blocks[3].offset + 6;
  const failing: Disk = {
    ...disk,
    open(path, mode) {
      const file = disk.open(path, mode);
      const readSound = file.read.bind(file);
      file.read = (into, position) =>
        position <= bad && bad < position + into.length
          ? Promise.reject(Object.assign(new Error('EIO: i/o error'), { code: 'EIO' }))
          : readSound(into, position);
      return file;
    },
  };
  const { points, problems } = await read(PATH, { disk: failing });
  expect(points).toEqual(ALL.filter((point) => !point.startsWith('cpu,host=b')));
  expect(problems).toMatchObject([{ kind: 'unreadable', key: 'cpu,host=b#!~#v' }]);
});

test('a file that vanishes, before it is opened or while it is read, is reported once and the rest is given', async () => {
  const simulated = new SimulatedDisk({ seed: 1 });
  const [disk, other] = [simulated.mount(), simulated.mount()];
  for (let i = 1; i <= 230; i++) await writeFile(disk, `/s/${i}-1.tsm`, { a: integers(i, i) });
  simulated.onCall = ({ operation, path }) => {
    if (operation !== 'open') return;
    if (path === '/s/1-1.tsm') other.removeSync('/s/2-1.tsm');
    // By now it is one of those that were not kept open.
    if (path === '/s/230-1.tsm') other.removeSync('/s/229-1.tsm');
  };
  const { points, problems } = await read('/s', { disk });
  expect(points).toHaveLength(228);
  expect(problems).toMatchObject(['/s/2-1.tsm', '/s/229-1.tsm'].map((path) => ({ kind: 'unreadable', path })));
});

test('the deletes around a damaged one still hold', async () => {
  const disk = memoryDisk();
  await writeFile(disk, PATH, { a: integers(1, 4) });
  const file = await TsmFile.open(PATH, { disk });
  for (const time of [1n, 2n, 3n]) await file.delete(['a#!~#v'], { from: time, to: time });
  const path = PATH.replace('.tsm', '.tombstone');
  const bytes = get(disk, path);
  put(disk, path, flipped(bytes, bytes.length >> 1));
  const { points, problems } = await read(PATH, { disk });
  expect(points).toEqual(['a 2 2', 'a 4 4']);
  expect(problems).toMatchObject([{ path, message: expect.stringContaining('deleted points may come back') }]);
});

test('a torn log segment gives its whole entries, and later segments are still read', async () => {
  const root = copyOf('data', 'wal');
  const segment = join(root, 'wal', 'fixture', 'autogen', '1', '_00012.wal');
  const bytes = readFileSync(segment);
  writeFileSync(segment, Buffer.concat([bytes, bytes.subarray(0, 20)]));
  expect(await exported(root)).toMatchObject({ text: EXPECTED, problems: [{ path: segment, offset: bytes.length }] });
});

test('a backup with a missing or cut archive gives all else', async () => {
  const folder = join(copyOf('backup'), 'backup');
  const [first, second] = [1, 2].map((id) => join(folder, `20261221T114526Z.s${id}.tar.gz`));
  rmSync(second);
  const lines = EXPECTED.split('\n');
  const text = lines.filter((line) => !/^{"key":"(history|codec,case=time-negative)/.test(line)).join('\n');
  expect(await exported(folder)).toMatchObject({ text, problems: [{ kind: 'unreadable', path: second }] });

  truncateSync(first, readFileSync(first).length - 4);
  expect(await exported(folder)).toMatchObject({
    text,
    problems: [{ kind: 'damaged', path: first }, { path: second }],
  });

  truncateSync(first, 14_000);
  const cut = await exported(folder);
  expect(cut.text.split('\n').length).toBeGreaterThan(2500);
  expect(cut.problems[0]).toMatchObject({ kind: 'damaged', path: first });
});

test('mutated archives and logs are read without a crash, and rescue to sound files', async () => {
  const fixture = join(FIXTURE_SHARD, '..', '..', '..', '..');
  for (const name of ['backup/20261221T114526Z.s2.tar.gz', 'wal/fixture/autogen/1/_00012.wal']) {
    for (const [damaged, replay] of mutations(readFileSync(join(fixture, name)), 100)) {
      const disk = memoryDisk();
      put(disk, `/${name}`, damaged);
      const { files } = await rescueData(`/${name}`, '/out', { disk });
      if (files.length > 0) expect((await verifyData('/out', { disk })).problems, replay).toEqual([]);
    }
  }
});

test('a caller that does not listen for problems gets the points and then an error', async () => {
  const series: string[] = [];
  const reading = async (): Promise<void> => {
    for await (const run of readPoints(PATH, { disk: diskWith(flipped(whole, 12)) })) series.push(run.seriesKey);
  };
  await expect(reading()).rejects.toMatchObject({ code: 'INCOMPLETE' });
  expect(series).toEqual(['cpu,host=a', 'cpu,host=b', 'disk', 'net']);
});
