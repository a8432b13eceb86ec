// Pools that earlier releases wrote must open in place, whole, for good.
import { readdirSync, readFileSync } from 'node:fs';
import { Batch, originFor } from '@marquise/types';
import { Vault } from '@marquise/vault';
import { expect, test } from 'vitest';
import { EXPIRED, METADATA, ORIGIN, POINTS, VARIED, VARIED_ORIGIN } from '../release/stored-points.js';
import { clientOf } from '../support/in-process.js';
import { collect, marquise } from '../support/index.js';

const FIXTURES = new URL('../release/fixtures/', import.meta.url);

export function releasedPoolTests(pool, other) {
  const readAll = async ({ httpUrl }, origin = ORIGIN) => collect(clientOf(httpUrl, { origin }).read());

  test.each(readdirSync(FIXTURES))(
    'a pool of %s is read, takes a write, and moves to the other layout',
    async (release) => {
      await pool.empty();
      const objects = JSON.parse(readFileSync(new URL(`${release}/ceph-pool.json`, FIXTURES), 'utf8'));
      await Promise.all(Object.entries(objects).map(([name, bytes]) => pool.put(name, Buffer.from(bytes, 'base64'))));
      const [layout, otherLayout] = release === '0.1.0' ? ['vaultaire', 'segments'] : ['segments', 'vaultaire'];
      const server = await pool.serve();
      expect(await readAll(server)).toEqual(POINTS);

      const vault = await Vault.on(await pool.open());
      expect(vault.store.layout).toBe(layout);
      const changed = [{ ...POINTS[0], value: 42 }, ...POINTS.slice(1)];
      await vault.writeBatch(Batch.of(ORIGIN, changed.slice(0, 1)));
      expect(await readAll(server)).toEqual(changed);
      expect(JSON.parse(await pool.get('marquise')).version).toBe(layout === 'vaultaire' ? 1 : 2);

      if (layout === 'segments') {
        const origin = originFor(VARIED_ORIGIN);
        expect(await readAll(server, VARIED_ORIGIN)).toEqual(VARIED);
        expect([await collect(vault.store.verify()), await vault.metadata(origin)]).toEqual([[], METADATA]);
        expect(await vault.tagValues(origin, 'metric')).not.toContain('expired');
        await vault.write(origin, Batch.of(origin, EXPIRED).body);
        expect(await vault.tagValues(origin, 'metric')).toContain('expired');
      }

      await other.empty();
      const flags = [
        ...pool.flags,
        '--origins',
        ORIGIN,
        ...(otherLayout === 'vaultaire' ? ['--ceph-layout', otherLayout] : []),
      ];
      expect(await marquise(['migrate', `rados:${pool.name}`, `rados:${other.name}`, ...flags])).toMatchObject({
        status: 0,
      });
      expect((await other.open({ readOnly: true })).layout).toBe(otherLayout);
      expect(await readAll(await other.serve())).toEqual(changed);
    },
  );
}
