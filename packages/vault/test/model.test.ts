// The store against a plain map, with enough points for many pages, blocks, files and levels.
import { Address, columnToBurst, makeOrigin } from '@marquise/types';
import { seededRandom } from '@marquise/wal/testing';
import { expect, test } from 'vitest';
import { collect, NOW, World } from './support.js';

const { MARQUISE_RUNS, MARQUISE_SEED } = process.env;
const seeds = MARQUISE_SEED
  ? [Number(MARQUISE_SEED)]
  : Array.from({ length: Number(MARQUISE_RUNS ?? 4) }, (_, i) => i + 1);
const ORIGINS = ['A', 'B', 'AB'].map(makeOrigin);
/** The points lie on both sides of the end of an era, which is the end of a shard too. */
const EDGE = ((NOW >> 53n) + 1n) << 53n;

test.for(seeds)('every read agrees with a map of the points, seed %i', async (seed) => {
  const random = seededRandom(seed);
  const below = (bound: number) => Math.floor(random() * bound);
  const pick = (choices) => choices[below(choices.length)];
  const keep = seed % 2 ? 'last' : 'first';
  const world = new World(seed);
  const open = () => world.open({ keep, cacheBytes: 400_000 });
  const addresses = Array.from({ length: 600 }, (_, i) =>
    Address.simple(Address.of(BigInt.asUintN(64, BigInt(i) * 0x9e3779b97f4a7c15n))),
  );
  const busy = addresses.slice(0, 3);
  const model = new Map<string, Map<bigint, bigint>>();
  const pointsAt = (origin, address) =>
    model.get(`${origin} ${address}`) ?? model.set(`${origin} ${address}`, new Map()).get(`${origin} ${address}`);
  const timeAt = () => EDGE + BigInt(below(12_000) - 8000);
  let vault = await open();

  for (let step = 0; step < 60; step++) {
    const origin = pick([ORIGINS[0], ...ORIGINS]);
    const choice = below(20);
    if (choice < 15) {
      const written =
        choice < 9
          ? [[pick(busy), 1 + below(5000)]]
          : addresses.filter(() => below(3) > 0).map((address) => [address, 1 + below(3)]);
      const bursts = written.map(([address, count]) => {
        const [first, gap, range] = [timeAt(), pick([1, 1, 3]), pick([2, 2 ** 20, 2 ** 52])];
        const times = BigUint64Array.from({ length: count }, (_, i) => first + BigInt(i * gap + below(gap)));
        const payloads = times.map(() => BigInt(below(range)));
        const known = pointsAt(origin, address);
        for (const [i, time] of times.entries()) if (keep === 'last' || !known.has(time)) known.set(time, payloads[i]);
        return columnToBurst(address, { times, payloads });
      });
      await vault.write(origin, Buffer.concat(bursts));
    } else if (choice < 17) {
      const [from, hit] = [timeAt(), [pick(busy), pick(addresses)]];
      const to = from + BigInt(below(pick([10, 3000])));
      await vault.deletePoints(origin, hit, { from, to });
      for (const known of hit.map((address) => pointsAt(origin, address))) {
        for (const time of known.keys()) if (time >= from && time <= to) known.delete(time);
      }
    } else if (choice < 19) await world.clock.advance(1500);
    else {
      await pick([() => vault.close(), () => world.powerCut()])();
      vault = await open();
    }

    for (const address of [pick(busy), pick(addresses), pick(addresses)]) {
      const [descending, start] = [below(2) === 0, timeAt()];
      const { from, to } =
        below(3) === 0 ? { from: 0n, to: 2n ** 63n } : { from: start, to: start + BigInt(below(pick([5, 4000]))) };
      const expected = [...pointsAt(origin, address)]
        .filter(([time]) => time >= from && time <= to)
        .sort(([a], [b]) => (a < b === descending ? 1 : -1));
      const pieces = await collect(vault.points(origin, address, { from, to }, { descending }));
      const found = pieces.flatMap(({ times, payloads }) => Array.from(times, (time, i) => [time, payloads[i]]));
      expect(
        found.join(' ') === expected.join(' '),
        `step ${step}: ${found.length} points for ${expected.length}`,
      ).toBe(true);
    }
  }
  expect(await collect(vault.store.verify())).toEqual([]);
  await vault.store.compact();
  for (const origin of ORIGINS) {
    const bytes = (await collect(vault.store.bodies(origin))).reduce((sum, body) => sum + body.length, 0);
    expect(bytes / 24).toBe(addresses.reduce((sum, address) => sum + pointsAt(origin, address).size, 0));
  }
});
