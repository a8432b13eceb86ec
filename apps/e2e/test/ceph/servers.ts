// The commands, and servers that lose an OSD and each other.
import { join } from 'node:path';
import { Marquise } from '@marquise/client';
import { Address, makeOrigin, originFor, servicePorts } from '@marquise/types';
import { LocalStore, Vault } from '@marquise/vault';
import { expect, test } from 'vitest';
import { clientOf } from '../support/in-process.js';
import { collect, jsonLines, marquise, serverPort, tempFolder } from '../support/index.js';
import { body, ORIGIN, pairs, range, read, TEXTS, WORDS } from './cluster.js';
import { loadOnSegments } from './segments.js';

const NOW = 1_790_000_000_000_000_000n;
const PATIENT = { timeout: 300_000 };

export function serverTests(pool) {
  test('what one server acknowledged, another gives to the CLI, to queries and to the page', async () => {
    await pool.empty();
    const [first, second] = await Promise.all([pool.serve(), pool.serve({ flags: ['--ceph-user', 'client.other'] })]);
    expect(first.output.stdout).toContain(`data in rados:${pool.name}`);
    const get = async (path) => (await fetch(second.httpUrl + path)).text();
    expect(await get('/api/origins')).not.toContain('SHOP');

    const lines = 'cpu,host=a value=1 1000000000\ncpu,host=a value=3 2000000000\nlog,host=b value="up" 5';
    expect((await fetch(`${first.httpUrl}/write?db=SHOP`, { method: 'POST', body: lines })).status).toBe(204);
    expect(await get('/api/origins')).toContain('SHOP');
    expect(await get('/')).toContain('<html');
    const overHttp = clientOf(second.httpUrl, { origin: 'SHOP' });
    expect((await overHttp.list({ host: 'b' }))[0]).toEqual({ tags: { host: 'b', metric: 'log' }, kinds: ['text'] });
    expect(await collect(overHttp.read({ metric: 'cpu' }, { agg: 'mean' }))).toMatchObject([{ value: 2 }]);
    expect(await collect(overHttp.read({ metric: 'cpu' }, { descending: true, limit: 1 }))).toMatchObject([
      { value: 3 },
    ]);
    const { stdout } = await marquise(['read', '--url', second.url, '--origin', 'SHOP', '--format', 'jsonl']);
    expect(jsonLines(stdout).map(({ value }) => value)).toEqual([1, 3, 'up']);

    expect(await first.kill('SIGTERM')).toMatchObject({ status: 0 });
  });
}

export function migrationTests(pool) {
  test('migrate copies a folder into a pool and back, in objects of the right size', async () => {
    const [from, back] = [join(tempFolder(), 'from'), join(tempFolder(), 'back')];
    const hosts = range(0, 10).map((host) => `host${host}`);
    await Marquise.open(`file:${from}`, { origin: 'SHOP' }, async (client) => {
      for (const host of hosts) for (const step of range(0, 3000)) client.tell(step, NOW + BigInt(step), { host });
      client.tell('deployed', NOW, { 'odd:key': 'a,b' });
      client.tell({ metric: 'logins' });
      await client.flush({ timeoutMs: 120_000 });
    });
    const bare = { origin: makeOrigin('BARE') };
    const local = await LocalStore.open(from);
    await local.write(bare.origin, Buffer.concat([body(WORDS, [1, 2]), body(TEXTS, [3])]));
    await local.write(originFor('my_shop'), new Uint8Array());
    await local.recordName('my_shop');
    await local.close();

    const url = `rados:${(await pool.empty()).name}`;
    const there = await marquise([
      'migrate',
      from,
      url,
      ...pool.flags,
      ...(pool.layout === 'vaultaire' ? ['--ceph-buckets', '1', '--ceph-rollover', '64KiB'] : []),
    ]);
    expect(there).toMatchObject({
      status: 0,
      stdout: '',
      stderr: expect.stringContaining('12 series and 30,002 points'),
    });
    // Series by series, rollover alone would leave nine tenths of them in the first epoch.
    for (const name of (await pool.names()).filter((name) => /^02_SHOP_\d+_\d+_simple$|^m2\.SHOP\.\d/.test(name))) {
      expect((await pool.get(name)).length).toBeLessThan(3 * 65_536);
    }

    for (let run = 0; run < 2; run++)
      expect(await marquise(['migrate', url, back, ...pool.flags])).toMatchObject({ status: 0 });
    const dump = async (folder) =>
      (await marquise(['read', '--url', `file:${folder}`, '--origin', 'SHOP', '--format', 'jsonl'])).stdout;
    const original = await dump(from);
    expect(jsonLines(original)).toHaveLength(30_002);
    expect((await dump(back)) === original).toBe(true);
    const copy = await LocalStore.open(back, { readOnly: true });
    expect([await read(copy, WORDS, bare), await read(copy, TEXTS, bare)]).toEqual([pairs([1, 2]), pairs([3])]);
    expect([...(await copy.names()).values()]).toEqual(['my_shop']);
    await copy.close();

    const immutable = tempFolder();
    await (await Vault.open(immutable, { keep: 'first' })).close();
    const refused = await marquise(['migrate', url, immutable, ...pool.flags]);
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining('keeps the last write') });
    const unknown = await marquise(['migrate', url, back, ...pool.flags, '--origins', 'NONE']);
    expect(unknown).toMatchObject({ status: 1, stderr: expect.stringMatching(/It has .*BARE, .*SHOP/) });
  });
}

