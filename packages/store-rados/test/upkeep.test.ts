import { Batch, Source } from '@marquise/types';
import { expect, test } from 'vitest';
import { planMerges } from '../src/segments/upkeep/merge.js';
import {
  ALL_TIME,
  body,
  collect,
  headOf,
  NOW,
  ORIGIN,
  pairsOf,
  pauseAt,
  ramp,
  read,
  simulated,
  startServer,
  tell,
  upTo,
  WEEK,
  WORDS,
} from './support/servers.js';

const [OLD, YOUNG] = ['old', 'young'].map((name) => Source.of({ name }, 'uint'));
const listed = ({ vault }) => vault.tagValues(ORIGIN, 'name');

simulated('logs become segments, and segments are merged, with nobody asking', async (pool, sleep) => {
  const { store } = await startServer(pool, { tuning: { flushEntries: 2, graceMs: 100 } });
  for (const step of upTo(12)) {
    await store.write(ORIGIN, body(WORDS, [[NOW + BigInt(step), step]]));
    await sleep(2000);
  }
  expect(headOf(pool)).toMatchObject({ entries: [], segments: [{ flushes: 6, points: 12 }] });
  expect(pool.names(/\.(log|points)-/)).toHaveLength(1);
  expect(await read(store, WORDS)).toEqual(ramp(12));
});

simulated(
  "a server takes over a paused one's lease, and that one's late flush changes nothing",
  async (pool, sleep) => {
    const tuning = { flushEntries: 2, patrolMs: 5000 };
    const [first, second] = [await startServer(pool, { tuning }), await startServer(pool, { tuning })];
    const paused = pauseAt(pool, first.link, ({ verb }) => verb === 'put');
    for (const step of upTo(2)) await first.store.write(ORIGIN, body(WORDS, [[NOW + BigInt(step), 7]]));
    const { name } = await paused;
    await second.store.write(ORIGIN, body(WORDS, ramp(2)));
    await sleep(10_000);
    expect(headOf(pool).segments).toEqual([]);
    await sleep(15_000);
    const taken = headOf(pool);
    expect(taken).toMatchObject({ entries: [], segments: [{ points: 2 }] });

    first.link.pausedUntilMs = 0;
    await sleep(90_000);
    expect(headOf(pool).segments).toEqual(taken.segments);
    expect(pool.objects.has(name)).toBe(false);
    expect(await read(first.store, WORDS)).toEqual(ramp(2));
  },
);

simulated(
  'a flush whose objects were swept as orphans while it was paused is refused, and done again',
  async (pool, sleep) => {
    const first = await startServer(pool, { tuning: { flushEntries: 1 } });
    const paused = pauseAt(pool, first.link, ({ verb }) => verb === 'put');
    await first.store.write(ORIGIN, body(WORDS, ramp(3)));
    const { name } = await paused;
    // This one sweeps, and never gets the lease.
    await startServer(pool, { tuning: { patrolMs: 1000, epochMs: 2000, graceMs: 0, leaseMs: 3_600_000 } });
    await sleep(15_000);
    expect([pool.objects.has(name), headOf(pool).segments]).toEqual([false, []]);
    first.link.pausedUntilMs = 0;
    await sleep(5000);
    expect(headOf(pool).segments).toHaveLength(1);
    expect(await read(first.store, WORDS)).toEqual(ramp(3));
  },
);

simulated('clocks that disagree do not hurry the epochs, and a slow one does not stop them', async (pool, sleep) => {
  const tuning = { patrolMs: 1000, epochMs: 20_000 };
  const [fast, slow] = [await startServer(pool, { tuning }), await startServer(pool, { tuning })];
  slow.link.skewMs = -86_400_000;
  await fast.store.write(ORIGIN, body(WORDS, ramp(1)));
  await sleep(50_000);
  expect(headOf(pool).manifest.epoch).toBeLessThanOrEqual(4);
  await fast.store.close();
  const { epoch } = headOf(pool).manifest;
  await sleep(25_000);
  expect(headOf(pool).manifest.epoch).toBeGreaterThan(epoch);
});

