import { fromPoints } from '@marquise/columns';
import { describe, expect, test } from 'vitest';
import { readDigest } from '../../src/format/digest.js';
import { checkShard, copyShard, type Engine, SealedShard } from '../../src/index.js';
import { collect, FOLDER, floats, ramp, valuesOf, World, writeFiles } from './support.js';

/** Two files, a tombstone and a point in the cache. */
async function filled(world: World): Promise<Engine> {
  const engine = await world.open({ compactions: false });
  await writeFiles(engine, 'k', [floats({ 1: 1, 2: 2, 3: 3 }), floats({ 3: 30, 4: 40 })]);
  await engine.delete(['k'], { from: 2n, to: 2n });
  await engine.write({ k: floats({ 5: 50 }) });
  return engine;
}
const FILLED = { 1: 1, 3: 30, 4: 40, 5: 50 };

describe('a backup', () => {
  test('restores with its deletes, whatever the engine does while it streams', async () => {
    const world = new World();
    const engine = await filled(world);
    const stream = engine.backup({ folder: 'db/autogen/1' });
    const first = (await stream.next()).value as Uint8Array;
    await engine.delete(['k']);
    await engine.compact();
    const restored = await world.open({}, '/restored');
    await restored.restore([first, ...(await collect(stream))]);
    world.powerCut();
    expect(await valuesOf(await world.open({}, '/restored'), 'k')).toEqual(FILLED);
  });

  test('since a time has only the later files and deletes, and goes on top of a full one', async () => {
    const world = new World();
    const engine = await filled(world);
    const full = await collect(engine.backup());
    await world.clock.advance(10_000);
    const since = new Date(world.clock.now());
    await engine.delete(['k'], { to: 1n });
    await engine.write({ k: floats({ 6: 60 }) });
    const later = await collect(engine.backup({ since }));

    const alone = await world.open({}, '/alone');
    await alone.restore(later);
    expect(await valuesOf(alone, 'k')).toEqual({ 6: 60 });
    const restored = await world.open({}, '/restored');
    for (const archive of [full, later, full]) await restored.restore(archive);
    expect(await valuesOf(restored, 'k')).toEqual({ 3: 30, 4: 40, 5: 50, 6: 60 });
  });

  test('imports as the latest write, and the shard is then compacted', async () => {
    const world = new World();
    const archive = await collect((await filled(world)).backup());
    const target = await world.open({}, '/target');
    await target.write({ k: floats({ 1: -1, 2: -2 }), old: floats({ 1: 1 }) });
    await target.import(archive);
    expect(await valuesOf(target, 'k')).toEqual({ ...FILLED, 2: -2 });
    await world.clock.advance(1000);
    expect(target.statistics()).toMatchObject({ fileCount: 1, isIdle: true });
  });

  test('that is cut, damaged or at odds with the engine changes nothing', async () => {
    const world = new World();
    const archive = Buffer.concat(await collect((await filled(world)).backup()));
    const damaged = Buffer.from(archive);
    damaged[archive.indexOf(Buffer.of(0x16, 0xd1, 0x16, 0xd1)) + 12] ^= 1;
    const target = await world.open({}, '/target');
    for (const take of [target.restore.bind(target), target.import.bind(target)]) {
      for (const bad of [archive.subarray(0, 2000), damaged]) {
        await expect(take([bad])).rejects.toMatchObject({ code: 'DAMAGED_FILE' });
      }
    }
    expect([...world.names('.tsm', '/target'), ...world.names('.tmp', '/target')]).toEqual([]);

    const other = await world.open({}, '/other');
    await other.write({ k: floats({ 1: 7, 2: 2, 3: 3 }) });
    await expect(other.restore([archive])).rejects.toMatchObject({ code: 'FILE_CONFLICT' });
    await target.write({ k: fromPoints('integer', [{ time: 1n, value: 1n }]) });
    await expect(target.import([archive])).rejects.toMatchObject({ code: 'TYPE_CONFLICT' });
    expect([await valuesOf(other, 'k'), await valuesOf(target, 'k')]).toEqual([{ 1: 7, 2: 2, 3: 3 }, { 1: 1n }]);
  });
});

