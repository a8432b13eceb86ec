import type { RadosStore } from '@marquise/store-rados';
import { codeOf } from '@marquise/types/internal';
import type { LocalStore, Vault } from '@marquise/vault';
import { UsageError } from './errors.js';
import { logger } from './output.js';
import { folderOf, openPool, poolOf, type StoreFlags } from './store.js';

/** Runs a job on the existing vault that the flags choose. Servers of a pool may keep running, whatever the job. */
export async function withStoredVault(
  flags: StoreFlags,
  access: 'read' | 'change',
  job: (vault: Vault<LocalStore> | Vault<RadosStore>) => Promise<void>,
): Promise<void> {
  const { data, store: pool = '' } = flags;
  const folder = folderOf(flags);
  if (folder !== undefined) return withVault(folder, access, job);
  if (data !== undefined) throw new UsageError('Give either --data or --store, not both.');
  const { Vault } = await import('@marquise/vault');
  // Opening an empty pool to change it would make a vault there.
  const reader = await openPool(pool, flags, { readOnly: true });
  let store = reader;
  try {
    if ((await reader.origins()).length === 0) throw new Error(`The pool ${pool} holds no data. Check its name.`);
    if (access === 'change') store = await openPool(pool, flags, {});
    await job(await Vault.on(store, { logger }));
  } finally {
    await Promise.all([reader.close(), store.close()]);
  }
}

/** Runs a job on an existing vault in a folder. Reading works beside its owner; changing needs it stopped. */
export async function withVault(
  folder: string,
  access: 'read' | 'change',
  job: (vault: Vault<LocalStore>) => Promise<void>,
): Promise<void> {
  if (poolOf(folder) !== undefined) {
    throw new UsageError(
      'This command works on a folder. Use "marquise migrate" to copy a vault between a Ceph pool and a folder.',
    );
  }
  const { Vault } = await import('@marquise/vault');
  const vault = await Vault.open(folder, { create: false, readOnly: access === 'read', logger }).catch((cause) => {
    if (codeOf(cause) !== 'VAULT_LOCKED') throw cause;
    throw new Error(`The vault in ${folder} is in use. Stop the server or program that has it open, then try again.`, {
      cause,
    });
  });
  try {
    await job(vault);
  } finally {
    await vault.close();
  }
}
