import { Batch, Source, TimeStamp } from '@marquise/types';
import { describe, expect, test } from 'vitest';
import { announce, body, collect, DAY, DAY_MS, FOLDER, hostsOf, NOW, pointsOf, ramp, SHOP, World } from './support.js';

const QUARANTINE = `${FOLDER}/quarantine`;
const EVERYTHING = { matchers: [], range: { from: TimeStamp.MIN, to: TimeStamp.MAX } };

async function answerOf(vault, options?) {
  const columns = await collect(vault.query(SHOP, EVERYTHING, undefined, options));
  return columns.flatMap(({ tags, times, values }) =>
    Array.from(times, (time, i) => `${tags.host} ${time} ${values[i]}`),
  );
}

/** A stopped vault with a file for each of three runs, each of which has a point for every host. */
async function threeFiles(hosts: string[]) {
  const world = new World();
  for (let run = 0; run < 3; run++) {
    const vault = await world.open();
    for (const host of hosts) await vault.write(SHOP, body(await announce(vault, { host }), ramp(run, run + 1)));
    await vault.close();
  }
  return world;
}

test('a flipped bit in any byte of any file gives the right answer, or a query that says it is not', async () => {
  const world = new World();
  let vault = await world.open();
  const write = (host: string, kind: string, times: bigint[]) =>
    vault.writeBatch(
      Batch.of(
        SHOP,
        times.map((time, i) => ({
          tags: { host },
          time,
          kind,
          value: { text: `t${i}`, int: BigInt(i), float: i }[kind],
        })),
      ),
    );
  await vault.createOrigin('a long name');
  await write('expired', 'int', [NOW - 100n * DAY]);
  await write(
    'a',
    'float',
    ramp(0, 70).map(([time]) => time),
  );
  await write('b', 'text', [NOW, NOW + 1n, NOW + 5n]);
  await vault.close();
  vault = await world.open({ retentionMs: 30 * DAY_MS });
  await vault.deletePoints(SHOP, [Source.of({ host: 'a' }, 'float').address], { to: NOW + 9n });
  await write('c', 'int', [NOW]);
  await vault.write(SHOP, body(Source.of({ host: 'expired' }, 'int').address, ramp(0, 1)));
  const right = await answerOf(vault);
  world.kill();
  const endings = world
    .paths()
    .filter((path) => world.bytesOf(path).length > 0)
    .map((path) => path.split(/[./]/).at(-1));
  expect(new Set(endings)).toEqual(new Set(['clock', 'tsm', 'names', 'tombstone', 'wal', 'index', 'json']));
  expect(right).toHaveLength(65);

  const outcomes = { refused: 0, incomplete: 0, right: 0 };
  for (const path of world.paths()) {
    const { length } = world.bytesOf(path);
    for (let position = 0; position < length; position++) {
      const place = `${path}, byte ${position}`;
      world.flipByte(path, position, 1 << (position % 8));
      const reader = await world.openReadOnly().catch((error) => {
        expect([path, error.code], place).toEqual([`${FOLDER}/vault.json`, expect.stringMatching(/NEWER|DAMAGED/)]);
        outcomes.refused++;
      });
      if (reader) {
        const warnings = [];
        const answer = await answerOf(reader, { onIncomplete: (message) => warnings.push(message) });
        outcomes[warnings.length > 0 ? 'incomplete' : 'right']++;
        if (warnings.length === 0) expect(answer, place).toEqual(right);
        else expect(right, place).toEqual(expect.arrayContaining(answer));
        // Only a log's last mark, which vouches for the rest, and the manifest's white space say nothing.
        const isIdle = path.endsWith('.wal') ? position >= length - 17 : path.endsWith('.json');
        const problems = await collect(reader.store.verify());
        if (!isIdle || warnings.length > 0) expect(problems, place).toContainEqual(expect.objectContaining({ path }));
        await reader.close();
      }
      world.flipByte(path, position, 1 << (position % 8));
    }
  }
  expect(Math.min(...Object.values(outcomes))).toBeGreaterThan(0);
});

