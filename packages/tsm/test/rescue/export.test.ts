import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { fromPoints } from '@marquise/columns';
import { Wal } from '@marquise/wal';
import { expect, test } from 'vitest';
import { decodeMeta, encodeMeta } from '../../src/format/meta.js';
import { packShardTar } from '../../src/format/shard-tar.js';
import { writeChunks } from '../../src/format/streams.js';
import { exportData } from '../../src/rescue/export.js';
import { FIXTURE, FIXTURE_SHARD, integers, memoryDisk, put, temporaryFolder } from '../format/support.js';
import { copyOf, EXPECTED, exported, pointsOf, read, writeFile } from './support.js';

const STAMP = '20261221T114526Z';

function expectedWhere(keep: (point: { key: string; time: string }) => boolean): string {
  return EXPECTED.replace(/.*\n/g, (line) => (keep(JSON.parse(line)) ? line : ''));
}

test.each(['', 'data', 'data/fixture', 'data/fixture/autogen', 'backup', `backup/${STAMP}.manifest`])(
  "the export of the fixture's /%s equals influxd's answers",
  async (part) => {
    expect(await exported(join(FIXTURE, part))).toMatchObject({ text: EXPECTED, problems: [] });
  },
);

test('a backup beside the folders of a server is mentioned and not read', async () => {
  expect((await exported(FIXTURE)).notices).toEqual([expect.stringContaining('backup is skipped')]);
});

test('a shard finds its log, and equals its archive', async () => {
  const text = expectedWhere(({ time }) => BigInt(time) > 8e17);
  expect((await exported(FIXTURE_SHARD)).text).toBe(text);
  expect((await exported(join(FIXTURE, 'backup', `${STAMP}.s1.tar.gz`))).text).toBe(text);
});

test('a lone file has its deletes applied, and a lone segment is replayed', async () => {
  const path = join(FIXTURE_SHARD, '000000008-000000002.tsm');
  const alone = join(temporaryFolder(), 'any name');
  cpSync(path, alone);
  expect((await exported(alone)).text).toContain('"cpu,host=c"');
  expect((await exported(path)).text).not.toContain('"cpu,host=c"');
  const { text } = await exported(join(FIXTURE, 'wal/fixture/autogen/1/_00013.wal'), { format: 'line' });
  expect(text).toContain('counters,id=1 u=7u 1700000003000000000\n');
});

test('a log that is kept elsewhere is missed aloud, and read when it is named', async () => {
  const root = copyOf('data');
  const walDirectory = join(temporaryFolder(), 'logs');
  cpSync(join(FIXTURE, 'wal'), walDirectory, { recursive: true });
  expect((await exported(root)).notices).toEqual([expect.stringContaining('no wal folder')]);
  expect(await exported(root, { walDirectory })).toEqual({ text: EXPECTED, problems: [], notices: [] });
  const shard = join('data', 'fixture', 'autogen', '2');
  expect((await exported(join(root, shard), { walDirectory })).text).toBe((await exported(join(FIXTURE, shard))).text);
  rmSync(join(root, shard), { recursive: true });
  expect((await exported(root, { walDirectory })).text).toContain('"history,era=old"');
  await expect(exported(root, { walDirectory: join(root, 'typo') })).rejects.toMatchObject({ code: 'NO_INPUT' });
});

test('a 2.x root is read by bucket id, also through a link', async () => {
  const root = temporaryFolder();
  for (const tree of ['data', 'wal']) {
    cpSync(join(FIXTURE, tree, 'fixture'), join(root, 'engine', tree, '0123456789abcdef'), { recursive: true });
  }
  mkdirSync(join(root, 'engine/data/0123456789abcdef/_series/00'), { recursive: true });
  symlinkSync(root, join(root, 'engine', 'loop'), 'junction');
  expect(await exported(root, { database: '0123456789abcdef' })).toMatchObject({ text: EXPECTED, problems: [] });
});

test('a backup is read without its manifest and metadata, or with them damaged', async () => {
  const folder = join(copyOf('backup'), 'backup');
  for (const suffix of ['manifest', 'meta']) writeFileSync(join(folder, `${STAMP}.${suffix}`), 'junk');
  expect(await exported(folder, { database: 'fixture' })).toMatchObject({ text: EXPECTED, problems: [{}, {}] });
  for (const suffix of ['manifest', 'meta']) rmSync(join(folder, `${STAMP}.${suffix}`));
  expect(await exported(folder, { database: 'fixture' })).toMatchObject({ text: EXPECTED, problems: [] });
});

test('a legacy backup is read', async () => {
  const folder = temporaryFolder();
  for (const id of [1, 2]) {
    const tar = gunzipSync(readFileSync(join(FIXTURE, 'backup', `${STAMP}.s${id}.tar.gz`)));
    writeFileSync(join(folder, `fixture.autogen.0000${id}.00`), tar);
  }
  expect(await exported(folder)).toMatchObject({ text: EXPECTED, problems: [] });
});

