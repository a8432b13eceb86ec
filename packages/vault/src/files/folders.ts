// Chores on folders that their owner may be changing meanwhile.
import { join } from 'node:path';
import { codeOf } from '@marquise/types/internal';
import { type Disk, type DiskFile, ensureDirectory } from '@marquise/wal';

export const TEMPORARY = '.tmp';
const COPY_BYTES = 1024 * 1024;

export function listIfPresent(disk: Disk, directory: string): string[] {
  try {
    return disk.list(directory);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}

/** A listing beside a rename and a removal could miss both the old file and the new, so two must agree. */
export function listSteadily(disk: Disk, directory: string): string[] {
  for (let names = listIfPresent(disk, directory); ; ) {
    const again = listIfPresent(disk, directory);
    if (again.join() === names.join()) return names;
    names = again;
  }
}

/** Runs a read of a folder again for as long as a file vanishes from under it. */
export async function untilSteady<T>(disk: Disk, directory: string, read: (names: string[]) => Promise<T>): Promise<T> {
  for (;;) {
    const names = listSteadily(disk, directory);
    try {
      return await read(names);
    } catch (error) {
      if (codeOf(error) !== 'ENOENT' || listIfPresent(disk, directory).join() === names.join()) throw error;
    }
  }
}

/** Copies a folder's files as they are at one instant, durably. A missing folder is not copied. */
export async function copyFolder(disk: Disk, from: string, to: string): Promise<void> {
  const opened = await untilSteady(disk, from, async (names) => {
    const files = new Map<string, DiskFile>();
    try {
      for (const name of names) {
        const isCopied = !name.endsWith(TEMPORARY) && !disk.stat(join(from, name))?.isDirectory;
        if (isCopied) files.set(name, disk.open(join(from, name), 'read'));
      }
      return files;
    } catch (error) {
      for (const file of files.values()) file.close();
      throw error;
    }
  });
  if (opened.size === 0) return;
  try {
    await ensureDirectory(disk, to);
    for (const [name, file] of opened) await copyFile(disk, file, join(to, name));
    await disk.syncDirectory(to);
  } finally {
    for (const file of opened.values()) file.close();
  }
}

export async function copyFile(disk: Disk, source: DiskFile, path: string): Promise<void> {
  const target = disk.open(path, 'create');
  try {
    const sizeBytes = source.size();
    const buffer = new Uint8Array(Math.min(sizeBytes, COPY_BYTES));
    for (let at = 0; at < sizeBytes; at += buffer.length) {
      const part = buffer.subarray(0, sizeBytes - at);
      await target.write(part.subarray(0, await source.read(part, at)), at);
    }
    await target.sync();
  } finally {
    target.close();
  }
}

/** Of the files directly in a folder. */
export function sizeOfFolder(disk: Disk, directory: string): number {
  const statuses = listIfPresent(disk, directory).map((name) => disk.stat(join(directory, name)));
  return statuses.reduce((sum, status) => sum + (status && !status.isDirectory ? status.sizeBytes : 0), 0);
}