test('an export has exactly the points of its range', async () => {
  const world = new World();
  const engine = await filled(world);
  const target = await world.open({}, '/target');
  const catalog = await target.catalog();
  await target.import(engine.export({ from: 100n }));
  expect(catalog.seriesCount()).toBe(0);
  await target.import(engine.export({ from: 2n, to: 4n }));
  expect(await valuesOf(target, 'k')).toEqual({ 3: 30, 4: 40 });
  expect(catalog.seriesCount()).toBe(1);
  expect(world.names('.tmp')).toEqual([]);
});

test('a digest lists the blocks of the files, and is fresh until they change', async () => {
  const world = new World();
  const engine = await world.open();
  await writeFiles(engine, 'k', [ramp(0, 1500)]);
  expect(await engine.isDigestFresh()).toBe(false);
  const digest = await readDigest(await engine.digest(), { disk: world.disk });
  expect(await collect(digest.keys())).toMatchObject([
    { key: 'k', blocks: [{ pointCount: 1000 }, { pointCount: 500 }] },
  ]);
  expect(await engine.isDigestFresh()).toBe(true);
  await writeFiles(engine, 'k', [ramp(0, 1)]);
  expect(await engine.isDigestFresh()).toBe(false);
});

test('a copy of a live shard has its log too, and survives a power cut', async () => {
  const world = new World();
  await filled(world);
  await copyShard(FOLDER, '/copies/one', { disk: world.disk });
  world.powerCut();
  expect(await valuesOf(await world.open({}, '/copies/one'), 'k')).toEqual(FILLED);
});

test('a check names each damaged block, index, tombstone and log', async () => {
  const world = new World();
  const engine = await filled(world);
  await engine.write({ k: floats({ 6: 6 }) });
  expect(await collect(checkShard(FOLDER, world))).toEqual([]);
  const hits = { '000000001-000000001.tombstone': 20, '000000001-000000001.tsm': 12, '000000002-000000001.tsm': 0 };
  for (const [name, position] of Object.entries({ ...hits, '_00003.wal': 30 })) {
    world.flipByte(`${FOLDER}/${name}`, position);
  }
  expect(await collect(checkShard(FOLDER, world))).toMatchObject([
    { path: `${FOLDER}/000000001-000000001.tombstone` },
    { path: `${FOLDER}/000000001-000000001.tsm`, offset: 5, key: 'k' },
    { path: `${FOLDER}/000000002-000000001.tsm`, offset: 0 },
    { path: `${FOLDER}/_00003.wal`, offset: 12 },
  ]);
});

describe('a sealed shard', () => {
  test('finds every key with no open file and a small part of the index in memory', async () => {
    const world = new World();
    const engine = await world.open();
    const keys = Array.from({ length: 3000 }, (_, i) => `cpu,host=${2 * i}#!~#v`);
    await engine.write([...keys.map((key, i) => [key, floats({ 1: i })] as const), [keys[7], ramp(2, 160_000)]]);
    await engine.compact();
    const { indexBytes } = engine.statistics();
    await engine.close();

    const shard = (await SealedShard.open(FOLDER, world)) as SealedShard;
    expect(shard.sizeBytes).toBeLessThan(indexBytes / 15);
    for (const [i, key] of keys.entries()) expect((await collect(shard.read(key, { to: 1n })))[0].values[0]).toBe(i);
    for (const key of ['a', 'cpu,host=1#!~#v', 'z']) expect(await collect(shard.read(key))).toEqual([]);
    expect((await collect(shard.read(keys[7], { descending: true })))[0].times[0]).toBe(159_999n);
    expect(world.disk.openFiles).toBe(0);
  });

  test('is not to be had while there is a log, and says when its files are gone', async () => {
    const world = new World();
    const engine = await filled(world);
    expect(await SealedShard.open(FOLDER, world)).toBeUndefined();
    await engine.snapshot();
    const shard = (await SealedShard.open(FOLDER, world)) as SealedShard;
    expect((await collect(shard.read('k')))[0].values).toEqual(Float64Array.from(Object.values(FILLED)));
    await engine.compact();
    await expect(collect(shard.read('k'))).rejects.toMatchObject({ code: 'STALE_SHARD' });
  });
});
