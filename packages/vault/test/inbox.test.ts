import { Batch } from '@marquise/types';
import { expect, test } from 'vitest';
import { Handover } from '../src/file/inbox.js';
import { FOLDER, hostsOf, NOW, SHOP, World } from './support.js';

const batch = Batch.of(SHOP, [{ tags: { host: 'a' }, time: NOW, kind: 'int', value: 7n }]);

/** A vault whose sender waits with a batch in the inbox, which the next owner takes as it opens. */
async function handedOver() {
  const world = new World();
  await (await world.open()).close();
  const handover = new Handover(world.device.mount(), FOLDER, batch);
  const [path] = world.paths('.batch');
  return { world, handover, path, sizeBytes: world.bytesOf(path).length };
}

test('a sound batch in the inbox is stored', async () => {
  const { world, handover } = await handedOver();
  expect(handover.isStored()).toBe(false);
  const vault = await world.open();
  expect(handover.isStored()).toBe(true);
  expect(await hostsOf(vault)).toEqual(['a']);
});

test.each([
  ['any byte flipped', (world, path, at) => world.flipByte(path, at)],
  ['its end cut off', (world, path, at) => world.replace(path, world.bytesOf(path).subarray(0, at))],
])('a batch with %s stores nothing, and its sender keeps the points', async (_, damage) => {
  const { sizeBytes } = await handedOver();
  for (let at = 0; at < sizeBytes; at++) {
    const { world, handover, path } = await handedOver();
    damage(world, path, at);
    const vault = await world.open();
    expect(await vault.origins(), `at byte ${at}`).toEqual([]);
    // `never-acceptable` would have the points set aside, and nothing is wrong with them.
    expect(() => handover.isStored(), `at byte ${at}`).toThrow(expect.objectContaining({ failure: 'forbidden' }));
  }
});
