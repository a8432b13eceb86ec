// Vaults of version 1. Those that release 0.1.0 itself wrote are among the fixtures of apps/e2e.
import { Engine } from '@marquise/tsm';
import { Source } from '@marquise/types';
import { RecordLog } from '@marquise/wal';
import { expect, test } from 'vitest';
import { keyOf, TIME_SHIFT } from '../src/legacy/mapping.js';
import { windowOf } from '../src/points/windows.js';
import { encodeSeriesRecord } from '../src/series/series-record.js';
import { collect, FOLDER, hostsOf, NOW, type Point, pointsOf, ramp, SHOP, World } from './support.js';

const [A, B] = ['a', 'b'].map((host) => Source.of({ host }, 'int'));
const WEEK = Number(NOW >> 49n);
/** A shard of version 1 could be wider than an era. */
const ANCIENT: Point[] = [
  [1n, 1],
  [2n ** 55n, 2],
];
const CONTENT = [['a', 'b'], [...ANCIENT, ...ramp(3, 2500)], ramp(0, 5)];

/** Killed, with points in files and in logs, and a delete. */
async function oldVault(): Promise<World> {
  const world = new World();
  const { disk, clock } = world;
  const log = RecordLog.open(`${FOLDER}/series`, { disk });
  for (const source of [A, B]) log.append(encodeSeriesRecord({ type: 'put', origin: SHOP, sources: [source] }));
  world.replace(`${FOLDER}/vault.json`, '{"version":1,"keep":"last"}\n');
  const open = (first: number, last: number) =>
    Engine.open(`${FOLDER}/shards/${windowOf(first, last).name}`, { disk, clock });
  const write = (engine: Engine, { address }: Source, points: Point[]) => {
    const times = BigInt64Array.from(points, ([time]) => time - TIME_SHIFT);
    return engine.write([
      [
        keyOf(SHOP, address),
        { type: 'word', times, values: BigUint64Array.from(points, ([, value]) => BigInt(value)) },
      ],
    ]);
  };
  await write(await open(0, 127), A, ANCIENT);
  const engine = await open(WEEK, WEEK);
  await write(engine, A, ramp(0, 2500));
  await engine.snapshot();
  await engine.delete([keyOf(SHOP, A.address)], { from: NOW - TIME_SHIFT, to: NOW + 2n - TIME_SHIFT });
  await write(engine, B, ramp(0, 5));
  world.kill();
  return world;
}

async function contentOf(vault) {
  return [await hostsOf(vault), await pointsOf(vault, A.address), await pointsOf(vault, B.address)];
}

test('opened read-only, it is whole and unchanged, and so is its backup', async () => {
  const world = await oldVault();
  const before = world.contents();
  const reader = await world.openReadOnly();
  expect(await contentOf(reader)).toEqual(CONTENT);
  expect(await collect(reader.store.verify())).toEqual([]);
  expect(Buffer.concat(await collect(reader.store.bodies(SHOP))).length).toBe(24 * 2504);
  expect(await reader.store.copyTo('/copy')).toEqual([]);
  expect(world.contents()).toEqual(before);
  expect(await contentOf(await world.open({}, '/copy'))).toEqual(CONTENT);
});

test('a reader that is open while it is upgraded is told so, and does not find it empty', async () => {
  const world = await oldVault();
  const reader = await world.openReadOnly();
  await world.open();
  await expect(pointsOf(reader, A.address)).rejects.toMatchObject({ message: expect.stringContaining('upgraded') });
});

test('its upgrade survives a power cut, a kill or a failure at any call', async () => {
  const old = await oldVault();
  for (let calls = 1, isDone = false; !isDone; calls++) {
    const world = old.clone(calls);
    await world.syncAll();
    const lastCall = world.device.calls + calls;
    const end = [() => world.device.powerCut(), () => world.disk.kill(), () => world.device.failCall(1)][calls % 3];
    world.device.onCall = () => world.device.calls === lastCall && end();
    await world.open().catch((error) => expect(error.code).toMatch(/EKILLED|EIO/));
    isDone = world.device.calls < lastCall;
    world.device.onCall = undefined;
    world.device.clearFaults();
    if (calls % 3 === 0) world.powerCut();
    else world.kill();
    expect(String(await contentOf(await world.openReadOnly())), `at call ${calls}`).toBe(String(CONTENT));
    await world.open();
    world.powerCut();
    const vault = await world.open();
    expect(String(await contentOf(vault)), `at call ${calls}`).toBe(String(CONTENT));
    expect([await collect(vault.store.verify()), world.paths().filter((path) => path.includes('shards'))]).toEqual([
      [],
      [],
    ]);
  }
});

test('a full disk refuses its upgrade, and leaves it as it was', async () => {
  const world = await oldVault();
  const before = world.contents();
  world.device.capacityBytes = world.device.usedBytes + 100;
  await expect(world.open()).rejects.toMatchObject({
    code: 'ENOSPC',
    message: expect.stringContaining('changed nothing'),
  });
  expect(world.contents()).toEqual({ ...before, [`${FOLDER}/lock`]: '' });
});

test('a damaged shard is upgraded as far as it is sound, and kept in the quarantine', async () => {
  const world = await oldVault();
  const [path] = world.paths('.tsm');
  world.flipByte(path, 12);
  const damaged = world.bytesOf(path);
  const vault = await world.open();
  expect(world.paths('.tsm', `${FOLDER}/quarantine`).map((kept) => world.bytesOf(kept))).toEqual([damaged]);
  expect(await collect(vault.store.verify())).toHaveLength(1);
  await expect(pointsOf(vault, A.address)).rejects.toMatchObject({ code: 'DAMAGED_FILE' });
  expect(await pointsOf(vault, A.address, { to: 2n ** 56n })).toEqual(ANCIENT);
  world.disk.removeSync(`${FOLDER}/quarantine`);
  expect(await contentOf(vault)).toEqual([['a', 'b'], [...ANCIENT, ...ramp(1000, 2500)], ramp(0, 5)]);
});

test.for([1, 2])('a manifest that wrongly names version %i is refused, and no point is removed', async (version) => {
  const world = await oldVault();
  if (version === 1) await (await world.open()).close();
  world.replace(`${FOLDER}/vault.json`, `{"version":${version},"keep":"last"}`);
  const error = await world.open().catch((error) => error);
  expect(error.code).toBe('DAMAGED_MANIFEST');
  world.replace(`${FOLDER}/vault.json`, error.message.match(/\{.*\}/)[0]);
  expect(await contentOf(await world.open())).toEqual(CONTENT);
});
