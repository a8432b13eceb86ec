import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Address, Source } from '@marquise/types';
import { expect, test } from 'vitest';
import { FileCache } from '../src/points/file-cache.js';
import { SeriesIndex } from '../src/series/series-index.js';
import { SeriesLog } from '../src/series/series-log.js';
import { announce, body, hostsOf, pointsOf, ramp, SHOP, WORDS, World } from './support.js';

test('a merge of files with different series reads a page once, and not once for each series', async () => {
  const world = new World();
  const addressOf = (file: number, i: number) => Address.of(BigInt(6 * i + 2 * file));
  for (let file = 0; file < 3; file++) {
    const vault = await world.open();
    const bodies = Array.from({ length: 500 }, (_, i) => body(addressOf(file, i), ramp(i, i + 1)));
    await vault.write(SHOP, Buffer.concat(bodies));
    await vault.close();
  }
  const vault = await world.open();
  const before = world.device.calls;
  await vault.store.compact();
  expect(world.device.calls - before).toBeLessThan(200);
  expect([world.paths('.tsm').length, await pointsOf(vault, addressOf(1, 7))]).toEqual([1, ramp(7, 8)]);
});

test('a shard that changes more than once a second is still merged', async () => {
  const world = new World();
  const vault = await world.open();
  for (const point of ramp(0, 20)) {
    await vault.write(SHOP, body(WORDS, [point]));
    await vault.deletePoints(SHOP, [WORDS], { to: point[0] - 1n });
    await world.clock.advance(600);
  }
  expect(world.paths('.tombstone').length).toBeLessThan(10);
  expect(await pointsOf(vault)).toEqual(ramp(19, 20));
});

test('a closed vault leaves the disk alone, though a flush came due while its last one was failing', async () => {
  const world = new World();
  const vault = await world.open();
  await vault.write(SHOP, body(WORDS, ramp(0, 3)));
  const syncDirectory = world.disk.syncDirectory;
  let fail = () => {};
  const failing = new Promise<void>((resolve) => {
    fail = resolve;
  });
  world.disk.syncDirectory = () => failing.then(() => Promise.reject(new Error('The disk has failed.')));
  const closed = vault.close();
  await world.clock.advance(11 * 60_000);
  fail();
  await expect(closed).rejects.toThrow('The disk has failed.');
  world.disk.syncDirectory = syncDirectory;
  const before = world.device.calls;
  await world.clock.advance(5000);
  expect(world.device.calls).toBe(before);
  expect(await pointsOf(await world.open())).toEqual(ramp(0, 3));
});

test('a cache that never fills lets go of the pages of closed files', async () => {
  const cache = new FileCache();
  const readAndClose = () => {
    const section = { pages: [] } as never;
    const pages = Array.from({ length: 50 }, () => ({ sizeBytes: 100 }) as never);
    for (const [index, page] of pages.entries()) cache.addPage(section, index, page);
    for (const index of pages.keys()) cache.removePage(section, index);
    return pages.map((page) => new WeakRef(page));
  };
  const pages = Array.from({ length: 10 }, readAndClose).flat();
  await new Promise((resolve) => setImmediate(resolve));
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  expect(pages.filter((page) => page.deref()).length).toBeLessThan(50);
  // The cache must outlive the collection.
  readAndClose();
});

test('a deleted series stays deleted after a kill while the end of the series log is being written again', async () => {
  const first = new World();
  const vault = await first.open();
  const { address, dict } = Source.of({ host: 'deleted' }, 'int');
  await Promise.all([dict, undefined].map((next) => vault.store.changeSource(SHOP, address, () => next)));
  // The mark after an fsync is not synced itself, so a power cut can take it.
  const [log] = first.paths('.wal', '/vault/series');
  first.replace(log, first.bytesOf(log).subarray(0, -1));
  for (let calls = 1, isDone = false; !isDone; calls++) {
    const world = first.clone();
    const reopened = await world.open();
    const lastCall = world.device.calls + calls;
    world.device.onCall = () => {
      if (world.device.calls === lastCall) world.disk.kill();
    };
    await announce(reopened, { host: 'new' }).catch((error) => expect(error.code).toBe('EKILLED'));
    isDone = world.device.calls < lastCall;
    world.device.onCall = undefined;
    world.kill();
    expect(await hostsOf(await world.open()), `at call ${calls}`).not.toContain('deleted');
  }
});

test('a series that returns repeats no change whose sync is under way, since a torn repetition would undo it', async () => {
  const world = new World();
  world.disk.makeDirectory('/vault');
  const log = new SeriesLog(new SeriesIndex(), '/vault', world as never);
  const change = (type, host) => ({ type, origin: SHOP, sources: [Source.of({ host }, 'int')] });
  log.append(change('put', 'deleted'));
  log.append(change('forget', 'deleted'));
  const synced = log.sync();
  log.defer(change('put', 'returned'));
  await Promise.all([synced, log.sync()]);
  const text = world.bytesOf(world.paths('.wal')[0]).toString('latin1');
  expect(text.match(/deleted|returned/g)).toEqual(['deleted', 'deleted', 'returned']);
});
