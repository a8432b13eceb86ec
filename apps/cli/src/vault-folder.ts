import { codeOf } from '@marquise/types/internal';
import type { LocalStore, Vault } from '@marquise/vault';
import { UsageError } from './errors.js';
import { logger } from './output.js';
import { poolOf } from './store.js';

/** Runs a job on an existing vault. Reading works beside its owner; changing needs it stopped. */
export async function withVault(
  folder: string,
  access: 'read' | 'change',
  job: (vault: Vault<LocalStore>) => Promise<void>,
): Promise<void> {
  if (poolOf(folder) !== undefined) {
    throw new UsageError(
      'This command works on a folder. A vault on Ceph is only ever appended to, and "marquise migrate" copies it to one.',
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
