import { Address, columnToBurst, makeOrigin, TimeStamp } from '@marquise/types';
import type { Disk } from '@marquise/wal';
import { describe, expect, test } from 'vitest';
import {
  announce,
  body,
  collect,
  DAY,
  DAY_MS,
  FOLDER,
  hostsOf,
  NOW,
  type Point,
  pointsOf,
  ramp,
  SHOP,
  TEXTS,
  WORDS,
  World,
} from './support.js';

describe.for(['first', 'last'] as const)('a vault that keeps the %s write', (keep) => {
  test.for([
    ['word', WORDS],
    ['text', TEXTS],
  ] as const)('of a %s holds to that in a body, the cache, the log, files and compaction', async ([, address]) => {
    const world = new World();
    let vault = await world.open({ keep });
    const writeAgain = async (...values: number[]) => {
      await vault.write(
        SHOP,
        body(
          address,
          values.map((value) => [NOW, value]),
        ),
      );
      await expectValue(values[values.length - 1]);
    };
    const expectValue = async (last: number) =>
      expect(await pointsOf(vault, address)).toEqual([[NOW, keep === 'first' ? 1 : last]]);

    await writeAgain(1, 2);
    await writeAgain(3);
    // From here on the rule comes from the manifest.
    world.powerCut();
    vault = await world.open();
    await expectValue(3);
    for (const value of [4, 5]) {
      await vault.close();
      vault = await world.open();
      await writeAgain(value);
    }
    expect(await pointsOf(await world.openReadOnly(), address)).toEqual(await pointsOf(vault, address));
    await vault.close();

    vault = await world.open();
    expect(world.paths('.tsm')).toHaveLength(3);
    await expectValue(5);
    await vault.store.compact();
    expect(world.paths('.tsm')).toHaveLength(1);
    await expectValue(5);
    await writeAgain(6);
  });

  test('takes a point again once it is deleted', async () => {
    const world = new World();
    const vault = await world.open({ keep });
    await vault.write(SHOP, body(WORDS, ramp(0, 3)));
    await vault.store.compact();
    await vault.deletePoints(SHOP, [WORDS], { from: NOW + 1n });
    await vault.write(SHOP, body(WORDS, [[NOW + 1n, 9]]));
    world.powerCut();
    expect(await pointsOf(await world.open())).toEqual([...ramp(0, 1), [NOW + 1n, 9]]);
  });

  test('refuses to be opened under the other rule', async () => {
    const world = new World();
    await (await world.open({ keep })).close();
    await expect(world.open({ keep: keep === 'first' ? 'last' : 'first' })).rejects.toMatchObject({
      code: 'KEEP_MISMATCH',
    });
    expect((await world.open()).store.keep).toBe(keep);
  });
});

describe('time shards', () => {
  const weekly = Array.from({ length: 500 * 52 }, (_, week): Point => [BigInt(week) * 7n * DAY, week]);

  test('take points from 500 years with a bounded number of open files, and open only when asked', async () => {
    const world = new World();
    let peakOpenFiles = 0;
    world.device.onCall = () => {
      peakOpenFiles = Math.max(peakOpenFiles, world.disk.openFiles);
    };
    let vault = await world.open();
    await vault.write(SHOP, body(WORDS, weekly));
    await vault.write(SHOP, body(TEXTS, weekly.toReversed()));
    expect(await pointsOf(vault)).toEqual(weekly);
    await vault.store.compact();
    const { shards } = vault.store.stats();
    await vault.close();
    expect(world.disk.openFiles).toBe(0);
    expect(peakOpenFiles).toBeLessThan(160);
    expect(shards).toBeLessThan(2000);

    const touched = new Set<string>();
    world.device.onCall = ({ path }) => {
      if (path.endsWith('.tsm')) touched.add(path);
    };
    vault = await world.open();
    expect(touched.size).toBe(0);
    const [time] = weekly[10_000];
    expect(await pointsOf(vault, TEXTS, { from: time, to: time })).toEqual([weekly[10_000]]);
    expect(touched.size).toBe(1);
    expect(await pointsOf(vault, TEXTS, { descending: true })).toEqual(weekly.toReversed());
    expect(world.disk.openFiles).toBeLessThan(160);
  });

  test('keep the order of times at both ends of the range and around 2^63', async () => {
    const world = new World();
    const points = [0n, 1n, 2n ** 63n - 1n, 2n ** 63n, TimeStamp.MAX].map((time, i): Point => [time, i]);
    const vault = await world.open();
    await vault.write(SHOP, body(WORDS, points.toReversed()));
    expect(await pointsOf(vault)).toEqual(points);
    await vault.close();
    const reader = await world.openReadOnly();
    expect(await pointsOf(reader, WORDS, { descending: true })).toEqual(points.toReversed());
    expect(await pointsOf(reader, WORDS, { from: 1n, to: 2n ** 63n })).toEqual(points.slice(1, 4));
  });

  test('from another vault that cover the same time are refused by name', async () => {
    const world = new World();
    const vault = await world.open();
    await vault.write(SHOP, body(WORDS, ramp(0, 1)));
    await vault.close();
    world.disk.makeDirectory(`${FOLDER}/points/0000000000000000-7fffffffffffffff`);
    await expect(world.open()).rejects.toMatchObject({
      code: 'SHARDS_OVERLAP',
      message: expect.stringContaining('0000000000000000-7fffffffffffffff'),
    });
  });
});

