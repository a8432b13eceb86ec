import { Address, makeSourceDict, Source } from '@marquise/types';
import { describe, expect, test } from 'vitest';
import { announce, body, DAY, DAY_MS, hostsOf, NOW, type Point, pointsOf, ramp, SHOP, World } from './support.js';

const OLD: Point[] = [[NOW - 100n * DAY, 1]];
const RETENTION = { retentionMs: 30 * DAY_MS };
const addressOf = (host: string) => Source.of({ host }, 'int').address;

async function agedVault(seed = 1): Promise<World> {
  const world = new World(seed);
  const vault = await world.open();
  await vault.write(SHOP, body(await announce(vault, { host: 'dead' }), OLD));
  await vault.write(SHOP, body(await announce(vault, { host: 'alive' }), [...OLD, ...ramp(0, 1)]));
  await announce(vault, { host: 'announced' });
  await vault.updateSource(SHOP, Address.of(2n), makeSourceDict({ host: 'foreign' }));
  await vault.write(SHOP, body(Address.of(2n), OLD));
  await vault.close();
  return world;
}

describe('a series whose last point retention drops', () => {
  const STAYING = ['alive', 'announced', 'foreign'];

  test('expires and makes room for another, unless its dict is not ours', async () => {
    const world = await agedVault();
    const vault = await world.open({ ...RETENTION, limits: { seriesPerOrigin: 4 } });
    expect(await hostsOf(vault)).toEqual(STAYING);
    expect(await vault.tagValues(SHOP, 'host')).toEqual(STAYING);
    expect(world.notices).toEqual([
      'Retention let 1 series of the origin SHOP expire.',
      expect.stringMatching(/^Retention dropped the points from 2025-09-\S+ to 2025-\S+: \d+ bytes in /),
    ]);
    await announce(vault, { host: 'new' });
    await expect(announce(vault, { host: 'newer' })).rejects.toMatchObject({ limit: 'seriesPerOrigin' });
  });

  test.for(['close', 'kill', 'powerCut', 'compact'])('returns with a bare point, and stays after a %s', async (end) => {
    const world = await agedVault();
    await (await world.open(RETENTION)).close();
    const vault = await world.open(RETENTION);
    await vault.write(SHOP, body(addressOf('dead'), ramp(0, 1)));
    const all = [...STAYING, 'dead'].sort();
    expect([await hostsOf(vault), await hostsOf(await world.openReadOnly())]).toEqual([all, all]);
    if (end === 'close') await vault.close();
    if (end === 'compact') await vault.store.compact();
    if (end === 'kill') world.kill();
    else world.powerCut();
    expect(await hostsOf(await world.open())).toEqual(all);
  });

  test('that returns and is then deleted leaves no tags behind', async () => {
    const world = await agedVault();
    const vault = await world.open(RETENTION);
    await vault.write(SHOP, body(addressOf('dead'), ramp(0, 1)));
    await vault.deleteSeries(SHOP, [addressOf('dead')]);
    await vault.write(SHOP, body(addressOf('dead'), ramp(0, 1)));
    expect(await hostsOf(vault)).toEqual(STAYING);
    await vault.close();
    expect(world.paths().filter((path) => world.bytesOf(path).includes('host:dead'))).toEqual([]);
  });

  test('keeps its tags if a point comes at any moment of its expiry, and expires in the end after a power cut at any', async () => {
    for (let calls = 1, isDone = false; !isDone; calls++) {
      for (const event of ['write', 'cut']) {
        const world = await agedVault(calls);
        const vault = await world.open();
        const lastCall = world.device.calls + calls;
        let written: Promise<unknown> | undefined;
        world.device.onCall = () => {
          if (world.device.calls !== lastCall) return;
          if (event === 'cut') world.device.powerCut();
          else written = vault.write(SHOP, body(addressOf('dead'), ramp(0, 1)));
        };
        await vault.store.dropBefore(NOW - 30n * DAY).catch((error) => expect(error.code).toBe('EKILLED'));
        isDone = world.device.calls < lastCall;
        world.device.onCall = undefined;
        await written;
        world.powerCut();
        const reopened = await world.open(RETENTION);
        expect((await hostsOf(reopened)).includes('dead'), `${event} at call ${calls}`).toBe(written !== undefined);
        await reopened.write(SHOP, body(addressOf('dead'), ramp(1, 2)));
        expect(await hostsOf(reopened), `${event} at call ${calls}`).toContain('dead');
      }
    }
  });
});

describe('a clock that jumps a year ahead', () => {
  const YEAR_MS = 365 * DAY_MS;
  /** Up to retention's next look. */
  const pass = (world: World, ms: number) => {
    world.clock.step(ms);
    return world.clock.advance(10 * 60_000);
  };
  const alive = (vault) => pointsOf(vault, addressOf('alive'));

  test.for(['that has had retention', 'that has not'])(
    'at the start of a vault %s drops nothing, and says so',
    async (past) => {
      const world = await agedVault();
      if (past === 'that has had retention') await (await world.open(RETENTION)).close();
      world.clock.step(YEAR_MS);
      for (let run = 0; run < 2; run++) {
        const vault = await world.open(RETENTION);
        await pass(world, 3_600_000);
        expect(await alive(vault)).toEqual(ramp(0, 1));
        await vault.close();
      }
      expect(world.messages).toEqual(
        Array(2).fill(expect.stringMatching(/^The clock says 2027-01-01.* last saw 2026-01-01/)),
      );

      world.clock.step(-YEAR_MS);
      const vault = await world.open(RETENTION);
      await pass(world, 2 * DAY_MS);
      expect([await alive(vault), world.messages.length]).toEqual([ramp(0, 1), 2]);
    },
  );

  test('is believed once it has kept to that for a day', async () => {
    const world = await agedVault();
    const vault = await world.open(RETENTION);
    world.clock.step(YEAR_MS);
    await pass(world, 0);
    await pass(world, DAY_MS - 3_600_000);
    expect(await alive(vault)).toEqual(ramp(0, 1));
    await pass(world, 2 * 3_600_000);
    expect([await alive(vault), await hostsOf(vault)]).toEqual([[], ['announced', 'foreign']]);
  });
});
