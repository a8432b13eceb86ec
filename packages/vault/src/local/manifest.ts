// vault.json marks a folder as a vault, and holds what is fixed at its creation:
//
//   { "version": 2, "keep": "last" }
import { join } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { type Disk, NewerFormatError, readFile, writeFileAtomically } from '@marquise/wal';
import type { Keep } from '../store.js';

export const VERSION = 2;

export interface Manifest {
  readonly version: number;
  readonly keep: Keep;
}

export function manifestPath(directory: string): string {
  return join(directory, 'vault.json');
}

/** Undefined if the folder has none. */
export function readManifest(disk: Disk, directory: string): Manifest | undefined {
  const path = manifestPath(directory);
  const bytes = readFile(disk, path);
  if (!bytes) return undefined;
  let fields: { version?: unknown; keep?: unknown } | null = null;
  try {
    fields = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    // It is reported below, like any other wrong content.
  }
  if (typeof fields?.version === 'number' && fields.version > VERSION) throw new NewerFormatError(path, fields.version);
  const { version, keep } = fields ?? {};
  if ((version === 1 || version === VERSION) && (keep === 'first' || keep === 'last')) return { version, keep };
  throw lostManifest(disk, directory, 'is damaged');
}

export function writeManifest(disk: Disk, directory: string, { version, keep }: Manifest): Promise<void> {
  return writeFileAtomically(disk, manifestPath(directory), Buffer.from(`${JSON.stringify({ version, keep })}\n`));
}

export function lostManifest(disk: Disk, directory: string, problem: string): MarquiseError {
  // Only version 1 has this folder.
  const version = disk.stat(join(directory, 'shards')) ? 1 : VERSION;
  return new MarquiseError(
    'DAMAGED_MANIFEST',
    `${manifestPath(directory)} ${problem}. Restore it from a backup, or write {"version":${version},"keep":"last"} into it ` +
      '("first" if the vault was made that way).',
  );
}