simulated('a delete that comes during a merge holds for the merged segment', async (pool) => {
  const [first, second] = [await startServer(pool), await startServer(pool)];
  await first.store.write(ORIGIN, body(WORDS, ramp(2)));
  await first.store.compact(false);
  await first.store.write(ORIGIN, body(WORDS, ramp(4).slice(2)));
  let puts = 0;
  const paused = pauseAt(pool, first.link, ({ verb }) => verb === 'put' && ++puts === 2);
  const compacted = first.store.compact(false);
  await paused;
  pool.set('m2.SHOP.merge-lease', 'taken');
  await second.store.deletePoints(ORIGIN, [WORDS], { from: NOW + 1n, to: NOW + 2n });
  first.link.pausedUntilMs = 0;
  await compacted;
  expect(headOf(pool).segments).toMatchObject([{ points: 4, deletes: [{}] }]);
  expect(await read(second.store, WORDS)).toEqual([ramp(4)[0], ramp(4)[3]]);
});

simulated('a reader goes on in the new segments when its own have been deleted', async (pool) => {
  const { store } = await startServer(pool);
  const points = upTo(300_000).map((step) => [NOW + BigInt(step), (step * 2654435761) % 2 ** 32]);
  await store.write(ORIGIN, body(WORDS, points));
  await store.compact(false);
  for (const descending of [false, true]) {
    const reader = await startServer(pool, { readOnly: true, cacheBytes: 1 });
    const found = [];
    for await (const piece of reader.store.points(ORIGIN, WORDS, ALL_TIME, { descending })) {
      if (found.length === 0) {
        const [{ name }] = headOf(pool).segments;
        await store.write(ORIGIN, body(WORDS, [points[5]]));
        await store.compact(false);
        expect(pool.objects.has(`${name}.0`)).toBe(false);
      }
      found.push(...pairsOf(piece));
    }
    expect(String(descending ? found.reverse() : found) === String(points)).toBe(true);
  }
});

simulated('a query reads only the pages of its series, and those of many in a few round trips', async (pool) => {
  const { vault, store } = await startServer(pool);
  const sources = upTo(2000).map((id) => Source.of({ id, group: id % 10 }, 'uint'));
  const noise = (id) => upTo(100).map((step) => [NOW + BigInt(step), ((id + step) * 2654435761) % 2 ** 32]);
  await vault.writeBatch({
    origin: ORIGIN,
    sources,
    body: Buffer.concat(sources.map(({ address }, id) => body(address, noise(id)))),
  });
  await store.compact(false);
  const [{ sizeBytes }] = headOf(pool).segments;

  const reader = await startServer(pool, { readOnly: true });
  expect(await read(reader.store, sources[7].address)).toEqual(noise(7));
  expect(reader.link.readBytes).toBeLessThan(Math.min(40_000, sizeBytes / 5));
  let reads = 0;
  pool.onCall = () => reads++;
  const groups = await collect(
    reader.vault.query(ORIGIN, { matchers: [], range: ALL_TIME, agg: 'count', by: ['group'] }),
  );
  expect(groups.map(({ values }) => Number(values[0]))).toEqual(upTo(10).map(() => 20_000));
  expect(reads).toBeLessThan(10);
});

simulated('retention drops old shards and their series, which return on any server with a bare point', async (pool) => {
  const [first, second] = [await startServer(pool), await startServer(pool)];
  await tell(second, OLD, ramp(3, NOW - WEEK));
  await tell(second, YOUNG, [...ramp(3, NOW - WEEK), ...ramp(3)]);
  await first.store.dropBefore(NOW + 1n);
  expect([await read(first.store, OLD.address), await read(first.store, YOUNG.address)]).toEqual([[], ramp(3)]);
  expect(await listed(first)).toEqual(['young']);
  await tell(second, OLD, ramp(1), []);
  expect(await listed(first)).toEqual(['old', 'young']);

  await first.vault.deleteSeries(ORIGIN, [OLD.address]);
  await tell(second, OLD, ramp(1), []);
  expect(await listed(first)).toEqual(['young']);
});

