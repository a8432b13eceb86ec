import { codeOf } from '@marquise/types';
import type { LocalStore, Vault } from '@marquise/vault';
import { logger } from './output.js';

/** Runs a job on an existing vault. Reading works beside its owner; changing needs it stopped. */
export async function withVault(
  folder: string,
  access: 'read' | 'change',
  job: (vault: Vault<LocalStore>) => Promise<void>,
): Promise<void> {
  const { Vault } = await import('@marquise/vault');
  const vault = await Vault.open(folder, { create: false, readOnly: access === 'read', logger }).catch((cause) => {
    if (codeOf(cause) !== 'VAULT_LOCKED') throw cause;
    throw new Error(`The vault in ${folder} is in use. Stop the server or program that owns it, then try again.`, {
      cause,
    });
  });
  try {
    await job(vault);
  } finally {
    await vault.close();
  }
}
