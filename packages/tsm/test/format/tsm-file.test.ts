import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeBlock } from '@marquise/codec';
import { fromPoints } from '@marquise/columns';
import type { Column } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import { type Disk, nodeDisk } from '@marquise/wal';
import { SimulatedDisk } from '@marquise/wal/testing';
import { expect, test } from 'vitest';
import { TsmFile } from '../../src/format/tsm-file.js';
import { TsmReader } from '../../src/format/tsm-reader.js';
import { TsmWriter } from '../../src/format/tsm-writer.js';
import { collect, FIXTURE, flipped, get, integers, memoryDisk, mutations, put } from './support.js';

const PATH = '/s/000000001-000000001.tsm';
const REAL_FILES = readdirSync(join(FIXTURE, 'data'), { recursive: true, encoding: 'utf8' }).filter((name) =>
  name.endsWith('.tsm'),
);

async function smallFile(disk: Disk): Promise<Buffer> {
  await TsmFile.write(
    PATH,
    [
      ['b#!~#v', integers(5, 9)],
      ['a#!~#v', integers(-2, 1200)],
    ],
    { disk },
  );
  return get(disk, PATH);
}

async function readAll(disk: Disk): Promise<Column[]> {
  const file = await TsmFile.open(PATH, { disk });
  try {
    return await Promise.all([...file.keys()].map(async ({ key }) => (await file.read(key)) as Column));
  } finally {
    file.close();
  }
}

test.each(REAL_FILES)("influxd's %s is written again byte for byte, by copying and by encoding", async (name) => {
  const reader = await TsmReader.open(nodeDisk, join(FIXTURE, 'data', name));
  const disk = memoryDisk();
  const [copy, encoded] = [new TsmWriter(disk, '/s/copy'), new TsmWriter(disk, '/s/encoded')];
  const sequential = reader.sequential();
  for (let position = 0; position < reader.index.keyCount; position++) {
    for (const entry of reader.index.blocksAt(position)) {
      await copy.writeBlock(entry.key, await sequential.readBlock(entry), entry);
      await encoded.write(entry.key, await sequential.readColumn(entry));
    }
  }
  reader.close();
  expect(copy.sizeBytes).toBe(reader.sizeBytes);
  for (const writer of [copy, encoded]) {
    await writer.finish();
    expect(get(disk, writer.path).equals(readFileSync(reader.path))).toBe(true);
  }
});

test('a file gives its keys, ranges and blocks, and the points of a range', async () => {
  const disk = memoryDisk();
  await smallFile(disk);
  const file = await TsmFile.open(PATH, { disk });
  expect(file.timeRange).toEqual({ from: -2n, to: 1200n });
  expect(file.keyRange).toEqual({ from: 'a#!~#v', to: 'b#!~#v' });
  expect([...file.keys('aa')]).toEqual([
    { key: 'b#!~#v', type: 'integer', blockCount: 1, timeRange: { from: 5n, to: 9n } },
  ]);
  expect((await collect(file.blocks())).map(({ from, to }) => [from, to])).toEqual([
    [-2n, 997n],
    [998n, 1200n],
    [5n, 9n],
  ]);
  expect(await file.read('a#!~#v', { from: 990n, to: 1010n })).toEqual(integers(990, 1010));
  expect(await file.read('c#!~#v')).toBeUndefined();
});

test('keys that are not UTF-8 stay distinct, and all keys come in byte order', async () => {
  const disk = memoryDisk();
  const keys = ['a#!~#v', '～#!~#v', '😀#!~#v', '\udcfe#!~#v', '\udcff#!~#v'];
  await TsmFile.write(PATH, new Map(keys.toReversed().map((key) => [key, integers(0, keys.indexOf(key))])), { disk });
  const file = await TsmFile.open(PATH, { disk });
  expect([...file.keys()].map(({ key }) => key)).toEqual(keys);
  expect(await file.read('\udcfe#!~#v')).toEqual(integers(0, 3));
});

test('an index of several slices finds every key, and a pass over its blocks takes few reads', async () => {
  const simulated = new SimulatedDisk({ seed: 1 });
  const disk = simulated.mount();
  const keyOf = (i: number): string => `cpu,host=${String(2 * i).padStart(40, '0')}#!~#v`;
  const writer = new TsmWriter(disk, '/many');
  const block = encodeBlock(integers(1, 1));
  for (let i = 0; i < 30_000; i++) await writer.writeBlock(keyOf(i), block, { from: 1n, to: 1n });
  await writer.finish();

  const reader = await TsmReader.open(disk, '/many');
  const sequential = reader.sequential();
  const callsBefore = simulated.calls;
  let wrong = 0;
  for (let i = 0; i < 30_000; i++) {
    if (reader.index.find(keyOf(i)) !== i || reader.index.find(`${keyOf(i)}x`) !== -1) wrong++;
    if (!(await sequential.readBlock(reader.index.blocksAt(i)[0])).equals(block)) wrong++;
  }
  expect(wrong).toBe(0);
  expect(simulated.calls - callsBefore).toBeLessThan(20);
});