for (const dies of [false, true]) {
  simulated(
    `a series that gets a point while it expires stays listed${dies ? ', even if that server dies' : ''}`,
    async (pool) => {
      const [first, second] = [await startServer(pool), await startServer(pool)];
      await tell(second, OLD, ramp(3, NOW - WEEK));
      await second.store.compact(false);
      const paused = pauseAt(pool, first.link, ({ verb }) => verb === 'put');
      const dropped = first.store.dropBefore(NOW);
      await paused;
      await tell(second, OLD, ramp(1), []);
      const forgotten = pauseAt(
        pool,
        first.link,
        ({ verb }) => dies && verb === 'append' && headOf(pool).entries.at(-1).series,
      );
      first.link.pausedUntilMs = 0;
      await (dies ? forgotten.then(() => second.store.dropBefore(NOW)) : dropped);
      expect([await listed(second), await read(second.store, OLD.address)]).toEqual([['old'], ramp(1)]);
    },
  );
}

simulated('a batch lists its series again, on a server that has not heard of their deletion', async (pool) => {
  const [first, second] = [await startServer(pool), await startServer(pool)];
  for (const _ of upTo(2)) await tell(first, OLD, ramp(1));
  await second.vault.deleteSeries(ORIGIN, [OLD.address]);
  await tell(first, OLD, ramp(1));
  expect(await listed(second)).toEqual(['old']);
});

simulated('a server that lags behind snapshots and deltas of the series catches up', async (pool, sleep) => {
  const writer = await startServer(pool, { tuning: { flushEntries: 1, graceMs: 0 } });
  const readers = [await startServer(pool, { readOnly: true }), await startServer(pool, { readOnly: true })];
  const sources = upTo(520).map((id) => Source.of({ name: id }, 'uint'));
  await writer.vault.writeBatch({ origin: ORIGIN, sources: sources.slice(20), body: new Uint8Array() });
  let mostDeltas = 0;
  for (const step of upTo(20)) {
    await tell(writer, sources[step], []);
    await sleep(1000);
    mostDeltas = Math.max(mostDeltas, headOf(pool).manifest.deltas.length);
    for (const reader of step % 7 === 0 ? readers : [readers[0]]) expect(await listed(reader)).toHaveLength(501 + step);
  }
  expect(mostDeltas).toBe(8);
});

simulated('the limit on series counts those of other servers, and of one large batch', async (pool) => {
  await tell(await startServer(pool), OLD, ramp(1));
  const { vault, store } = await startServer(pool, { limits: { seriesPerOrigin: 1000 } });
  await collect(store.sources(ORIGIN, {}));
  const batch = Batch.of(
    ORIGIN,
    upTo(3000).map((id) => ({ tags: { id: String(id) }, time: NOW, kind: 'float', value: 1 })),
  );
  await expect(vault.writeBatch(batch)).rejects.toMatchObject({ limit: 'seriesPerOrigin' });
  expect(await collect(store.sources(ORIGIN, {}))).toHaveLength(1000);
});

simulated('metadata that two servers record at once is all kept', async (pool) => {
  const servers = [await startServer(pool), await startServer(pool)];
  const entries = ['up', 'down'].map((name) => [name, { type: 'gauge', help: name, unit: '' }]);
  await Promise.all(servers.map(({ vault }, at) => vault.recordMetadata(ORIGIN, new Map([entries[at]]))));
  expect(await servers[0].vault.metadata(ORIGIN)).toEqual(new Map(entries));
});

test('merges take neighbours, never a large or damaged segment, and never more than the limit', () => {
  const plan = (sizes, rules = {}) => {
    const segments = sizes.map((sizeBytes, name) => ({ name, sizeBytes, flushes: 1, deletes: [] }));
    return planMerges(segments, { maxBytes: 100, isCold: false, skipped: new Set(), ...rules }).map((group) =>
      group.map(({ name }) => name),
    );
  };
  expect(plan([1, 1, 1, 1, 1])).toEqual([]);
  expect(plan([60, 1, 1, 1, 1, 1, 1])).toEqual([[1, 2, 3, 4, 5, 6]]);
  expect(plan([40, 40, 40, 1])).toEqual([[0, 1]]);
  expect(plan([1, 1, 1, 1, 1], { isCold: true, skipped: new Set([2]) })).toEqual([
    [0, 1],
    [3, 4],
  ]);
});