/** These kill OSDs, so they come last. */
export function failureTests(pool, ofSegments, cluster) {
  // Only one OSD can be spared, so both layouts lose it in one test.
  test('servers of either layout lose an OSD and one of themselves, the compacting one too, and keep every point', async () => {
    await pool.empty();
    const flags = ['--ceph-buckets', '5', '--ceph-rollover', '2KiB'];
    const doomed = await pool.serve({ flags });
    const port = await serverPort();
    const [url, httpUrl] = [`tcp://127.0.0.1:${port}`, `http://127.0.0.1:${servicePorts(port).http}`];
    const writers = [`${doomed.url},${url}`, [doomed.httpUrl, httpUrl], url].map((servers) => ({
      client: clientOf(servers, { origin: 'SHOP' }).on('retry', () => {}),
      told: [],
    }));
    // Two settle on the doomed server, while it is the only one.
    await Promise.all(writers.slice(0, 2).map(({ client }) => client.connect({ timeoutMs: 300_000 })));
    const survivor = await pool.serve({ port, flags });
    const rounds = writers.map(() => 0);
    let clock = NOW;
    let isLoaded = true;
    const load = async ({ client, told }, writer) => {
      for (; isLoaded; rounds[writer]++) {
        for (const step of range(0, 60)) {
          // New series keep coming, so that tags are being written when the server dies.
          const tags = { writer: String(writer), series: String(step % 10 === 0 ? rounds[writer] : step % 10) };
          const value = step % 3 === 0 ? `text ${told.length}`.padEnd(60, '.') : told.length;
          client.tell(value, ++clock, tags);
          told.push(`${clock} ${tags.series} ${value}`);
        }
        await client.flush({ timeoutMs: 300_000 });
      }
    };
    const loads = Promise.all(writers.map(load));
    const epochs = () => Promise.all(['simple', 'extended'].map((kind) => pool.epochs('SHOP', kind).catch(() => 0)));
    /** Waits until every writer has gone on, and both kinds have rolled over twice. */
    const progress = async () => {
      const before = [...rounds, ...(await epochs())];
      const leastGain = async () =>
        Math.min(...[...rounds, ...(await epochs())].map((count, at) => count - before[at]));
      await Promise.race([loads, expect.poll(leastGain, { ...PATIENT, interval: 200 }).toBeGreaterThan(2)]);
    };

    const segments = await loadOnSegments(ofSegments);
    try {
      await progress();
      for (const { httpUrl } of [doomed, survivor]) {
        expect(await (await fetch(`${httpUrl}/metrics`)).text()).toMatch(/^marquise_points_stored_total [1-9]/m);
      }
      await cluster().killOsd(0);
      await progress();
      await doomed.kill('SIGKILL');
      await progress();
      isLoaded = false;
      await segments.killFlusher();
      await segments.nextFlush();
    } finally {
      isLoaded = false;
      segments.stop();
    }
    await Promise.all([loads, segments.check()]);

    const reader = clientOf(survivor.url, { origin: 'SHOP', sendTimeoutMs: 300_000 });
    for (const [writer, { client, told }] of writers.entries()) {
      expect(client.stats()).toMatchObject({ delivered: told.length, rejected: 0, dropped: 0 });
      const points = await collect(reader.read({ writer }));
      expect(points.map(({ time, tags, value }) => `${time} ${tags.series} ${value}`).sort()).toEqual(told);
    }
  });

  test('with no OSD left, every call ends with an error, and then the store closes', async () => {
    const start = async (each) => {
      await each.empty();
      // A busy machine may need more than one try, with so short a timeout.
      let store;
      const write = async () => {
        store ??= await each.open({ timeoutMs: 3000 });
        await store.write(ORIGIN, body(WORDS, [1]));
        return true;
      };
      await expect.poll(write, PATIENT).toBe(true);
      return store;
    };
    const stores = [await start(pool), await start(ofSegments)];
    await Promise.all([0, 1, 2].map((id) => cluster().killOsd(id)));

    // More than librados takes without blocking, and far more than libuv has threads.
    const calls = stores
      .flatMap((store) => [
        ...range(0, 1500).map((index) => read(store, Address.of(BigInt(index)))),
        store.write(ORIGIN, body(WORDS, [2])),
        collect(store.sources(ORIGIN, {})),
        store.origins(),
        store.scanOrigins(),
      ])
      .map((call) => call.catch(({ code }) => code));
    expect(new Set(await Promise.all(calls))).toEqual(new Set(['ETIMEDOUT']));
    await Promise.all(stores.map((store) => store.close()));
  });
}
