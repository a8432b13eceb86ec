import { expect, test } from 'vitest';
import {
  announce,
  body,
  collect,
  DAY,
  FOLDER,
  hostsOf,
  NOW,
  type Point,
  pointsOf,
  ramp,
  SHOP,
  WORDS,
  World,
} from './support.js';

const full = (text: string, folder = FOLDER) => ({
  code: 'ENOSPC',
  message: expect.stringMatching(`^The disk that holds ${folder} is full.*${text}`),
});

test('a full disk refuses each kind of change, serves reads, and takes changes again once there is room', async () => {
  const world = new World();
  const vault = await world.open();
  await announce(vault, { host: 'a' });
  await vault.write(SHOP, body(WORDS, ramp(0, 5)));
  await vault.store.compact();
  await vault.write(SHOP, body(WORDS, ramp(5, 10)));
  const old: Point = [NOW - 100n * DAY, 7];
  const changes = [
    () => vault.write(SHOP, body(WORDS, ramp(10, 15))),
    () => vault.write(SHOP, body(WORDS, [old])),
    () => announce(vault, { host: 'b' }),
    () => vault.deletePoints(SHOP, [WORDS], { from: NOW, to: NOW }),
  ];

  world.device.capacityBytes = world.device.usedBytes;
  for (const change of changes) await expect(change()).rejects.toMatchObject(full('Reads still work'));
  await expect(vault.store.compact()).rejects.toMatchObject(full('lost nothing'));
  await expect(vault.store.copyTo('/copy')).rejects.toMatchObject(full('unfinished', '/copy'));
  for (const reader of [vault, await world.openReadOnly()]) {
    expect(await pointsOf(reader)).toEqual(ramp(0, 10));
    expect(await hostsOf(reader)).toEqual(['a']);
  }

  world.device.capacityBytes = Number.POSITIVE_INFINITY;
  for (const change of changes) await change();
  world.powerCut();
  const reopened = await world.open();
  expect(await pointsOf(reopened)).toEqual([old, ...ramp(1, 15)]);
  expect(await hostsOf(reopened)).toEqual(['a', 'b']);
  expect(await collect(reopened.store.verify())).toEqual([]);
});

test('a cache that a full disk holds up is logged once, not at every retry, and is written when there is room', async () => {
  const world = new World();
  const vault = await world.open();
  await vault.write(SHOP, body(WORDS, ramp(0, 1000)));
  world.device.capacityBytes = world.device.usedBytes;
  await world.clock.advance(11 * 60_000);
  expect(world.messages).toEqual([expect.stringContaining('safe in the log')]);

  world.device.capacityBytes = Number.POSITIVE_INFINITY;
  await world.clock.advance(1000);
  expect([world.paths('.tsm').length, world.paths('.wal', `${FOLDER}/points`).length]).toEqual([1, 0]);
  expect(await pointsOf(vault)).toEqual(ramp(0, 1000));
});

test('a vault that was killed on a full disk starts on it, and serves all that it acknowledged', async () => {
  const world = new World();
  world.device.capacityBytes = 20_000;
  const vault = await world.open();
  await announce(vault, { host: 'a' });
  let count = 0;
  const fill = async () => {
    for (; ; count += 50) await vault.write(SHOP, body(WORDS, ramp(count, count + 50)));
  };
  await expect(fill()).rejects.toMatchObject(full('Reads still work'));
  world.kill();
  world.device.capacityBytes = world.device.usedBytes;

  const reopened = await world.open();
  expect(await hostsOf(reopened)).toEqual(['a']);
  expect(await pointsOf(reopened)).toEqual(ramp(0, count));
  world.device.capacityBytes = Number.POSITIVE_INFINITY;
  await reopened.write(SHOP, body(WORDS, ramp(count, count + 1)));
  expect(await pointsOf(reopened)).toEqual(ramp(0, count + 1));
});