test('legacy increments add up, while the newest portable archive stands alone and says so', async () => {
  const disk = memoryDisk();
  for (const i of [1, 2]) {
    await writeFile(disk, `/s/${i}-1.tsm`, { a: integers(i, i) });
    for (const path of [`/legacy/d.p.00007.0${i}`, `/portable/2024010${i}T000000Z.s7.tar`]) {
      disk.makeDirectory(join(path, '..'));
      await writeChunks(disk, path, packShardTar(disk, 'd/p/7', [`/s/${i}-1.tsm`]));
    }
  }
  expect(await read('/legacy', { disk })).toMatchObject({ points: ['a 1 1', 'a 2 2'], notices: [] });
  expect(await read('/portable', { disk })).toMatchObject({
    points: ['a 2 2'],
    notices: [expect.stringContaining('20240101')],
  });
});

test('a file that was set aside is read in its place, with its deletes', async () => {
  const root = copyOf('data', 'wal');
  const path = join(root, 'data/fixture/autogen/1/000000011-000000001.tsm');
  renameSync(path, `${path}.bad`);
  expect(await exported(root)).toEqual({
    text: EXPECTED,
    problems: [],
    notices: [expect.stringContaining('marked as bad')],
  });
});

/** A server with three shards, whose metadata says when the second was dropped. */
async function serverThatDropped(deletedAt: bigint) {
  const disk = memoryDisk();
  const meta = await decodeMeta(readFileSync(join(FIXTURE, 'meta', 'meta.db')), '');
  Object.assign(meta.databases[0].policies[0].groups[0], { deletedAt });
  put(disk, '/s/meta/meta.db', await encodeMeta(meta));
  for (const id of [1, 2, 3]) await writeFile(disk, `/s/data/fixture/autogen/${id}/1-1.tsm`, { a: integers(id, id) });
  return disk;
}

test('metadata that cannot be true is reported, and drops no shard', async () => {
  expect(await read('/s', { disk: await serverThatDropped(1n) })).toMatchObject({
    points: ['a 1 1', 'a 2 2', 'a 3 3'],
    problems: [{ kind: 'damaged', path: '/s/meta/meta.db' }],
  });
});

test('a shard that the server had dropped stays dropped, unless it is named', async () => {
  const disk = await serverThatDropped(1700000000000000000n);
  expect(await read('/s', { disk })).toMatchObject({
    points: ['a 1 1', 'a 3 3'],
    notices: [expect.stringContaining('dropped')],
  });
  expect((await read('/s/data/fixture/autogen/2', { disk })).points).toEqual(['a 2 2']);
});

test('filters take measurements by their plain names, and times with both ends', async () => {
  const [from, to] = [1700000001000000000n, 1700000003000000000n];
  const { text } = await exported(FIXTURE, { measurements: ['my meas,ure', 'température', 'mixed'], from, to });
  const isWanted = ({ key, time }: { key: string; time: string }): boolean =>
    /^(my|temp|mixed)/.test(key) && BigInt(time) >= from && BigInt(time) <= to;
  expect(text).toBe(expectedWhere(isWanted));
  await expect(exported(FIXTURE, { database: 'typo' })).rejects.toThrow(/no database "typo". It has fixture\/autogen/);
});

test('databases, policies and unrelated folders keep their own points, and the output says whose they are', async () => {
  const disk = memoryDisk();
  const places = ['/s/data/a/autogen/1', '/s/data/a/year/2', '/s/data/b/autogen/3', '/loose/x', '/loose/y'];
  for (const [i, place] of places.entries()) await writeFile(disk, `${place}/1-1.tsm`, { m: integers(1, 1, i) });
  const context = (database: string, policy: string): string =>
    `# DML\n# CONTEXT-DATABASE:${database}\n# CONTEXT-RETENTION-POLICY:${policy}\n`;
  expect((await exported('/s', { disk, format: 'line' })).text).toBe(
    `${context('a', 'autogen')}m v=1i 1\n${context('a', 'year')}m v=2i 1\n${context('b', 'autogen')}m v=3i 1\n`,
  );
  const objects = async (path: string): Promise<unknown[]> =>
    (await exported(path, { disk })).text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  expect(await objects('/s/data/a')).toMatchObject([
    { policy: 'autogen', value: '1' },
    { database: 'a', policy: 'year', value: '2' },
  ]);
  expect(await objects('/loose')).toMatchObject([
    { source: '/loose/x', value: '4' },
    { source: '/loose/y', value: '5' },
  ]);
  expect((await exported('/s', { disk, format: 'line', database: 'a', policy: 'year' })).text).toBe('m v=2i 1\n');
});

test('a field that changes its type between shards keeps every point, in time order', async () => {
  const disk = memoryDisk();
  await writeFile(disk, '/s/data/d/p/3/1-1.tsm', { m: integers(1, 1) });
  await writeFile(disk, '/s/data/d/p/1/1-1.tsm', { m: fromPoints('string', [{ time: 2n, value: 'two' }]) });
  await writeFile(disk, '/s/data/d/p/2/1-1.tsm', { m: integers(3, 3) });
  expect((await exported('/s', { disk, format: 'line' })).text).toBe('m v=1i 1\nm v="two" 2\nm v=3i 3\n');
});

