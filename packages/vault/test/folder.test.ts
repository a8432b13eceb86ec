import { crc32 } from 'node:zlib';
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
  pointsOf,
  ramp,
  SHOP,
  WORDS,
  World,
} from './support.js';

const MANIFEST = `${FOLDER}/vault.json`;

/** A stopped vault with one series in one file. */
async function stoppedVault(): Promise<World> {
  const world = new World();
  const vault = await world.open();
  await announce(vault, { host: 'a' });
  await vault.write(SHOP, body(WORDS, ramp(0, 10)));
  await vault.close();
  return world;
}

describe('a second owner', () => {
  test.for(['closes', 'is killed'])('is refused, and changes nothing, until the first %s', async (end) => {
    const world = new World();
    const first = await world.open();
    await first.write(SHOP, body(WORDS, ramp(0, 10)));
    const before = world.contents();
    for (const disk of [world.disk, world.device.mount()]) {
      await expect(world.open({ disk })).rejects.toMatchObject({
        code: 'VAULT_LOCKED',
        message: expect.stringContaining(FOLDER),
      });
    }
    expect(world.contents()).toEqual(before);
    await (end === 'closes' ? first.close() : world.kill());
    expect(await pointsOf(await world.open())).toEqual(ramp(0, 10));
  });
});

describe('a reader beside the owner', () => {
  test('sees all that was acknowledged, in files, tombstones and the log, and changes nothing', async () => {
    const world = await stoppedVault();
    const owner = await world.open();
    await announce(owner, { host: 'b' });
    await owner.write(SHOP, body(WORDS, ramp(10, 20)));
    await owner.deletePoints(SHOP, [WORDS], { to: NOW + 4n });
    const before = world.contents();

    world.clock.step(100 * DAY_MS);
    const reader = await world.open({ disk: world.device.mount(), readOnly: true, retentionMs: 1 });
    expect(await hostsOf(reader)).toEqual(['a', 'b']);
    expect(await pointsOf(reader)).toEqual(ramp(5, 20));
    expect(await collect(reader.store.verify())).toEqual([]);
    for (const change of [
      () => reader.write(SHOP, body(WORDS, ramp(0, 1))),
      () => announce(reader, { host: 'c' }),
      () => reader.deleteSeries(SHOP, [WORDS]),
      () => reader.store.dropBefore(NOW),
      () => reader.store.compact(),
    ]) {
      await expect(change()).rejects.toMatchObject({ code: 'READ_ONLY' });
    }
    await reader.close();
    expect(world.contents()).toEqual(before);
  });

  test.for(['with a log', 'with files only'])(
    'of a shard %s gets each point once while its files are replaced',
    async (state) => {
      const world = await stoppedVault();
      let owner = await world.open();
      await owner.write(SHOP, body(WORDS, ramp(10, 30_000)));
      await owner.close();
      owner = await world.open();
      if (state === 'with a log') await owner.write(SHOP, body(WORDS, ramp(0, 1)));

      const values: bigint[] = [];
      let pieceCount = 0;
      for await (const { payloads } of (await world.openReadOnly()).points(SHOP, WORDS)) {
        values.push(...(payloads as BigUint64Array));
        pieceCount++;
        await owner.write(SHOP, body(WORDS, ramp(0, 1)));
        await owner.store.compact();
      }
      expect(pieceCount).toBeGreaterThan(1);
      expect(values.join()).toBe(
        ramp(0, 30_000)
          .map(([, value]) => value)
          .join(),
      );
    },
  );

  test('does not make a vault where there is none', async () => {
    const world = new World();
    await expect(world.openReadOnly()).rejects.toMatchObject({ code: 'NO_VAULT' });
    await expect(world.open({ create: false })).rejects.toMatchObject({ code: 'NO_VAULT' });
    expect(world.disk.stat(FOLDER)).toBeUndefined();
  });
});

