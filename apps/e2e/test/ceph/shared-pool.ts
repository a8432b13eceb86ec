// Several stores on one pool, and what goes wrong with pools.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Address, makeOrigin, makeSourceDict, Source } from '@marquise/types';
import { Vault } from '@marquise/vault';
import { expect, test } from 'vitest';
import { collect, startProgram, tempFolder } from '../support/index.js';
import { body, MAX_OBJECT_BYTES, ORIGIN, pairs, range, read, TEXTS, TestPool, WORDS, words } from './cluster.js';

const BUCKET = `02_SHOP_${'2'.padStart(20, '0')}_${'0'.repeat(20)}`;

export function sharedPoolTests(pool, cluster) {
  test('stores that change one dict at once lose no key, and each sees what the others did', async () => {
    await pool.empty();
    const vaults = await Promise.all(range(0, 3).map(async () => Vault.on(await pool.open())));
    const addKeys = async (vault, index) => {
      for (const key of range(0, 10))
        await vault.updateSource(ORIGIN, WORDS, makeSourceDict({ [`${index}.${key}`]: '' }));
    };
    await Promise.all(vaults.map(addKeys));
    for (const vault of vaults) expect((await collect(vault.sources(ORIGIN)))[0].dict.size).toBe(30);

    const { address, dict } = Source.of({ host: 'a' }, 'int');
    await vaults[0].updateSource(ORIGIN, address, dict);
    await vaults[1].removeSource(ORIGIN, address, makeSourceDict({ host: '' }));
    await vaults[0].updateSource(ORIGIN, address, dict);
    expect(await vaults[2].tagValues(ORIGIN, 'host')).toEqual(['a']);
  });

  test('the limit on series counts those of other servers', async () => {
    const first = await Vault.on(await (await pool.empty()).open());
    await first.generateAddress(ORIGIN);
    const second = await Vault.on(await pool.open(), { limits: { seriesPerOrigin: 3 } });
    const outcomes = await Promise.allSettled(range(0, 4).map(() => second.generateAddress(ORIGIN)));
    expect(outcomes.filter(({ reason }) => reason?.limit === 'seriesPerOrigin')).toHaveLength(2);
    expect(await collect(first.sources(ORIGIN))).toHaveLength(3);
  });

  test('a pool that is deleted under a store is an error, and never "no data"', async () => {
    const doomed = await new TestPool(cluster, 'doomed', pool.layout).ready();
    const store = await doomed.open();
    await cluster().run('ceph', 'osd', 'pool', 'delete', 'doomed', 'doomed', '--yes-i-really-really-mean-it');
    const outcome = () => read(store, WORDS, { origin: makeOrigin('ANY') }).catch(({ code }) => code);
    await expect.poll(outcome, { timeout: 120_000 }).toBe('NO_POOL');
    await expect(collect(store.sources(ORIGIN, {}))).rejects.toMatchObject({ code: 'NO_POOL' });
    await expect(doomed.open()).rejects.toThrow('ceph osd pool create doomed');
  });

  test('a program ends by itself, and quietly, with a store that it never closed', async () => {
    const options = {
      pool: (await pool.empty()).name,
      configFile: cluster().configFile,
      timeoutMs: 120_000,
      layout: pool.layout,
    };
    const program = startProgram(`
      import { RadosStore } from '@marquise/store-rados';
      const store = await RadosStore.open(${JSON.stringify(options)});
      store.write('SHOP', new Uint8Array(24)).then(() => console.log('stored'));
    `);
    expect(await program.ended).toMatchObject({ status: 0, stdout: 'stored\n', stderr: '' });
  });
}