describe('a damaged block', () => {
  async function damaged() {
    const world = await threeFiles(['a', 'b']);
    const [path] = world.paths('.tsm');
    // The first block follows the heads of the file and the page, and two entries.
    const offset = 12 + 24 + 2 * 32;
    world.flipByte(path, offset + 1);
    const [hit, spared] = ['a', 'b']
      .map((host) => Source.of({ host }, 'int'))
      .sort((a, b) => (a.address < b.address ? -1 : 1));
    return { world, path, offset, hit, spared };
  }

  test('is named by verify, and costs only its own points', async () => {
    const { world, path, offset, hit, spared } = await damaged();
    const reader = await world.openReadOnly();
    expect(await collect(reader.store.verify())).toEqual([
      { path, offset, origin: SHOP, address: hit.address, tags: hit.tags, problem: 'the block fails its checksum' },
    ]);
    await expect(pointsOf(reader, hit.address)).rejects.toMatchObject({
      code: 'DAMAGED_FILE',
      message: expect.stringContaining(path),
    });
    await expect(collect(reader.store.bodies(SHOP))).rejects.toMatchObject({ code: 'DAMAGED_FILE' });
    expect(await pointsOf(reader, hit.address, { from: NOW + 1n })).toEqual(ramp(1, 3));
    expect(await pointsOf(reader, spared.address)).toEqual(ramp(0, 3));
    expect(await answerOf(reader, { onIncomplete() {} })).toHaveLength(5);
  });

  test.for(['a read', 'a compaction'])(
    'that %s finds is quarantined, and reported until an operator is done with it',
    async (finder) => {
      const { world, path, hit, spared } = await damaged();
      const bytes = world.bytesOf(path);
      let vault = await world.open();
      if (finder === 'a compaction') await vault.store.compact();
      else {
        await expect(answerOf(vault)).rejects.toMatchObject({ code: 'DAMAGED_FILE' });
        expect(vault.store.stats().damagedFiles).toBe(1);
        await world.clock.advance(2000);
      }
      expect(world.messages[0]).toContain(`${path} is damaged`);
      expect(world.paths('.tsm')).toHaveLength(1);
      expect(world.paths('.damaged').map((kept) => world.bytesOf(kept))).toEqual([bytes]);

      world.powerCut();
      vault = await world.open();
      expect(await collect(vault.store.verify())).toMatchObject([
        { address: hit.address, problem: expect.stringContaining(QUARANTINE) },
      ]);
      expect(vault.store.stats().damagedFiles).toBe(1);
      await expect(pointsOf(vault, hit.address)).rejects.toMatchObject({ code: 'DAMAGED_FILE' });
      expect(await pointsOf(vault, spared.address)).toEqual(ramp(0, 3));

      world.disk.removeSync(QUARANTINE);
      expect(await pointsOf(vault, hit.address)).toEqual(ramp(1, 3));
      expect([await collect(vault.store.verify()), vault.store.stats().damagedFiles]).toEqual([[], 0]);
    },
  );

  test('is never lost sight of, wherever a power cut stops its quarantine', async () => {
    for (let calls = 1, isDone = false; !isDone; calls++) {
      const { world, hit } = await damaged();
      await world.syncAll();
      const vault = await world.open();
      const lastCall = world.device.calls + calls;
      world.device.onCall = () => world.device.calls === lastCall && world.device.powerCut();
      isDone = await vault.store.compact().then(
        () => true,
        () => false,
      );
      world.device.onCall = undefined;
      world.powerCut();
      await expect(pointsOf(await world.open(), hit.address), `cut at call ${calls}`).rejects.toMatchObject({
        code: 'DAMAGED_FILE',
      });
    }
  });
});