describe('retention', () => {
  const daily = Array.from({ length: 60 }, (_, day): Point => [NOW - BigInt(59 - day) * DAY, day]);
  const folders = (world: World) => world.disk.list(`${FOLDER}/points`).filter((name) => name !== 'log');
  const endOf = (folder: string) => BigInt(`0x${folder.split('-')[1]}`);

  test('drops exactly the shards that have wholly expired, at the start and as time passes', async () => {
    const world = new World();
    let vault = await world.open();
    await announce(vault, { host: 'a' });
    await vault.write(SHOP, body(WORDS, daily));
    await vault.close();
    const all = folders(world);
    const expectDroppedBefore = async (cutoff: bigint) => {
      const kept = all.filter((folder) => endOf(folder) >= cutoff);
      const start = BigInt(`0x${kept[0].split('-')[0]}`);
      expect(kept.length).toBeLessThan(all.length);
      expect(folders(world)).toEqual(kept);
      expect(await pointsOf(vault)).toEqual(daily.filter(([time]) => time >= start));
    };

    vault = await world.open({ retentionMs: 30 * DAY_MS });
    await expectDroppedBefore(NOW - 30n * DAY);
    world.clock.step(20 * DAY_MS);
    await world.clock.advance(10 * 60_000);
    await expectDroppedBefore(NOW - 10n * DAY);
    expect(await hostsOf(vault)).toEqual(['a']);
    await vault.close();
    expect(world.clock.pendingTimers).toBe(0);
  });

  test('frees a full disk, and then drops the points that are still in the log, which do not come back', async () => {
    const world = new World();
    const vault = await world.open();
    const noise = Array.from({ length: 5000 }, (_, i): Point => [daily[0][0] + BigInt(i), (i * i * 7919) % 1_000_003]);
    await vault.write(SHOP, body(await announce(vault, { host: 'a' }), noise));
    await vault.store.compact();
    await vault.write(SHOP, body(WORDS, daily.slice(15)));
    const usedBytes = world.device.usedBytes;
    world.device.capacityBytes = usedBytes;
    await vault.store.dropBefore(NOW - 30n * DAY);
    expect(world.device.usedBytes).toBeLessThan(usedBytes);
    const left = await pointsOf(vault);
    expect(left.length).toBeLessThan(40);
    world.powerCut();
    const reader = await world.openReadOnly();
    expect([await pointsOf(reader), await hostsOf(reader)]).toEqual([left, []]);
  });

  test('that fails says so, and is tried again', async () => {
    const world = new World();
    const vault = await world.open({ retentionMs: 30 * DAY_MS });
    await vault.write(SHOP, body(WORDS, daily.slice(0, 1)));
    world.device.failCall(1, { operation: 'rename', path: /ffff(\.dropped)?$/ });
    await world.clock.advance(10 * 60_000);
    expect(world.messages).toEqual([expect.stringContaining('Could not drop expired points')]);
    expect(await pointsOf(vault)).toEqual(daily.slice(0, 1));
    await world.clock.advance(10 * 60_000);
    expect(folders(world)).toEqual([]);
  });

  test('lets a reader that is under way go on with what is left', async () => {
    const world = new World();
    const vault = await world.open();
    await vault.write(SHOP, body(WORDS, daily));
    await vault.close();
    const pieces = (await world.openReadOnly()).points(SHOP, WORDS);
    await pieces.next();
    const owner = await world.open({ retentionMs: 30 * DAY_MS });
    const times: bigint[] = [];
    for await (const piece of pieces) times.push(...piece.times);
    expect(times).toEqual((await pointsOf(owner)).map(([time]) => time));
  });
});

describe('a full cache', () => {
  test('holds writers back while the disk is slow, and loses nothing', async () => {
    const world = new World();
    const cacheBytes = 64 * 1024;
    let openGate = () => {};
    const gate = new Promise<void>((resolve) => {
      openGate = resolve;
    });
    const disk: Disk = {
      ...world.disk,
      open(path, mode) {
        const file = world.disk.open(path, mode);
        const sync = file.sync.bind(file);
        if (path.includes('.tsm')) file.sync = () => gate.then(sync);
        return file;
      },
    };
    const vault = await world.open({ cacheBytes, disk });
    let acknowledged = 0;
    const writes = Array.from({ length: 100 }, async (_, i) => {
      await vault.write(SHOP, body(WORDS, ramp(200 * i, 200 * (i + 1))));
      acknowledged++;
    });
    await world.clock.advance(1000);
    expect(acknowledged).toBeGreaterThan(0);
    expect(acknowledged).toBeLessThan(30);
    expect(vault.store.stats().cacheBytes).toBeLessThan(1.5 * cacheBytes);
    expect(await pointsOf(vault)).toEqual(ramp(0, 200 * acknowledged));

    openGate();
    await Promise.all(writes);
    world.powerCut();
    expect(await pointsOf(await world.open())).toEqual(ramp(0, 20_000));
  });

  test('is one budget for all shards, even within one body', async () => {
    const world = new World();
    const cacheBytes = 64 * 1024;
    const vault = await world.open({ cacheBytes });
    let peakBytes = 0;
    world.device.onCall = ({ operation }) => {
      if (operation === 'sync') queueMicrotask(measure);
    };
    const measure = () => {
      peakBytes = Math.max(peakBytes, vault.store.stats().cacheBytes);
    };
    const points = ramp(0, 20_000).map(([time, i]): Point => [time + BigInt(Math.floor(i / 1000)) * 7n * DAY, i]);
    await vault.write(SHOP, body(WORDS, points));
    expect(peakBytes).toBeGreaterThan(0);
    expect(peakBytes).toBeLessThan(2 * cacheBytes);
    expect(await pointsOf(vault)).toEqual(points);
  });
});