describe('a newer format', () => {
  const NEWER = { code: 'NEWER_FORMAT' };

  function raiseLogVersion(world: World, path: string): void {
    const bytes = world.bytesOf(path);
    bytes.writeUInt32BE(2, 4);
    bytes.writeUInt32BE(crc32(bytes.subarray(0, 8)), 8);
    world.replace(path, bytes);
  }

  test.for(['manifest', 'series index', 'log'])('of the %s is refused untouched', async (part) => {
    const world = await stoppedVault();
    if (part === 'manifest') {
      world.replace(MANIFEST, '{"version":3,"keep":"both"}');
      world.disk.removeSync(`${FOLDER}/lock`);
    } else if (part === 'series index') raiseLogVersion(world, world.paths('.index')[0]);
    else {
      await (await world.open()).write(SHOP, body(WORDS, ramp(10, 11)));
      world.kill();
      raiseLogVersion(world, world.paths('.wal')[0]);
    }
    const before = world.contents();
    // Twice, since a lock that the first attempt kept would change the error.
    for (const readOnly of [false, false, true]) await expect(world.open({ readOnly })).rejects.toMatchObject(NEWER);
    expect(world.contents()).toEqual(before);
  });

  test("of a shard's file fails the reads of that shard alone, and it stays untouched", async () => {
    const world = await stoppedVault();
    const [path] = world.paths('.tsm');
    const bytes = world.bytesOf(path);
    bytes.writeUInt32LE(3, 4);
    bytes.writeUInt32LE(crc32(bytes.subarray(0, 8)), 8);
    world.replace(path, bytes);

    const vault = await world.open();
    await expect(pointsOf(vault)).rejects.toMatchObject(NEWER);
    const later = [[NOW + 30n * DAY, 1]] as const;
    await vault.write(SHOP, body(WORDS, [...ramp(0, 1), ...later]));
    await expect(vault.store.compact()).rejects.toMatchObject(NEWER);
    expect(await pointsOf(vault, WORDS, { from: NOW + 20n * DAY })).toEqual(later);
    await vault.close();
    expect(world.bytesOf(path)).toEqual(bytes);
  });
});

test.for([undefined, '', 'null', '{"version":1}'])(
  'a manifest that is %o is refused untouched, and its message mends it',
  async (text) => {
    const world = await stoppedVault();
    if (text === undefined) world.disk.removeSync(MANIFEST);
    else world.replace(MANIFEST, text);
    const before = world.contents();
    const error = await world.open().catch((error) => error);
    expect(error.code).toBe('DAMAGED_MANIFEST');
    expect(world.contents()).toEqual(before);
    world.replace(MANIFEST, error.message.match(/\{.*\}/)[0]);
    expect(await pointsOf(await world.open())).toEqual(ramp(0, 10));
  },
);

test.for([{ cacheBytes: 0 }, { cacheBytes: Number.NaN }, { keep: 'both' as never }, { retentionMs: -1 }])(
  'the option %o is refused before anything is made',
  async (options) => {
    const world = new World();
    await expect(world.open(options)).rejects.toMatchObject({ code: 'BAD_OPTION' });
    expect(world.disk.stat(FOLDER)).toBeUndefined();
  },
);

describe('a copy', () => {
  test('that a power cut interrupts at any call is whole, or does not pass for a vault', async () => {
    for (let calls = 1, isDone = false; !isDone; calls++) {
      const world = await stoppedVault();
      const vault = await world.open();
      await vault.write(SHOP, body(WORDS, ramp(10, 20)));
      const lastCall = world.device.calls + calls;
      world.device.onCall = () => {
        if (world.device.calls === lastCall) world.device.powerCut();
      };
      isDone = await vault.store.copyTo('/copy').then(
        () => true,
        () => false,
      );
      world.device.onCall = undefined;
      world.powerCut();
      if (isDone || world.disk.stat('/copy/vault.json')) {
        const copy = await world.openReadOnly('/copy');
        expect([await hostsOf(copy), await pointsOf(copy)]).toEqual([['a'], ramp(0, 20)]);
      } else {
        await expect(world.openReadOnly('/copy')).rejects.toMatchObject({
          code: expect.stringMatching(/^(NO_VAULT|DAMAGED_MANIFEST)$/),
        });
      }
    }
  });

  test('overwrites nothing, and stays out of the vault', async () => {
    const world = await stoppedVault();
    const { store } = await world.openReadOnly();
    const before = world.contents();
    await store.copyTo(`${FOLDER}-copy`);
    await expect(store.copyTo(`${FOLDER}-copy`)).rejects.toMatchObject({ code: 'TARGET_NOT_EMPTY' });
    await expect(store.copyTo(`${FOLDER}/inbox/copy`)).rejects.toMatchObject({ code: 'TARGET_INSIDE_VAULT' });
    expect(world.contents()).toEqual(before);
  });
});
