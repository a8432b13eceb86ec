// All tests that need Ceph share one cluster of three OSDs, so they are one file, which runs in order.
import { storeChecks } from '@marquise/vault/testing';
import { describe, test, vi } from 'vitest';
import { TestPool, TIMEOUT_MS, useCeph } from './ceph/cluster.js';
import { releasedPoolTests } from './ceph/released-pools.js';
import { segmentTests } from './ceph/segments.js';
import { failureTests, migrationTests, serverTests } from './ceph/servers.js';
import { bucketTests, sharedPoolTests } from './ceph/shared-pool.js';
import { vaultairePoolTests } from './ceph/vaultaire-pools.js';

vi.setConfig({ testTimeout: TIMEOUT_MS, hookTimeout: TIMEOUT_MS });
const cluster = useCeph();
const vaultaire = new TestPool(cluster, 'vaultaire', 'vaultaire');
const segments = new TestPool(cluster, 'segments');
const [first, last] = ['first', 'last'].map((name) => new TestPool(cluster, name));

const KINDS = {
  segments: {},
  "Vaultaire's layout": { layout: 'vaultaire' },
  "Vaultaire's layout and ever new epochs": { rolloverBytes: 1, buckets: 3 },
};
for (const [kind, options] of Object.entries(KINDS)) {
  describe(`the store on Ceph, with ${kind}`, () => {
    const emptied = {};
    const open = async (keep) => {
      emptied[keep] ??= { first, last }[keep].empty();
      return (await emptied[keep]).open({ keep, ...options });
    };
    for (const { name, run } of storeChecks) test(name, () => run({ open }));
  });
}
describe("Vaultaire's pools", () => {
  vaultairePoolTests(vaultaire);
  bucketTests(vaultaire);
});
for (const pool of [vaultaire, segments]) {
  describe(`a shared pool with the layout ${pool.name}`, () => {
    sharedPoolTests(pool, cluster);
    serverTests(pool);
    migrationTests(pool);
  });
}
describe('segments', () => segmentTests(segments));
describe('released pools', () => releasedPoolTests(segments, last));
describe('failures', () => failureTests(vaultaire, segments, cluster));
