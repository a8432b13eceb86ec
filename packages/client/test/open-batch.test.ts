import { crc32 } from 'node:zlib';
import { readFile } from '@marquise/wal/log';
import { describe, expect, test } from 'vitest';
import { listSpools } from '../src/index.js';
import { changeFile, machine, putFile, range, SMALL, SPOOL, segmentsIn, tellAll } from './support.js';

const pathOf = (client) => `${client.spool}/slot-0/open-batch`;

describe('as tell returns, a kill takes nothing:', () => {
  test.for([
    ['the first point of a series', [1.5]],
    ['values of every kind and length', [1n, true, '', 'é', 'abc', '日本語', Uint8Array.of(1, 2, 3, 4, 5), Number.NaN]],
    ['a synchronous loop', range(0, 25_000)],
    ['a value that is larger than the file', ['a', 'x'.repeat(1_000_000), 'b']],
  ] as const)('%s', async ([, values]) => {
    const world = machine();
    const { client, disk } = world.start();
    for (const value of values) client.tell(value, { metric: 'm' });
    expect(client.stats().crashSafety).toBe('immediate');
    disk.kill();
    expect(listSpools(SPOOL, world.device.mount())).toMatchObject([{ waitingPoints: values.length }]);
    expect(await world.drain()).toMatchObject({ values, heard: { drop: [] } });
    expect(world.far.points.at(-1).tags).toEqual({ metric: 'm' });
  });

  test.for([{}, SMALL])('more tags than the file has room for, with %o', async (options) => {
    for (const count of [1, 7, 50, 51, 70]) {
      const world = machine();
      const { client, disk } = world.start(options);
      const tagsOf = (value) => ({ id: String(value % 60).padEnd('maxSpoolBytes' in options ? 100 : 2000) });
      for (const value of range(0, count)) client.tell(value, tagsOf(value));
      disk.kill();
      await world.drain();
      expect(world.far.points).toMatchObject(range(0, count).map((value) => ({ value, tags: tagsOf(value) })));
    }
  });

  test('at any call to the disk, by the client or by its heir, and doubles nothing', async () => {
    for (const nth of range(1, 45)) {
      const world = machine(nth);
      world.far.fail();
      const killAtNthCall = () => {
        let left = nth;
        world.device.onCall = () => {
          if (--left === 0) world.mounts.at(-1).kill();
        };
      };
      const { client, disk } = world.start(SMALL);
      killAtNthCall();
      let returned = 0;
      for (; returned < 600 && !disk.isKilled; returned += disk.isKilled ? 0 : 1) client.tell(returned);
      disk.kill();
      killAtNthCall();
      try {
        world.start(SMALL).disk.kill();
      } catch {}
      world.device.onCall = undefined;
      const { values, heard } = await world.drain(SMALL);
      expect(values.length).toBeGreaterThanOrEqual(returned);
      expect([values, heard.drop]).toEqual([range(0, values.length), []]);
    }
  });

  test('in the middle of writing the batch to the log, and no loss is reported', async () => {
    const world = machine();
    const { client, disk } = world.start();
    client.tell(1);
    await world.finish(client.sync());
    client.tell(2);
    disk.kill();
    const path = `${client.spool}/slot-0/_00001.wal`;
    const other = world.device.mount();
    const bytes = readFile(other, path);
    putFile(other, path, Buffer.concat([bytes, bytes.subarray(12, 40)]));
    expect(await world.drain()).toMatchObject({ values: [1, 2], heard: { drop: [] } });
  });
});

describe('on a full disk', () => {
  test('points that were promised stay in the file, and stats says that further ones are not safe', async () => {
    const world = machine();
    world.far.fail();
    const { client, disk } = world.start();
    world.device.capacityBytes = 0;
    client.tell(1);
    await world.clock.advance(3000);
    expect(client.stats().crashSafety).toBe('none');
    client.tell(2);
    disk.kill();
    // The heir has no room either.
    const heir = await world.drain();
    expect(heir.values).toEqual([1]);
    world.device.capacityBytes = Number.POSITIVE_INFINITY;
    await world.clock.advance(5000);
    expect(heir.client.stats()).toMatchObject({ adopted: 1, pending: 0, crashSafety: 'immediate' });
    world.device.powerCut();
    expect((await world.drain()).values).toEqual([1]);
  });

  test('close leaves the promised points for the next client', async () => {
    const world = machine();
    world.far.fail();
    const { client } = world.start();
    world.device.capacityBytes = 0;
    client.tell(1);
    await expect(world.finish(client.close())).rejects.toMatchObject({ code: 'POINTS_LOST' });
    expect((await world.drain()).values).toEqual([1]);
  });

  test('a client starts without the file, and makes it once there is room', async () => {
    const { start, device, clock } = machine();
    device.capacityBytes = 1000;
    const { client } = start();
    expect(client.stats().crashSafety).toBe('delayed');
    device.capacityBytes = Number.POSITIVE_INFINITY;
    await clock.advance(5000);
    expect(client.stats().crashSafety).toBe('immediate');
  });
});

