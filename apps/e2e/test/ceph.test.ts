// All tests that need Ceph share one cluster of three OSDs, so they are one file, which runs in order.
import { storeChecks } from '@marquise/vault/testing';
import { describe, test, vi } from 'vitest';
import { TestPool, TIMEOUT_MS, useCeph } from './ceph/cluster.js';
import { commandTests, failureTests } from './ceph/servers.js';
import { sharedPoolTests } from './ceph/shared-pool.js';
import { vaultairePoolTests } from './ceph/vaultaire-pools.js';

vi.setConfig({ testTimeout: TIMEOUT_MS, hookTimeout: TIMEOUT_MS });
const cluster = useCeph();
const scratch = new TestPool(cluster, 'scratch');
const byKeep = { first: new TestPool(cluster, 'first'), last: new TestPool(cluster, 'last') };

for (const [layout, options] of Object.entries({ usual: {}, 'ever new': { rolloverBytes: 1, buckets: 3 } })) {
  describe(`the store on Ceph, with ${layout} epochs`, () => {
    const open = async (keep) => (await byKeep[keep].ready()).open({ keep, ...options });
    for (const { name, run } of storeChecks) test(name, () => run({ open }));
  });
}
describe("Vaultaire's pools", () => vaultairePoolTests(scratch));
describe('a shared pool', () => sharedPoolTests(scratch, cluster));
describe('commands', () => commandTests(scratch));
describe('failures', () => failureTests(scratch, cluster));
