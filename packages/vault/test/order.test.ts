import { Batch, makeOrigin, Source } from '@marquise/types';
import { expect, test } from 'vitest';
import { body, hostsOf, NOW, type Point, pointsOf, ramp, SHOP, WORDS, World } from './support.js';

const X = Source.of({ host: 'x' }, 'int');
const batchOf = (value: number, fresh: string[] = []) =>
  Batch.of(
    SHOP,
    ['x', ...fresh].map((host) => ({ tags: { host }, time: NOW, kind: 'int', value: BigInt(value) })),
  );

test.for([1, 2000])('a batch with %i new series is not overtaken by a later batch, write or delete', async (count) => {
  const vault = await new World().open();
  await vault.writeBatch(batchOf(0));
  const slow = (round: number) =>
    vault.writeBatch(
      batchOf(
        1,
        Array.from({ length: count }, (_, i) => `${round}-${i}`),
      ),
    );
  await Promise.all([slow(0), vault.writeBatch(batchOf(2))]);
  expect(await pointsOf(vault, X.address)).toEqual([[NOW, 2]]);
  await Promise.all([slow(1), vault.write(SHOP, body(X.address, [[NOW, 3]]))]);
  expect(await pointsOf(vault, X.address)).toEqual([[NOW, 3]]);
  await Promise.all([slow(2), vault.deletePoints(SHOP, [X.address])]);
  expect(await pointsOf(vault, X.address)).toEqual([]);
  await Promise.all([slow(3), vault.deleteSeries(SHOP, [X.address]), vault.writeBatch(batchOf(4))]);
  expect([await pointsOf(vault, X.address), await hostsOf(vault, { host: 'x' })]).toEqual([[[NOW, 4]], ['x']]);
});

test("a small write is stored ahead of another origin's large one, and waits for no shard of its scattered times", async () => {
  const world = new World();
  const vault = await world.open();
  const other = makeOrigin('OTHER');
  for (const origin of [SHOP, other]) await vault.write(origin, body(WORDS, ramp(0, 1)));
  const scattered = Array.from({ length: 200_000 }, (_, i): Point => [BigInt(i % 500) << 54n, i]);
  const ended = [];
  const calls = world.device.calls;
  await Promise.all([
    vault.write(other, body(WORDS, scattered)).then(() => ended.push('large')),
    vault.write(SHOP, body(WORDS, ramp(1, 2))).then(() => ended.push('small')),
  ]);
  expect(ended).toEqual(['small', 'large']);
  expect(world.device.calls - calls).toBeLessThan(100);
});

test('one busy series causes no flush, and reads back in order however it was written', async () => {
  const world = new World();
  const vault = await world.open();
  const points = ramp(0, 100_000);
  await vault.write(
    SHOP,
    body(
      WORDS,
      points.map((_, i) => points[(i * 7919) % points.length]),
    ),
  );
  expect(world.paths('.tsm')).toEqual([]);
  expect((await pointsOf(vault)).join()).toBe(points.join());
  await vault.store.compact();
  expect((await pointsOf(vault, WORDS, { descending: true })).join()).toBe(points.toReversed().join());
});
