import { readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Wal } from '@marquise/wal';
import { SimulatedClock, SimulatedDisk } from '@marquise/wal/testing';
import { expect, test } from 'vitest';
import { encodeManifest } from '../../src/format/manifest.js';
import { packShardTar } from '../../src/format/shard-tar.js';
import { writeChunks } from '../../src/format/streams.js';
import { Engine, rowKey } from '../../src/index.js';
import { inspectData, verifyData } from '../../src/rescue/inspect.js';
import { rescueData } from '../../src/rescue/rescue.js';
import { FIXTURE, FIXTURE_SHARD, flipped, integers, memoryDisk, put, temporaryFolder } from '../format/support.js';
import { copyOf, EXPECTED, exported, read, writeFile } from './support.js';

function stateOf(folder: string): unknown[] {
  return ['', ...readdirSync(folder, { recursive: true, encoding: 'utf8' })].map((name) => {
    const status = statSync(join(folder, name));
    return [name, status.mtimeMs, status.isFile() && readFileSync(join(folder, name), 'latin1')];
  });
}

test.each(['', 'backup'])("the rescue of the fixture's /%s is a server's folder with the same points", async (part) => {
  const out = temporaryFolder();
  expect(await rescueData(join(FIXTURE, part), out)).toMatchObject({ problemCount: 0, lostBlockCount: 0 });
  expect(readdirSync(out)).toEqual(['data', 'meta']);
  expect(await exported(out, { database: 'fixture' })).toMatchObject({ text: EXPECTED, problems: [] });
  const name = '000000008-000000002.tsm';
  expect(readFileSync(join(out, 'data/fixture/autogen/1', name))).toEqual(readFileSync(join(FIXTURE_SHARD, name)));
  expect(readFileSync(join(out, 'meta/meta.db'))).toEqual(readFileSync(join(FIXTURE, 'meta/meta.db')));
});

test('nothing changes a damaged input, and its rescue is sound and holds what its export gives', async () => {
  const root = copyOf('data', 'wal', 'meta');
  const damage = (name: string, change: (bytes: Buffer) => Buffer): void => {
    writeFileSync(join(root, name), change(readFileSync(join(root, name))));
  };
  damage('data/fixture/autogen/1/000000008-000000002.tsm', (bytes) => flipped(bytes, 300));
  damage('data/fixture/autogen/1/000000010-000000001.tsm', (bytes) => bytes.subarray(0, -500));
  damage('wal/fixture/autogen/1/_00015.wal', (bytes) => bytes.subarray(0, -5));
  const before = stateOf(root);

  const out = temporaryFolder();
  const result = await rescueData(root, out);
  expect(result.lostBlockCount).toBe(1);
  expect(result.unnamedBlockCount).toBeGreaterThan(0);
  expect((await verifyData(root)).problemCount).toBe(result.problemCount);
  expect((await inspectData(root)).problemCount).toBe(result.problemCount - 1);
  expect((await verifyData(out)).problems).toEqual([]);
  expect((await exported(out)).text).toBe((await exported(root)).text);
  expect(stateOf(root)).toEqual(before);
});

test('the output must be empty and outside the input, links included', async () => {
  const root = copyOf('data');
  const elsewhere = temporaryFolder();
  symlinkSync(root, join(elsewhere, 'link'), 'junction');
  const before = stateOf(root);
  for (const out of [root, join(root, 'new'), join(root, '..new'), join(elsewhere, 'link', 'new'), elsewhere]) {
    await expect(rescueData(root, out), out).rejects.toMatchObject({ code: 'BAD_OUTPUT' });
  }
  expect(stateOf(root)).toEqual(before);
});

test('names inside a backup cannot lead out of the output', async () => {
  const disk = memoryDisk();
  await writeFile(disk, '/t/1-1.tsm', { a: integers(1, 1) });
  await writeChunks(disk, '/s/T.s1.tar.gz', packShardTar(disk, 'x', ['/t/1-1.tsm']));
  const entry = { database: '..', policy: '../..', shardID: 1, fileName: 'T.s1.tar.gz', size: 0, lastModified: 0 };
  put(disk, '/s/T.manifest', encodeManifest({ meta: { fileName: 'T.meta', size: 0 }, limited: false, files: [entry] }));
  expect((await rescueData('/s', '/out', { disk })).files).toEqual([
    '/out/data/%2e./..%2f../1/000000001-000000001.tsm',
  ]);
});

