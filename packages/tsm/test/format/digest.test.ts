import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '@marquise/types/internal';
import type { Disk } from '@marquise/wal';
import { expect, test } from 'vitest';
import { type DigestInput, type DigestKey, isDigestFresh, readDigest, writeDigest } from '../../src/format/digest.js';
import { parseTsmFileName, tombstonePathOf } from '../../src/format/file-name.js';
import { frame, unframe } from '../../src/format/snappy-frames.js';
import { readChunks, writeChunks } from '../../src/format/streams.js';
import { readTombstones } from '../../src/format/tombstones.js';
import { TsmFile } from '../../src/format/tsm-file.js';
import { TsmReader } from '../../src/format/tsm-reader.js';
import { collect, FIXTURE, FIXTURE_SHARD, integers, memoryDisk, mutations, put } from './support.js';

const REAL_PATH = join(FIXTURE, 'digest', 'digest.tsd');
const REAL = JSON.parse(readFileSync(join(FIXTURE, 'digest', 'digest.json'), 'utf8'));
const EXPECTED = [
  ...new Map<string, { min: string; max: string; crc: number; n: number }[]>(
    REAL.keys.map(({ key, ranges }: { key: string; ranges: unknown }) => [key, ranges]),
  ),
].map(([key, ranges]) => ({
  key,
  blocks: ranges.map(({ min, max, crc, n }) => ({ from: BigInt(min), to: BigInt(max), crc, pointCount: n })),
}));

async function openAll(disk: Disk): Promise<DigestInput[]> {
  const paths = disk
    .list('/s')
    .filter(parseTsmFileName)
    .map((name) => join('/s', name));
  return Promise.all(
    paths.map(async (path) => ({
      reader: await TsmReader.open(disk, path),
      tombstones: await readTombstones(disk, tombstonePathOf(path)),
    })),
  );
}

function realShard(): Disk {
  const disk = memoryDisk();
  for (const name of readdirSync(FIXTURE_SHARD)) put(disk, join('/s', name), readFileSync(join(FIXTURE_SHARD, name)));
  return disk;
}

async function keysOf(path: string, disk?: Disk): Promise<DigestKey[]> {
  return collect((await readDigest(path, { disk })).keys());
}

test("InfluxDB's digest is read, with its repeated key once", async () => {
  expect((await readDigest(REAL_PATH)).manifest).toEqual(REAL.manifest);
  expect(EXPECTED.length).toBe(REAL.keys.length - 1);
  expect(await keysOf(REAL_PATH)).toEqual(EXPECTED);
});

test("our digest of the same files says what InfluxDB's does", async () => {
  const disk = realShard();
  expect(await keysOf(await writeDigest(disk, '/s', await openAll(disk)), disk)).toEqual(EXPECTED);
});

test('a digest can be limited by key and by time', async () => {
  const disk = realShard();
  const options = { fromKey: 'cpu,host=b', toKey: 'cpu,host=b#!~#usage', range: { from: 0n, to: 1n } };
  expect(await keysOf(await writeDigest(disk, '/s', await openAll(disk), options), disk)).toEqual([
    { key: 'cpu,host=b#!~#ticks', blocks: [] },
    { key: 'cpu,host=b#!~#usage', blocks: [] },
  ]);
});

test('a digest of many frames comes back whole', async () => {
  const disk = memoryDisk();
  const keys = Array.from({ length: 3000 }, (_, i) => `cpu,host=${10_000 + i}#!~#usage`);
  await TsmFile.write(
    '/s/1-1.tsm',
    keys.map((key) => [key, integers(1, 2)]),
    { disk },
  );
  const read = await keysOf(await writeDigest(disk, '/s', await openAll(disk)), disk);
  expect(read.map(({ key }) => key)).toEqual(keys);
});

test.each<[string, (disk: Disk) => unknown]>([
  ['a new file', (disk) => TsmFile.write('/s/20-1.tsm', [['a', integers(1, 1)]], { disk })],
  ['a removed file', (disk) => disk.removeSync('/s/000000010-000000001.tsm')],
  [
    'a delete',
    async (disk) => (await TsmFile.open('/s/000000008-000000002.tsm', { disk })).delete(['cpu,host=a#!~#usage']),
  ],
  ['damage to it', (disk) => put(disk, '/s/digest.tsd', Buffer.from('junk'))],
])('a digest is fresh until %s', async (_, change) => {
  const disk = realShard();
  expect(await isDigestFresh(disk, '/s')).toBe(false);
  await writeDigest(disk, '/s', await openAll(disk));
  expect(await isDigestFresh(disk, '/s')).toBe(true);
  await change(disk);
  expect(await isDigestFresh(disk, '/s')).toBe(false);
});

test('a digest that is mutated, outside or inside its checksums, is read or refused as damaged', async () => {
  const disk = memoryDisk();
  put(disk, '/s/real', readFileSync(REAL_PATH));
  const outcome = (): Promise<unknown> => keysOf('/s/d', disk).then(() => 'read', codeOf);
  for (const [damaged, replay] of mutations(readFileSync(REAL_PATH), 150)) {
    put(disk, '/s/d', damaged);
    expect(['read', 'DAMAGED_FILE'], replay).toContain(await outcome());
  }
  const plain = Buffer.concat(await collect(unframe(readChunks(disk, '/s/real'), '')));
  for (const [damaged, replay] of mutations(plain, 150)) {
    put(disk, '/s/plain', damaged);
    disk.removeSync('/s/d');
    await writeChunks(disk, '/s/d', frame(readChunks(disk, '/s/plain')));
    expect(['read', 'DAMAGED_FILE'], replay).toContain(await outcome());
  }
});