test('where files cannot be mapped, points survive a kill after 10 ms, and stats says so', async () => {
  const world = machine();
  const mount = world.device.mount();
  const disk = { ...mount, open: (path, mode) => Object.assign(mount.open(path, mode), { map: undefined }) };
  const { client } = world.start({ disk });
  expect([client, world.start({ spool: false }).client].map((m) => m.stats().crashSafety)).toEqual(['delayed', 'none']);
  client.tell(1);
  await world.clock.advance(10);
  mount.kill();
  expect((await world.drain()).values).toEqual([1]);
});

test.for(['cut', 'removed'])('a file that is %s under its client costs no point, and is made again', async (how) => {
  const world = machine();
  const { client, disk } = world.start();
  client.tell(1);
  if (how === 'cut') changeFile(disk, pathOf(client), { cutAt: 0 });
  else disk.removeSync(pathOf(client));
  client.tell(2);
  await world.clock.advance(50);
  client.tell(3);
  disk.kill();
  expect((await world.drain()).values).toEqual([1, 2, 3]);
});

describe('while points keep coming', () => {
  async function tellFor(world, client, fromMs, toMs) {
    for (const ms of range(fromMs, toMs)) {
      client.tell(ms);
      await world.clock.advance(1);
    }
  }

  test('they stay in one batch, which goes to the log once they stop', async () => {
    const world = machine();
    const { client, disk } = world.start();
    await tellFor(world, client, 0, 300);
    expect(segmentsIn(disk, `${client.spool}/slot-0`)).toEqual([]);
    await world.clock.advance(100);
    expect(segmentsIn(disk, `${client.spool}/slot-0`)).toHaveLength(1);
  });

  test.for([
    ['file is cut', (disk, client) => changeFile(disk, pathOf(client), { cutAt: 0 })],
    ['file is removed', (disk, client) => disk.removeSync(pathOf(client))],
    ['spool is removed', (disk) => disk.removeSync(SPOOL)],
  ])('they are safe again 50 ms after their %s', async ([, harm]) => {
    const world = machine();
    const { client, disk } = world.start();
    await tellFor(world, client, 0, 201);
    harm(disk, client);
    await tellFor(world, client, 201, 251);
    disk.kill();
    expect((await world.drain()).values).toEqual(range(0, 251));
  });
});

describe("a dead client's file", () => {
  const TINY = { maxSpoolBytes: 4096 };

  async function left() {
    const world = machine();
    const { client, disk } = world.start(TINY);
    tellAll(client, [7, 7, 7, 7]);
    await world.finish(client.flush());
    world.far.points.length = 0;
    client.tell(1, 10n, { metric: 'm' });
    client.tell('two', 20n);
    disk.kill();
    const other = world.device.mount();
    return { world, disk: other, path: pathOf(client), bytes: Buffer.from(readFile(other, pathOf(client))) };
  }

  test.for(['flipAt', 'cutAt'])('with %s any byte gives only what was told, and reports what it lacks', async (how) => {
    const told = [
      { value: 1, time: 10n, kind: 'float', tags: { metric: 'm' } },
      { value: 'two', time: 20n, kind: 'text', tags: {} },
    ];
    const sizes = new Set();
    for (const at of range(0, (await left()).bytes.length)) {
      const { world, disk, path } = await left();
      changeFile(disk, path, { [how]: at } as never);
      const { values, heard } = await world.drain(TINY);
      expect(world.far.points, `at ${at}`).toEqual(told.slice(0, values.length));
      if (values.length < 2) expect(heard.drop, `at ${at}`).toMatchObject([{ reason: 'damaged' }]);
      sizes.add(values.length);
    }
    expect([...sizes].sort()).toEqual([0, 1, 2]);
  });

  test('of a newer release is refused and left as it is', async () => {
    const { world, disk, path, bytes } = await left();
    bytes.writeUInt32LE(2, 4);
    bytes.writeUInt32LE(crc32(bytes.subarray(0, 12)), 12);
    putFile(disk, path, bytes);
    expect(() => world.start()).toThrow(expect.objectContaining({ code: 'NEWER_FORMAT' }));
    expect(bytes.equals(readFile(disk, path))).toBe(true);
  });
});

test.for(['flush', 'close'])('after %s no power cut brings back an old batch, to undo a later write', async (how) => {
  for (const seed of range(0, 60)) {
    const world = machine(seed);
    const { client } = world.start(SMALL);
    for (const value of [1, 2]) {
      client.tell(value, 5n);
      await world.finish(client.sync());
    }
    await world.finish(client[how]());
    world.device.powerCut();
    expect((await world.drain(SMALL)).values).toEqual([1, 2]);
  }
});
