// What a busy, large or full pool does to the store.
import { Source } from '@marquise/types';
import { expect } from 'vitest';
import {
  body,
  collect,
  headOf,
  NOW,
  ORIGIN,
  objectsOf,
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

const named = (name) => Source.of({ name }, 'uint');
const missingIn = (pool) => objectsOf(headOf(pool)).filter((name) => !pool.objects.has(name));

/** Has the first such change to the head sent again after a while. Resolves once it has taken effect the first time. */
function resendOnce(link, wanted, afterMs) {
  return new Promise((resolve) => {
    link.resendMsOf = ({ verb, name }) => {
      if (verb !== wanted || name !== 'm2.SHOP.head') return undefined;
      link.resendMsOf = () => undefined;
      resolve();
      return afterMs;
    };
  });
}

/** Runs `work` while a server writes, flushes and merges all the time. Resolves with the points that it wrote. */
async function underLoad(pool, sleep, work) {
  const server = await startServer(pool, { tuning: { flushEntries: 2, graceMs: 100 } });
  let count = 0;
  let isDone = false;
  const load = async () => {
    for (; !isDone && count < 1000; await sleep(100)) {
      const points = body(WORDS, [[NOW + BigInt(count), count++]]);
      await server.vault.writeBatch({ origin: ORIGIN, sources: [named(count)], body: points });
    }
    expect(isDone, 'it ended before the load did').toBe(true);
  };
  const run = async () => {
    await sleep(3000);
    await work();
    isDone = true;
  };
  await Promise.all([load(), run()]);
  return ramp(count);
}

simulated('a flush that is made and then refused keeps its objects', async (pool, sleep) => {
  const { store, link } = await startServer(pool, { tuning: { flushEntries: 2, graceMs: 0 } });
  await store.write(ORIGIN, body(WORDS, ramp(1)));
  void resendOnce(link, 'swap', 100);
  await store.write(ORIGIN, body(WORDS, ramp(3)));
  await sleep(5000);
  expect([headOf(pool).segments.length, missingIn(pool)]).toEqual([1, []]);
  expect(await read(store, WORDS)).toEqual(ramp(3));
});

simulated('a tombstone that is added, applied and then refused does not return', async (pool, sleep) => {
  const tuning = { graceMs: 0, patrolMs: 1000 };
  const [first, second] = [await startServer(pool), await startServer(pool, { tuning })];
  await first.store.write(ORIGIN, body(WORDS, ramp(3)));
  await first.store.compact(false);
  void resendOnce(first.link, 'swap', 10_000);
  await first.store.deletePoints(ORIGIN, [WORDS], { from: NOW + 1n, to: NOW + 1n });
  expect(missingIn(pool)).toEqual([]);
  await sleep(5000);
  expect(await read(second.store, WORDS)).toEqual([ramp(3)[0], ramp(3)[2]]);
});

for (const isFlushed of [false, true]) {
  simulated(
    `a commit that is made${isFlushed ? ', flushed' : ''} and then refused leaves one sound entry`,
    async (pool, sleep) => {
      const [first, second] = [await startServer(pool), await startServer(pool, { tuning: { graceMs: 0 } })];
      const made = resendOnce(first.link, 'append', 5000);
      const written = first.store.write(ORIGIN, body(WORDS, ramp(3)));
      await made;
      if (isFlushed) await second.store.dropBefore(0n);
      await written;
      await sleep(1000);
      expect([headOf(pool).entries.length, missingIn(pool)]).toEqual([1, []]);
      expect(await read(second.store, WORDS)).toEqual(ramp(3));
    },
  );
}

simulated('a log that is lost between two of its entries is reported, and holds nothing up', async (pool, sleep) => {
  const [writer, flusher] = [await startServer(pool), await startServer(pool)];
  await writer.store.write(ORIGIN, body(WORDS, ramp(1)));
  const paused = pauseAt(pool, flusher.link, ({ name }) => name === 'm2.SHOP.head');
  const flushed = flusher.store.dropBefore(0n);
  await paused;
  await writer.store.write(ORIGIN, body(WORDS, ramp(2)));
  pool.objects.delete(headOf(pool).entries[0].log);
  flusher.link.pausedUntilMs = 0;
  await flushed;
  expect(headOf(pool)).toMatchObject({ manifest: { losses: [{}] }, entries: [{}] });
  const outcome = read(writer.store, WORDS).catch(({ code }) => code);
  expect(await Promise.race([outcome, sleep(10_000)])).toBe('DAMAGED_FILE');
  await writer.store.compact(true);
  expect(await collect(writer.store.verify())).toEqual([]);
});

simulated('compact ends, though busy servers flush and merge faster than it can', async (pool, sleep) => {
  const { store, link } = await startServer(pool);
  link.delayMsOf = ({ verb }) => (verb === 'put' ? 3000 : 0);
  const points = await underLoad(pool, sleep, () => store.compact(false));
  expect(await read(store, WORDS)).toEqual(points);
});

simulated('a copy and a check end, though the newest segments are replaced during every pass', async (pool, sleep) => {
  const writer = await startServer(pool);
  for (const week of upTo(3)) await writer.store.write(ORIGIN, body(4n, ramp(2, NOW - BigInt(week + 1) * WEEK)));
  await writer.store.compact(false);
  const old = headOf(pool).segments.map(({ name }) => `${name}.0`);
  const { store, link } = await startServer(pool, { readOnly: true });
  link.delayMsOf = ({ name }) => (old.includes(name) ? 1000 : 0);
  await underLoad(pool, sleep, async () => {
    expect(await collect(store.bodies(ORIGIN))).not.toEqual([]);
    expect(await collect(store.verify())).toEqual([]);
  });
});

simulated('retention makes room in a full pool', async (pool, sleep) => {
  const server = await startServer(pool, { tuning: { graceMs: 100 } });
  const { store } = server;
  const [old, young] = [named('old'), named('young')];
  await tell(server, old, ramp(3, NOW - WEEK));
  await store.compact(false);
  await tell(server, young, ramp(3));
  pool.isFull = true;
  await expect(store.dropBefore(NOW - WEEK)).rejects.toMatchObject({ code: 'EDQUOT' });
  await store.dropBefore(NOW);
  await sleep(1000);
  expect(pool.names(/points-/)).toEqual([]);
  expect([await read(store, old.address), await read(store, young.address)]).toEqual([[], ramp(3)]);
  expect(server.log).toEqual([expect.stringContaining('The pool is full')]);
});

simulated('a stop does not wait for the listing of a large pool', async (pool, sleep) => {
  const { store, log } = await startServer(pool, { tuning: { patrolMs: 10_000, epochMs: 0 } });
  for (const index of upTo(30_000)) pool.set(`other-${index}`, '');
  const listing = new Promise((resolve) => {
    pool.onCall = ({ verb }) => verb === 'list' && resolve();
  });
  await store.write(ORIGIN, body(WORDS, ramp(1)));
  await listing;
  await sleep(1500);
  expect(await Promise.race([store.close().then(() => 'closed'), sleep(5000)])).toBe('closed');
  expect(log).toEqual([]);
});

simulated(
  'a server takes up an origin that it does not use only once that is idle, and keeps none of its series',
  async (pool, sleep) => {
    const writer = await startServer(pool, { tuning: { patrolMs: 10 * 3_600_000 } });
    await tell(writer, named('one'), ramp(3));
    const other = await startServer(pool, { tuning: { patrolMs: 10_000 } });
    await sleep(8000);
    expect(headOf(pool).segments).toEqual([]);
    await sleep(20_000);
    expect(headOf(pool)).toMatchObject({ entries: [], manifest: { snapshot: { count: 1 } } });
    expect(other.store.countSources(ORIGIN)).toBe(0);
    expect(await other.vault.tagValues(ORIGIN, 'name')).toEqual(['one']);
    await sleep(20_000);
    expect(other.store.countSources(ORIGIN)).toBe(1);
  },
);
