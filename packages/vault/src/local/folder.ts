// A vault's folder:
//
//   vault.json   the manifest
//   lock         held by the one process that writes
//   names        the names that origins were derived from
//   clock        the time that retention trusts
//   metadata/    the type, help and unit of metrics
//   series/      the dicts
//   points/      the points, which version 1 kept in shards/
//   expired/     the dicts of series that have expired
//   quarantine/  damaged files, and notes of what they lost
//   inbox/       batches that other processes hand to the owner
//   spool/       the spools of file: clients
import { join } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { describeValue, rangeError } from '@marquise/types/internal';
import { type Disk, ensureDirectory, type FileLock } from '@marquise/wal';
import type { Keep } from '../store.js';
import { lostManifest, type Manifest, readManifest, VERSION, writeManifest } from './manifest.js';

export const SERIES = 'series';
export const POINTS = 'points';
export const OLD_SHARDS = 'shards';
export const EXPIRED = 'expired';
export const INBOX = 'inbox';
const LOCK = 'lock';
const SPOOL = 'spool';

interface FolderOptions {
  readonly keep?: Keep;
  readonly create?: boolean;
}

export interface Folder extends Manifest {
  readonly lock?: FileLock;
}

/** Checks that a folder holds a vault, without touching it. */
export function inspectFolder(disk: Disk, directory: string, options: FolderOptions): Folder {
  const manifest = findManifest(disk, directory, options);
  if (manifest) return manifest;
  const problem = disk.stat(directory) ? 'holds no vault' : 'does not exist';
  throw new MarquiseError(
    'NO_VAULT',
    `${directory} ${problem}. Check the path: a vault is created by its first write.`,
  );
}

/** Becomes the folder's one writer, and creates the vault if there is none. */
export async function claimFolder(disk: Disk, directory: string, options: FolderOptions): Promise<Folder> {
  // The lock is a file too, and a folder that we refuse must stay untouched.
  (options.create === false ? inspectFolder : findManifest)(disk, directory, options);
  disk.makeDirectory(directory);
  const lock = disk.tryLock(join(directory, LOCK));
  if (!lock) {
    throw new MarquiseError(
      'VAULT_LOCKED',
      `The vault in ${directory} is in use: another process, or another part of this one, owns it. Stop that one, or choose another folder.`,
    );
  }
  try {
    const found = findManifest(disk, directory, options);
    const manifest = found ?? { version: VERSION, keep: options.keep ?? 'last' };
    await ensureDirectory(disk, directory);
    // An earlier owner may have died before its manifest's name was on disk.
    await (found ? disk.syncDirectory(directory) : writeManifest(disk, directory, manifest));
    return { ...manifest, lock };
  } catch (error) {
    lock.release();
    throw error;
  }
}

/** Whether a folder is there and holds only what comes before a vault's first write. */
export function isUnwritten(disk: Disk, directory: string): boolean {
  const isEarly = (name: string): boolean => [LOCK, SPOOL, INBOX].includes(name) || name.endsWith('.tmp');
  return disk.stat(directory)?.isDirectory === true && disk.list(directory).every(isEarly);
}

function findManifest(disk: Disk, directory: string, { keep }: FolderOptions): Manifest | undefined {
  if (keep !== undefined && keep !== 'first' && keep !== 'last') {
    throw rangeError('BAD_OPTION', `keep must be "first" or "last", not ${describeValue(keep)}.`);
  }
  if (disk.stat(directory)?.isDirectory === false) {
    throw new MarquiseError('NO_VAULT', `${directory} is a file, and a vault is a folder. Choose another path.`);
  }
  // Data comes after the manifest, so looking in this order is safe beside an owner that is just starting.
  const has = (name: string): boolean => disk.stat(join(directory, name)) !== undefined;
  const hasData = [SERIES, POINTS, OLD_SHARDS].some(has);
  const manifest = readManifest(disk, directory);
  if (!manifest && hasData)
    throw lostManifest(disk, directory, 'is missing, though the folder has data, which may be an unfinished copy');
  // An owner removes the points of the version that the manifest does not name, so they must not be the only ones.
  const [own, other] = manifest?.version === 1 ? [OLD_SHARDS, POINTS] : [POINTS, OLD_SHARDS];
  if (has(other) && !has(own) && readManifest(disk, directory)?.version === manifest?.version) {
    throw lostManifest(disk, directory, `names a version that has no ${other} folder`);
  }
  if (manifest && keep !== undefined && keep !== manifest.keep) {
    throw new MarquiseError(
      'KEEP_MISMATCH',
      `The vault in ${directory} was created to keep the ${manifest.keep} write of a point, which cannot change. Leave out "keep", or use a new folder.`,
    );
  }
  return manifest;
}