/** Of Vaultaire's layout alone. */
export function bucketTests(pool) {
  test('stores that race through rollovers leave every point in its own epoch', async () => {
    await pool.empty();
    const stores = await Promise.all(range(0, 3).map(() => pool.open({ rolloverBytes: 100, buckets: 1 })));
    let clock = 0;
    const writeMany = async (store, index) => {
      for (let round = 0; round < 40; round++) {
        const times = [++clock, ++clock];
        await store.write(ORIGIN, Buffer.concat([body(WORDS, times), body(TEXTS, times)]));
        const other = stores[(index + 1) % stores.length];
        for (const address of [WORDS, TEXTS]) {
          expect(await read(other, address, { from: times[0], to: times[1] })).toEqual(pairs(times));
        }
      }
    };
    await Promise.all(stores.map(writeMany));
    for (const address of [WORDS, TEXTS]) expect(await read(stores[0], address)).toEqual(pairs(range(1, clock + 1)));
    expect(stores.flatMap(({ log }) => log)).toEqual([]);

    // Our reader forgives a point in the epoch before its own, so the objects themselves are looked at.
    const wordsOf = (bytes) => range(0, bytes.length / 8).map((index) => Number(bytes.readBigUInt64LE(8 * index)));
    const startsOf = async (kind) => wordsOf(await pool.get(`02_SHOP_${kind}_days`)).filter((_, at) => at % 2 === 0);
    const starts = { [WORDS]: await startsOf('simple'), [TEXTS]: await startsOf('extended') };
    expect(Math.min(starts[WORDS].length, starts[TEXTS].length)).toBeGreaterThan(3);
    for (const name of (await pool.names()).filter((name) => name.endsWith('_simple'))) {
      const records = wordsOf(await pool.get(name));
      for (let at = 0; at < records.length; at += 3) {
        expect(starts[records[at]].findLast((start) => start < records[at + 1])).toBe(Number(name.split('_')[3]));
      }
    }
  });

  test('backfill is warned of before its object is full, and then only its own points are refused', async () => {
    await (await pool.empty()).put('02_SHOP_simple_days', words(0, 128, 10_000_000, 128));
    const store = await pool.open();
    const room = Math.floor(MAX_OBJECT_BYTES / 24);
    await store.write(ORIGIN, body(WORDS, range(0, room / 4)));
    expect(store.log).toEqual([]);
    await store.write(ORIGIN, body(WORDS, range(Math.floor(room / 4), room)));
    expect(store.log).toEqual([expect.stringMatching(`${BUCKET}_simple has .* osd_max_object_size`)]);

    const elsewhere = Address.of(4n);
    const mixed = Buffer.concat([body(WORDS, [10_000_001, room]), body(elsewhere, [1]), body(WORDS, [room + 1])]);
    await expect(store.write(ORIGIN, mixed)).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
      message: expect.stringContaining(`${BUCKET}_simple is full`),
      refused: [1, 3],
    });
    expect(await read(store, WORDS, { from: room - 1 })).toEqual(pairs([room - 1, 10_000_001]));
    expect(await read(store, elsewhere)).toEqual(pairs([1]));

    const vault = await Vault.on(store, { limits: { valueBytes: 1 } });
    const parts = [body(TEXTS, [10]), body(elsewhere, [2]), body(WORDS, [room]), body(TEXTS, [11])];
    const batch = { origin: ORIGIN, sources: [], body: Buffer.concat(parts) };
    await expect(vault.writeBatch(batch)).rejects.toMatchObject({ refused: [0, 2, 3] });
  });

  test('a point far in the future, which stops rollovers, is warned of', async () => {
    const store = await (await pool.empty()).open({ rolloverBytes: 10 });
    for (const time of [2n ** 63n, 1n]) await store.write(ORIGIN, body(WORDS, [time]));
    expect(store.log).toEqual([expect.stringContaining('has a point at 2262-04-11')]);
  });

  test('a damaged object is an error that names it, and never "no data"', async () => {
    const store = await (await pool.empty()).open();
    await store.write(ORIGIN, Buffer.concat([body(WORDS, [1]), body(TEXTS, [1])]));
    await store.changeSource(ORIGIN, WORDS, () => makeSourceDict({ a: 'b' }));
    const expectDamage = async (name, use) => {
      const damage = { code: 'DAMAGED_OBJECT', message: expect.stringContaining(name) };
      await expect(use(await pool.open())).rejects.toMatchObject(damage);
    };
    const dicts = `${BUCKET.replace('SHOP', 'SHOP_INTERNAL')}_extended`;
    await pool.put(dicts, Buffer.concat([words(1), Buffer.of(0xff)]));
    await expectDamage(dicts, (fresh) => collect(fresh.sources(ORIGIN, {})));
    await pool.put(`${BUCKET}_extended`, words(2n ** 63n));
    await expectDamage(`${BUCKET}_extended`, (fresh) => read(fresh, TEXTS));
    await pool.rados('rm', `${BUCKET}_extended`);
    await expectDamage(`${BUCKET}_extended`, (fresh) => read(fresh, TEXTS));
    await pool.put(`${BUCKET}_simple`, 'cut', 'append');
    await expectDamage(`${BUCKET}_simple`, (fresh) => read(fresh, WORDS));
    await pool.put('02_SHOP_simple_days', words(0, 0));
    await expectDamage('02_SHOP_simple_days', (fresh) => read(fresh, WORDS));
    await pool.rados('rm', '02_SHOP_simple_days');
    await expectDamage('02_SHOP_simple_days', (fresh) => read(fresh, WORDS));
    await expectDamage('02_SHOP_simple_days', (fresh) => fresh.write(ORIGIN, body(WORDS, [2])));
  });

  test('a wrong set-up is refused with its remedy', async () => {
    const configFile = join(tempFolder(), 'ceph.conf');
    await expect(pool.open({ configFile })).rejects.toThrow(/Cannot read .*ENOENT.* path of the cluster's ceph.conf/);
    await expect(pool.open({ buckets: 0 })).rejects.toMatchObject({ code: 'BAD_OPTION' });
    await expect(Vault.on(await (await pool.empty()).open(), { retentionMs: 1 })).rejects.toThrow('drops nothing');
    writeFileSync(configFile, '[global]\n');
    await expect(pool.open({ configFile })).rejects.toMatchObject({ code: 'BAD_CEPH_CONFIG' });
  });
}