describe('a clean stop', () => {
  test.for(['this run', 'a run that was killed'])('leaves the points of %s in compressed files', async (run) => {
    const world = new World();
    const points = [[NOW - 100n * DAY, 0] as const, ...ramp(0, 10_000)];
    let vault = await world.open();
    for (const address of [WORDS, TEXTS]) await vault.write(SHOP, body(address, points));
    expect(world.paths('.tsm')).toEqual([]);
    if (run !== 'this run') {
      world.kill();
      vault = await world.open();
    }
    await vault.close();
    world.powerCut();
    expect(world.paths('.wal', `${FOLDER}/points`)).toEqual([]);
    expect(world.device.usedBytes).toBeLessThan(3 * 2 * points.length);
    const reader = await world.openReadOnly();
    for (const address of [WORDS, TEXTS]) expect(await pointsOf(reader, address)).toEqual(points);
  });

  test('waits for the writes under way, and refuses later ones', async () => {
    const world = new World();
    const vault = await world.open();
    await Promise.all([vault.write(SHOP, body(WORDS, ramp(0, 5))), vault.close()]);
    await expect(vault.write(SHOP, body(WORDS, ramp(5, 6)))).rejects.toMatchObject({ code: 'CLOSED' });
    expect(await pointsOf(await world.open())).toEqual(ramp(0, 5));
  });

  test('that a full disk prevents says so, frees the folder, and loses nothing', async () => {
    const world = new World();
    const vault = await world.open();
    await vault.write(SHOP, body(WORDS, ramp(0, 5)));
    world.device.capacityBytes = world.device.usedBytes;
    await expect(vault.close()).rejects.toMatchObject({
      code: 'ENOSPC',
      message: expect.stringContaining('safe in its log'),
    });
    expect(await pointsOf(await world.open())).toEqual(ramp(0, 5));
  });
});

test('origins that differ only in case stay apart, since no file is named for one', async () => {
  const world = new World();
  const origins = ['SHOP', 'Shop', 'shop'].map(makeOrigin);
  const names = new Set<string>();
  world.device.onCall = ({ path }) => void names.add(path.toLowerCase());
  const vault = await world.open();
  for (const [i, origin] of origins.entries()) {
    await announce(vault, { host: origin }, origin);
    await vault.write(origin, body(WORDS, ramp(i, i + 2)));
  }
  await vault.deletePoints(origins[1], [WORDS]);
  await vault.store.compact();
  await vault.store.copyTo('/copy');
  await vault.close();

  expect([...names].filter((name) => name.includes('shop'))).toEqual([]);
  for (const reader of [await world.openReadOnly(), await world.openReadOnly('/copy')]) {
    expect(await reader.origins()).toEqual(origins);
    for (const [i, origin] of origins.entries()) {
      expect(await hostsOf(reader, {}, origin)).toEqual([origin]);
      expect(await pointsOf(reader, WORDS, { origin })).toEqual(i === 1 ? [] : ramp(i, i + 2));
    }
  }
});

test('any 64 bits and any bytes come back as they were', async () => {
  const world = new World();
  const times = BigUint64Array.of(NOW, NOW + 1n, NOW + 2n);
  const columns = new Map([
    // The second is the NaN that ends one of InfluxDB's float blocks.
    [Address.of(2n ** 64n - 2n), { times, payloads: BigUint64Array.of(2n ** 64n - 1n, 0x7ff8000000000001n, 0n) }],
    [Address.of(1n), { times, payloads: [Uint8Array.of(), Uint8Array.of(0xff, 0), new Uint8Array(1000).fill(0x80)] }],
  ]);
  const vault = await world.open();
  for (const [address, column] of columns) await vault.write(SHOP, columnToBurst(address, column));
  await vault.close();
  const reader = await world.openReadOnly();
  for (const [address, column] of columns) {
    const pieces = await collect(reader.points(SHOP, address));
    expect(pieces.map((piece) => Buffer.from(columnToBurst(address, piece)))).toEqual([
      Buffer.from(columnToBurst(address, column)),
    ]);
  }
});
