import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { codeOf } from '@marquise/types/internal';
import { SimulatedDisk } from '@marquise/wal/testing';
import { expect, test } from 'vitest';
import { ALL_TIME } from '../../src/format/time-ranges.js';
import { appendTombstones, decodeTombstones, readTombstones, Tombstones } from '../../src/format/tombstones.js';
import { TsmFile } from '../../src/format/tsm-file.js';
import { FIXTURE_SHARD, flipped, get, integers, memoryDisk, mutations, put } from './support.js';

const PATH = '/s/1-1.tombstone';
const REAL = readFileSync(join(FIXTURE_SHARD, '000000008-000000002.tombstone'));
const RECORD = Buffer.from('00000001' + '61' + 'ffffffffffffffff' + '0000000000000007', 'hex');
const header = (version: number): Buffer => Buffer.of(0, 0, 0x15, version);

test.each([
  [1, Buffer.from('\na\n\n'), ALL_TIME],
  [2, Buffer.concat([header(2), RECORD]), { from: -1n, to: 7n }],
  [3, Buffer.concat([header(3), gzipSync(RECORD)]), { from: -1n, to: 7n }],
  [4, Buffer.concat([header(4), gzipSync(RECORD), gzipSync(RECORD)]), { from: -1n, to: 7n }],
])('version %i is read, and keeps its records when a delete makes it version 4', async (_, bytes, range) => {
  const disk = memoryDisk();
  put(disk, PATH, bytes);
  expect([...(await readTombstones(disk, PATH))]).toEqual([['a', [range]]]);
  await appendTombstones(disk, PATH, ['c', 'b'], ALL_TIME);
  expect(get(disk, PATH).subarray(0, 4)).toEqual(header(4));
  expect([...(await readTombstones(disk, PATH))]).toEqual([
    ['a', [range]],
    ['b', [ALL_TIME]],
    ['c', [ALL_TIME]],
  ]);
});

test('a missing, empty or bare file deletes nothing, and a later version is refused untouched', async () => {
  const disk = memoryDisk();
  expect((await readTombstones(disk, PATH)).keyCount).toBe(0);
  for (const bytes of [Buffer.alloc(0), header(4)]) expect((await decodeTombstones(bytes, PATH)).keyCount).toBe(0);
  put(disk, PATH, header(5));
  await expect(appendTombstones(disk, PATH, ['a'], ALL_TIME)).rejects.toMatchObject({ code: 'NEWER_FORMAT' });
  expect(get(disk, PATH)).toEqual(header(5));
});

test('ranges that touch join up, so together they can cover a block', () => {
  const tombstones = new Tombstones();
  for (const [from, to] of [
    [8n, 9n],
    [1n, 3n],
    [20n, 10n],
    [4n, 6n],
  ])
    tombstones.add('a', { from, to });
  expect(tombstones.rangesOf('a')).toEqual([
    { from: 1n, to: 6n },
    { from: 8n, to: 9n },
  ]);
  expect(tombstones.covers('a', { from: 2n, to: 5n })).toBe(true);
  expect(tombstones.covers('a', { from: 2n, to: 8n })).toBe(false);
  expect(tombstones.filter('a', integers(1, 9))).toEqual(integers(7, 7));
});

test('deletes that overlap in time all last, and a key that is wholly deleted vanishes', async () => {
  const disk = memoryDisk();
  await TsmFile.write(
    '/s/1-1.tsm',
    [
      ['a', integers(1, 9)],
      ['é', integers(1, 9)],
    ],
    { disk },
  );
  const file = await TsmFile.open('/s/1-1.tsm', { disk });
  await Promise.all([file.delete(['a', 'absent']), file.delete(['é'], { to: 2n }), file.delete(['é'], { from: 8n })]);
  for (const view of [file, await TsmFile.open('/s/1-1.tsm', { disk })]) {
    expect([...view.keys()].map(({ key }) => key)).toEqual(['é']);
    expect(await view.read('é')).toEqual(integers(3, 7));
  }
});

test('a power cut during a delete leaves all of it or none', async () => {
  const outcomes = new Set<string>();
  for (let seed = 0; seed < 60; seed++) {
    const simulated = new SimulatedDisk({ seed });
    const disk = simulated.mount();
    await appendTombstones(disk, '/t', ['a'], ALL_TIME);
    const cutAt = simulated.calls + 1 + (seed % 15);
    simulated.onCall = () => simulated.calls === cutAt && simulated.powerCut();
    await appendTombstones(disk, '/t', ['b', 'c'], ALL_TIME).catch(() => {});
    simulated.onCall = undefined;
    outcomes.add(Array.from(await readTombstones(simulated.mount(), '/t'), ([key]) => key).join(''));
  }
  expect([...outcomes].sort()).toEqual(['a', 'abc']);
});

test('no damaged or zeroed byte of a real file silently changes what is deleted', async () => {
  const expected = [...(await decodeTombstones(REAL, PATH))];
  expect(expected.length).toBeGreaterThan(1);
  for (let offset = 0; offset < REAL.length; offset++) {
    for (const mask of [0xff, REAL[offset]]) {
      const result = await decodeTombstones(flipped(REAL, offset, mask), PATH).then((read) => [...read], codeOf);
      expect([expected, 'DAMAGED_FILE', 'NEWER_FORMAT'], `byte ${offset}`).toContainEqual(result);
    }
  }
});

test('a mutated file of any version is read or refused with a code', async () => {
  for (const whole of [REAL, Buffer.concat([header(2), RECORD, RECORD, RECORD])]) {
    for (const [damaged, replay] of mutations(whole, 200)) {
      const result = await decodeTombstones(damaged, PATH).then(() => 'read', codeOf);
      expect(['read', 'DAMAGED_FILE', 'NEWER_FORMAT'], replay).toContain(result);
    }
  }
});
