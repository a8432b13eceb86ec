// vault.json marks a folder as a vault, and holds what is fixed at its creation:
//
//   { "version": 1, "keep": "last" }
import { join } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { type Disk, NewerFormatError, readFile, writeFileAtomically } from '@marquise/wal';
import type { Keep } from '../store.js';

const VERSION = 1;

export interface Manifest {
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
  if (fields?.version === VERSION && (fields.keep === 'first' || fields.keep === 'last')) return { keep: fields.keep };
  throw lostManifest(directory, 'is damaged');
}

export function writeManifest(disk: Disk, directory: string, { keep }: Manifest): Promise<void> {
  return writeFileAtomically(
    disk,
    manifestPath(directory),
    Buffer.from(`${JSON.stringify({ version: VERSION, keep })}\n`),
  );
}

export function lostManifest(directory: string, problem: string): MarquiseError {
  return new MarquiseError(
    'DAMAGED_MANIFEST',
    `${manifestPath(directory)} ${problem}. Restore it from a backup, or write {"version":${VERSION},"keep":"last"} into it ` +
      '("first" if the vault was made that way).',
  );
}