test('a file that is cut anywhere gives what it still has, takes late points, and is mended by a compaction', async () => {
  const whole = await threeFiles(['a', 'b', 'c']);
  const [path] = whole.paths('.tsm');
  const bytes = whole.bytesOf(path);
  const right = await answerOf(await whole.openReadOnly());
  for (let length = 0; length < bytes.length; length += 3) {
    const world = whole.clone();
    world.replace(path, bytes.subarray(0, length));
    const vault = await world.open();
    await vault.write(SHOP, body(await announce(vault, { host: 'd' }), ramp(0, 1)));
    for (const step of ['before', 'after']) {
      let isIncomplete = false;
      const answer = await answerOf(vault, { onIncomplete: () => (isIncomplete = true) });
      expect(answer.pop(), `${length} bytes, ${step}`).toBe(`d ${NOW} 0`);
      if (isIncomplete) expect(answer.length).toBeGreaterThanOrEqual(6);
      else expect(answer, `${length} bytes, ${step}`).toEqual(right);
      expect(await collect(vault.store.verify())).not.toEqual([]);
      await vault.store.compact();
    }
    expect(world.paths('.tsm')).toHaveLength(1);
  }
});

test.for([
  ['series', ['a', 'z']],
  ['points/log', ['a', 'lost', 'z']],
] as const)('damage in %s costs only its record, and no restart hides it', async ([folder, hosts]) => {
  const world = new World();
  let vault = await world.open();
  for (const host of ['a', 'lost', 'z']) await vault.write(SHOP, body(await announce(vault, { host }), ramp(0, 3)));
  world.kill();
  const [path] = world.paths('.wal', `${FOLDER}/${folder}`);
  const address = Buffer.from(BigUint64Array.of(Source.of({ host: 'lost' }, 'int').address).buffer);
  world.flipByte(path, world.bytesOf(path).indexOf(address));
  const { store } = await world.openReadOnly();
  expect(await collect(store.verify())).toMatchObject([{ path }]);
  expect(await store.copyTo('/copy')).toMatchObject(folder === 'series' ? [{ path }] : []);

  for (let run = 0; run < 3; run++) {
    vault = await world.open();
    expect(await collect(vault.store.verify())).toMatchObject([{ path: expect.stringContaining(QUARANTINE) }]);
    expect(vault.store.stats().damagedFiles).toBe(1);
    await expect(answerOf(vault)).rejects.toMatchObject({ code: 'DAMAGED_FILE' });
    expect(await vault.tagValues(SHOP, 'host', undefined, undefined, { onIncomplete() {} })).toEqual(hosts);
    expect(await hostsOf(vault).catch((error) => error.code)).toEqual(folder === 'series' ? 'DAMAGED_FILE' : hosts);
    await vault.close();
  }
  world.disk.removeSync(QUARANTINE);
  vault = await world.open();
  await announce(vault, { host: 'lost' });
  expect(await answerOf(vault)).toHaveLength(folder === 'series' ? 9 : 6);
  expect(await collect(vault.store.verify())).toEqual([]);
});

describe('health', () => {
  test.for(['', '/points', '/points/log'])(
    'fails, and no write is acknowledged, once the folder%s is removed',
    async (part) => {
      const world = new World();
      const vault = await world.open();
      const address = await announce(vault, { host: 'a' });
      await vault.write(SHOP, body(address, ramp(0, 1)));
      await vault.store.checkHealth();
      world.disk.removeSync(FOLDER + part);
      const removed = { code: 'VAULT_REMOVED' };
      for (let i = 1; i < 4; i++)
        await expect(vault.write(SHOP, body(address, ramp(i, i + 1)))).rejects.toMatchObject(removed);
      if (part === '') await expect(announce(vault, { host: 'b' })).rejects.toMatchObject(removed);
      await expect(vault.store.checkHealth()).rejects.toMatchObject(removed);
    },
  );

  test('fails while the disk is full, and recovers with no write coming', async () => {
    const world = new World();
    const vault = await world.open();
    const address = await announce(vault, { host: 'a' });
    world.device.capacityBytes = world.device.usedBytes;
    await expect(vault.write(SHOP, body(address, ramp(0, 1)))).rejects.toMatchObject({ code: 'ENOSPC' });
    await expect(vault.store.checkHealth()).rejects.toMatchObject({ code: 'ENOSPC' });
    world.device.capacityBytes = Number.POSITIVE_INFINITY;
    await vault.store.checkHealth();
    world.powerCut();
    expect(await answerOf(await world.open())).toEqual([]);
  });
});