test('a file and its set-aside twin keep their precedence under new names', async () => {
  const disk = memoryDisk();
  for (const [i, name] of ['odd.tsm', '3-1.tsm.bad', '3-1.tsm', '3-2.tsm'].entries()) {
    await writeFile(disk, `/s/${name}`, { a: integers(i, 3, 10 * i) });
  }
  expect((await rescueData('/s', '/out', { disk })).files).toHaveLength(4);
  for (const path of ['/s', '/out'])
    expect((await read(path, { disk })).points).toEqual(['a 0 0', 'a 1 11', 'a 2 22', 'a 3 33']);
});

test("the rows in a killed engine's log are rescued with its deletes, and other records are mentioned", async () => {
  const simulated = new SimulatedDisk({ seed: 1 });
  const engine = await Engine.open('/s', { disk: simulated.mount(), clock: new SimulatedClock() });
  await engine.writeRows({
    prefix: 'é/',
    type: 'float',
    ids: BigUint64Array.of(2n ** 64n - 1n, 1n, 1n, 1n, 1n),
    times: BigInt64Array.of(5n, 2n, -1n, 2n, 3n),
    values: Float64Array.of(0.5, 1, 2, 3, 4),
  });
  await engine.delete([rowKey('é/', 1n)], { from: 3n });
  simulated.powerCut();
  const disk = simulated.mount();
  const wal = Wal.open('/s', { disk });
  await wal.writeRecord(Buffer.from('no rows'));
  await wal.close();

  expect((await inspectData('/s', { disk })).shards[0].segments).toMatchObject([{ pointCount: 5 }, { pointCount: 0 }]);
  expect((await read('/s', { disk })).notices).toEqual([expect.stringContaining('records that are not points')]);
  expect(await rescueData('/s', '/out', { disk })).toMatchObject({ problemCount: 0 });
  expect((await read('/out', { disk })).points).toEqual([
    'é/0000000000000001 -1 2',
    'é/0000000000000001 2 3',
    'é/ffffffffffffffff 5 0.5',
  ]);
});

test('a full disk stops a rescue, and leaves no unfinished file', async () => {
  const simulated = new SimulatedDisk({ seed: 1 });
  const disk = simulated.mount();
  for (const i of [1, 2]) await writeFile(disk, `/s/${i}-1.tsm`, { a: integers(1, 9) });
  simulated.capacityBytes = Math.floor(simulated.usedBytes * 1.75);
  await expect(rescueData('/s', '/out', { disk })).rejects.toMatchObject({ code: 'ENOSPC' });
  expect(disk.list('/out')).toEqual(['000000001-000000001.tsm']);
});

test('inspect describes files, logs and blocks, and verify also counts their points', async () => {
  const disk = memoryDisk();
  await writeFile(disk, '/s/data/d/p/4/1-1.tsm', { a: integers(1, 1500), b: integers(-3, 0) });
  put(disk, '/s/wal/d/p/4/_00013.wal', readFileSync(join(FIXTURE, 'wal/fixture/autogen/1/_00013.wal')));
  const keys: string[] = [];
  const { shards } = await inspectData('/s', {
    disk,
    onKey: (_, key, blocks) => void keys.push(`${key} ${blocks.length}`),
  });
  expect(keys).toEqual(['a#!~#v 2', 'b#!~#v 1']);
  expect(shards).toMatchObject([{ database: 'd', policy: 'p', id: 4, segments: [{ writeCount: 1, deleteCount: 1 }] }]);
  expect(shards[0].files).toMatchObject([{ keyCount: 2, blockCount: 3, timeRange: { from: -3n, to: 1500n } }]);
  expect((await verifyData('/s', { disk })).shards[0].files[0].pointCount).toBe(1504);
});