test('what line protocol cannot carry is reported point by point, and JSON lines carry it', async () => {
  const disk = memoryDisk();
  await writeFile(disk, '/s/1-1.tsm', {
    '#comment': integers(1, 2),
    floats: fromPoints(
      'float',
      [Infinity, 1.5, -Infinity].map((value, i) => ({ time: BigInt(i), value })),
    ),
    late: fromPoints('boolean', [{ time: 2n ** 63n - 1n, value: true }]),
    'new\nline': integers(1, 1),
  });
  const { text, problems } = await exported('/s', { disk, format: 'line' });
  expect(text).toBe('floats v=1.5 1\n');
  expect(problems.map(({ kind, key, range }) => `${kind} ${key} ${range?.from} ${range?.to}`)).toEqual([
    'omitted #comment#!~#v 1 2',
    'omitted floats#!~#v 0 0',
    'omitted floats#!~#v 2 2',
    'omitted late#!~#v 9223372036854775807 9223372036854775807',
    'omitted new\nline#!~#v 1 1',
  ]);
  const json = await exported('/s', { disk });
  expect(
    json.text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).value),
  ).toEqual(['1', '2', 'Infinity', 1.5, '-Infinity', true, '1']);
});

test('bytes that are not UTF-8 come out exactly in both formats', async () => {
  const disk = memoryDisk();
  await writeFile(disk, '/s/1-1.tsm', { 'caf\udce9': fromPoints('string', [{ time: 1n, value: Buffer.of(0xff) }]) });
  expect(JSON.parse((await exported('/s', { disk })).text)).toMatchObject({ key: 'caf\udce9', value: '\udcff' });
  expect(Buffer.from((await exportData('/s', { disk }).next()).value).toString('latin1')).toBe('caf\xe9 v="\xff" 1\n');
});

test("a vault's shard, with words and its log among its files, is read under either rule", async () => {
  const disk = memoryDisk();
  const words = (...values: bigint[]) =>
    fromPoints(
      'word',
      values.map((value, i) => ({ time: BigInt(i), value })),
    );
  await writeFile(disk, '/s/1-1.tsm', { SHOP: words(1n) });
  const wal = Wal.open('/s', { disk });
  await wal.writeMulti({ 'SHOP#!~#v': words(2n, 2n ** 64n - 1n) });
  await wal.close();
  expect((await exported('/s', { disk, format: 'line' })).text).toBe('SHOP v=2u 0\nSHOP v=18446744073709551615u 1\n');
  expect((await read('/s', { disk, keep: 'first' })).points).toEqual(['SHOP 0 1', 'SHOP 1 18446744073709551615']);
});

test('deletes in a log reach all that it wrote before them, and nothing else', async () => {
  const disk = memoryDisk();
  await writeFile(disk, '/s/1-1.tsm', { a: integers(2, 2, 50) });
  const wal = Wal.open('/s', { disk, format: 'influxdb' });
  await wal.writeMulti({ 'a#!~#v': integers(1, 4), 'b#!~#v': integers(1, 1) });
  // The change of type sends what came before to a file of its own.
  await wal.writeMulti({ 'b#!~#v': fromPoints('float', [{ time: 2n, value: 0.5 }]) });
  await wal.deleteRange(['a#!~#v'], { from: 2n, to: 3n });
  await wal.writeMulti({ 'a#!~#v': integers(3, 3, 10) });
  await wal.close();
  expect((await read('/s', { disk })).points).toEqual(['a 1 1', 'a 2 52', 'a 3 13', 'a 4 4', 'b 1 1', 'b 2 0.5']);
});

test('a key too large to hold is merged like any other', async () => {
  const disk = memoryDisk();
  const text = (mark: string, from: number) =>
    fromPoints(
      'string',
      Array.from({ length: 3000 }, (_, i) => ({ time: BigInt(from + i), value: mark.repeat(1500) })),
    );
  await writeFile(disk, '/s/1-1.tsm', { a: text('x', 0) });
  await writeFile(disk, '/s/2-1.tsm', { a: text('y', 2500) });
  const expected = [...pointsOf('a', text('x', 0)).slice(0, 2500), ...pointsOf('a', text('y', 2500))];
  expect((await read('/s', { disk })).points.join() === expected.join()).toBe(true);
});

test('progress only rises and ends at the total, and scratch space is cleared even if the reader leaves', async () => {
  const scratchDirectory = temporaryFolder();
  const shares: number[] = [];
  await exported(FIXTURE, { scratchDirectory, onProgress: (done, total) => shares.push(done / total) });
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect([shares[0], shares.at(-1), new Set(shares).size > 50]).toEqual([0, 1, true]);
  for await (const _ of exportData(join(FIXTURE, 'backup'), { scratchDirectory })) {
    expect(readdirSync(scratchDirectory)).toHaveLength(1);
    break;
  }
  expect(readdirSync(scratchDirectory)).toEqual([]);
});

test('a path with nothing to read says what to give', async () => {
  for (const path of [join(FIXTURE, 'absent'), join(FIXTURE, 'meta'), join(FIXTURE, 'expected.jsonl')]) {
    await expect(exported(path)).rejects.toMatchObject({ code: 'NO_INPUT' });
  }
});
