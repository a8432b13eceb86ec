import { makeOrigin, Source } from '@marquise/types';
import { expect, test } from 'vitest';
import { ALL_TIME, body, collect, headOf, NOW, ORIGIN, read, startServer, upTo } from './support/servers.js';
import { SimulatedPool } from './support/simulated-objects.js';

const SOURCES = upTo(40).map((id) => Source.of({ id }, 'uint'));
const pointsOf = (round) => upTo(20).map((step) => [NOW + BigInt(100 * round + step), (step * 2654435761) % 2 ** 32]);
const OTHER = makeOrigin('OTHER');

/** Leaves an object of every kind: a segment with a tombstone, a snapshot, a delta and a log. */
async function fill(pool) {
  const { vault, store } = await startServer(pool, { tuning: { stripeBytes: 3000 } });
  const tell = (sources, round) =>
    vault.writeBatch({
      origin: ORIGIN,
      sources,
      body: Buffer.concat(sources.map(({ address }) => body(address, pointsOf(round)))),
    });
  await tell(SOURCES.slice(2), 0);
  await store.compact(false);
  await tell([SOURCES[1]], 1);
  pool.set('m2.SHOP.merge-lease', 'taken');
  await vault.deletePoints(ORIGIN, [SOURCES[5].address], { to: NOW + 3n });
  await tell([SOURCES[0]], 2);
  await store.write(OTHER, body(2n, pointsOf(0)));
  await vault.close();
}

/** All points as text, and what the query said that it lacks. */
async function dump({ vault }) {
  const warnings = [];
  const columns = await collect(
    vault.query(ORIGIN, { matchers: [], range: ALL_TIME }, undefined, { onIncomplete: (text) => warnings.push(text) }),
  );
  return {
    warnings,
    lines: columns.flatMap(({ tags, times, values }) =>
      Array.from(times, (time, at) => `${tags.id} ${time} ${values[at]}`),
    ),
  };
}

const HARMS = {
  'a flipped bit in the middle': (bytes) => bytes.map((byte, at) => (at === bytes.length >> 1 ? byte ^ 4 : byte)),
  'a flipped bit at the end': (bytes) => bytes.map((byte, at) => (at === bytes.length - 1 ? byte ^ 4 : byte)),
  'half of it cut off': (bytes) => bytes.subarray(0, bytes.length >> 1),
  'all of it gone': () => undefined,
};

test.each(Object.keys(HARMS))(
  'any object with %s costs only itself, is reported, and stays so until accepted',
  { timeout: 120_000 },
  async (harm) => {
    const sound = new SimulatedPool();
    await sound.run(fill(sound));
    const whole = await sound.run(startServer(sound, { readOnly: true }).then(dump));
    const names = sound.names(/^m2\.SHOP\.\d/);
    expect(new Set(names.map((name) => /\.([a-z]+)-/.exec(name)[1]))).toEqual(
      new Set(['points', 'delete', 'series', 'changes', 'log']),
    );

    for (const name of names) {
      const pool = new SimulatedPool();
      for (const [each, { bytes }] of sound.objects) {
        const kept = each === name ? HARMS[harm](bytes) : bytes;
        if (kept) pool.set(each, kept);
      }
      const check = async () => {
        const server = await startServer(pool);
        const { store } = server;
        const problems = await collect(store.verify());
        expect(
          problems.map(({ path }) => name.startsWith(path)),
          name,
        ).toContain(true);
        const damaged = await dump(server);
        const isLoss = String(damaged.lines) !== String(whole.lines);
        if (isLoss) expect(damaged.warnings, name).not.toEqual([]);
        if (!name.includes('delete')) expect(whole.lines).toEqual(expect.arrayContaining(damaged.lines));
        expect(
          await read(store, 2n).then(
            () => 'read',
            ({ code }) => code,
          ),
        ).toMatch(/read|DAMAGED_FILE/);
        expect(await collect(store.bodies(OTHER))).toHaveLength(1);

        await store.compact(false).catch((error) => expect(error.message).toContain('--accept-loss'));
        const later = await dump(await startServer(pool, { readOnly: true }));
        expect(later.lines, name).toEqual(damaged.lines);
        if (isLoss) expect(later.warnings, name).not.toEqual([]);

        await store.compact(true);
        expect(await collect(store.verify()), name).toEqual([]);
        expect(await dump(server), name).toEqual({ lines: damaged.lines, warnings: [] });
      };
      await pool.run(check());
    }
  },
);

test.each(Object.keys(HARMS))('a head with %s stops its origin alone, and nothing of that is swept', async (harm) => {
  const pool = new SimulatedPool();
  await pool.run(fill(pool));
  const bytes = HARMS[harm](pool.objects.get('m2.SHOP.head').bytes);
  if (bytes) pool.set('m2.SHOP.head', bytes);
  else pool.objects.delete('m2.SHOP.head');
  const before = pool.names(/SHOP/);
  const check = async () => {
    const { store } = await startServer(pool);
    const damage = { code: 'DAMAGED_OBJECT', message: expect.stringContaining('m2.SHOP.head') };
    for (const call of [
      () => read(store, 2n),
      () => store.write(ORIGIN, body(2n, pointsOf(0))),
      () => store.compact(true),
    ]) {
      await expect(call()).rejects.toMatchObject(damage);
    }
    expect(await collect(store.verify())).toMatchObject([{ path: 'm2.SHOP.head' }]);
    expect(await collect(store.bodies(OTHER))).toHaveLength(1);
  };
  await pool.run(check());
  expect(pool.names(/SHOP/)).toEqual(before);
});

test.each(['marquise', 'm2.SHOP.head'])('%s of a newer version is refused untouched', async (name) => {
  const pool = new SimulatedPool();
  await pool.run(fill(pool));
  expect(headOf(pool).manifest.version).toBe(2);
  pool.set(name, String(pool.objects.get(name).bytes).replace('"version":2', '"version":3'));
  const before = new Map(pool.objects);
  const write = startServer(pool).then(({ store }) => store.write(ORIGIN, body(2n, pointsOf(0))));
  await expect(pool.run(write)).rejects.toMatchObject({ code: 'NEWER_FORMAT' });
  expect(pool.objects).toEqual(before);
});

test('a pool that has lost its record is not taken for an empty one', async () => {
  const pool = new SimulatedPool();
  await pool.run(fill(pool));
  pool.objects.delete('marquise');
  await expect(pool.run(startServer(pool))).rejects.toMatchObject({ code: 'DAMAGED_OBJECT' });
});