test('the writer refuses what would make a bad file, and stays usable', async () => {
  const disk = memoryDisk();
  const writer = new TsmWriter(disk, PATH);
  await expect(writer.finish()).rejects.toMatchObject({ code: 'EMPTY_FILE' });
  await writer.write('b', integers(5, 6));
  const refused: [string, Column, string][] = [
    ['a', integers(1, 2), 'OUT_OF_ORDER'],
    ['b', integers(1, 2), 'OUT_OF_ORDER'],
    ['b', fromPoints('float', [{ time: 9n, value: 1 }]), 'TYPE_CONFLICT'],
    ['c'.repeat(65_536), integers(1, 2), 'KEY_TOO_LONG'],
  ];
  for (const [key, column, code] of refused) await expect(writer.write(key, column)).rejects.toMatchObject({ code });
  await writer.write('c'.repeat(65_535), integers(1, 2));
  await writer.finish();
  expect(await readAll(disk)).toEqual([integers(5, 6), integers(1, 2)]);
  expect(() => new TsmWriter(disk, PATH)).toThrow(expect.objectContaining({ code: 'EEXIST' }));
});

test('a key takes 65535 blocks and no more', async () => {
  const disk = memoryDisk();
  const writer = new TsmWriter(disk, PATH);
  const [block, range] = [encodeBlock(integers(1, 1)), { from: 1n, to: 1n }];
  while (!writer.isFullFor('a')) await writer.writeBlock('a', block, range);
  await expect(writer.writeBlock('a', block, range)).rejects.toMatchObject({ code: 'TOO_MANY_BLOCKS' });
  expect(writer.isFullFor('b')).toBe(false);
  await writer.finish();
  expect((await TsmReader.open(disk, PATH)).index.blockCountAt(0)).toBe(65_535);
});

test('a written file survives a power cut, and a failed one is gone', async () => {
  for (let seed = 0; seed < 10; seed++) {
    const simulated = new SimulatedDisk({ seed });
    const disk = simulated.mount();
    disk.makeDirectory('/s');
    await disk.syncDirectory('/');
    simulated.failCall(1 + (seed % 2), { operation: 'write' });
    await expect(smallFile(disk)).rejects.toMatchObject({ code: 'EIO' });
    expect(disk.list('/s')).toEqual([]);
    await smallFile(disk);
    simulated.powerCut();
    expect(await readAll(simulated.mount())).toEqual([integers(-2, 1200), integers(5, 9)]);
  }
});

test('a file cut at any byte is damaged, and a later version is only too new', async () => {
  const disk = memoryDisk();
  const whole = await smallFile(disk);
  for (let size = 0; size < whole.length; size++) {
    put(disk, PATH, whole.subarray(0, size));
    await expect(readAll(disk), `cut at ${size}`).rejects.toMatchObject({ code: 'DAMAGED_FILE', path: PATH });
  }
  put(disk, PATH, flipped(whole, 4, 3));
  await expect(readAll(disk)).rejects.toMatchObject({ code: 'NEWER_FORMAT', version: 2 });
});

test('a sound block of a later version is too new, and not damaged', async () => {
  const disk = memoryDisk();
  const block = encodeBlock(fromPoints('word', [{ time: 1n, value: 1n }]));
  block[1]++;
  const writer = new TsmWriter(disk, PATH);
  await writer.writeBlock('a', block, { from: 1n, to: 1n });
  await writer.finish();
  await expect(readAll(disk)).rejects.toMatchObject({ code: 'NEWER_FORMAT' });
});

test('a bad checksum names the file, the offset and the key', async () => {
  const disk = memoryDisk();
  put(disk, PATH, flipped(await smallFile(disk), 12));
  await expect(readAll(disk)).rejects.toMatchObject({ code: 'DAMAGED_FILE', path: PATH, offset: 5, key: 'a#!~#v' });
});

test('a mutated file is refused or gives the right points', async () => {
  const disk = memoryDisk();
  const whole = await smallFile(disk);
  const expected = await readAll(disk);
  for (const [damaged, replay] of mutations(whole, 500)) {
    put(disk, PATH, damaged);
    const result = await readAll(disk).catch((error) => codeOf(error) ?? error);
    expect([expected, 'DAMAGED_FILE', 'NEWER_FORMAT'], replay).toContainEqual(result);
  }
});
