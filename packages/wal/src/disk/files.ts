// Whole-file and directory chores, over any Disk.
import { dirname, resolve } from 'node:path';
import { codeOf } from '@marquise/types/internal';
import type { Disk, DiskFile } from './disk.js';

/** A temporary file this much older than a finished one has lost its writer. */
const ABANDONED_AFTER_MS = 10 * 60_000;

/** Undefined if the file is missing. */
export function openIfPresent(disk: Disk, path: string, mode: 'read' | 'update'): DiskFile | undefined {
  try {
    return disk.open(path, mode);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** Undefined if the name is taken. */
export function createIfAbsent(disk: Disk, path: string): DiskFile | undefined {
  try {
    return disk.open(path, 'create');
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return undefined;
    throw error;
  }
}

/** Runs a tidying step whose failure must not hide the outcome that matters. Says whether it worked. */
export function attempt(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}

/** All of a file, or undefined if it is missing. */
export function readFile(disk: Disk, path: string): Uint8Array | undefined {
  const file = openIfPresent(disk, path, 'read');
  if (!file) return undefined;
  try {
    const bytes = new Uint8Array(file.size());
    return bytes.subarray(0, file.readSync(bytes, 0));
  } finally {
    file.close();
  }
}

/**
 * Replaces a file durably: after any crash it holds all of the old bytes or all of the new.
 * Writers that overlap do not mix, and the last to finish wins. A crash can leave `PATH.N.tmp` behind,
 * which a later call removes.
 */
export async function writeFileAtomically(disk: Disk, path: string, bytes: Uint8Array): Promise<void> {
  const taken: string[] = [];
  const temporaryPath = (): string => `${path}.${taken.length}.tmp`;
  let file = createIfAbsent(disk, temporaryPath());
  while (!file) {
    taken.push(temporaryPath());
    file = createIfAbsent(disk, temporaryPath());
  }
  try {
    try {
      await file.write(bytes, 0);
      await file.sync();
    } finally {
      file.close();
    }
    disk.rename(temporaryPath(), path);
  } catch (error) {
    attempt(() => disk.removeSync(temporaryPath()));
    throw error;
  }
  for (const other of taken) attempt(() => removeIfAbandoned(disk, other, path));
  await disk.syncDirectory(dirname(path));
}

function removeIfAbandoned(disk: Disk, temporaryPath: string, finishedPath: string): void {
  const temporary = disk.stat(temporaryPath);
  const finished = disk.stat(finishedPath);
  if (temporary && finished && finished.modifiedMs - temporary.modifiedMs > ABANDONED_AFTER_MS) {
    disk.removeSync(temporaryPath);
  }
}

/** Makes a directory and its parents, so that they survive a power cut. */
export async function ensureDirectory(disk: Disk, path: string): Promise<void> {
  disk.makeDirectory(path);
  await syncAncestors(disk, path);
}

/** Syncs them all, since nothing shows which of them a process made just before it died. */
export async function syncAncestors(disk: Disk, path: string): Promise<void> {
  for (let child = resolve(path); dirname(child) !== child; child = dirname(child)) {
    try {
      await disk.syncDirectory(dirname(child));
    } catch (error) {
      if (!isForbidden(error)) throw error;
    }
  }
}

/** What we may not touch, we did not write, so it needs no sync from us. */
export function isForbidden(error: unknown): boolean {
  return ['EACCES', 'EPERM', 'EROFS', 'ERR_ACCESS_DENIED'].includes(codeOf(error) ?? '');
}
