import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { type Disk, nodeDisk } from '@marquise/wal';
import { compareTsmFileIds, parseTsmFileName, type TsmFileId, tombstonePathOf } from '../format/file-name.js';

/** The files of one shard, as found. */
export interface Shard {
  /** What messages call it: its folder, or its only file or archive. */
  readonly path: string;
  /** Undefined if nothing says which database it is of. */
  readonly name: ShardName | undefined;
  /** Where it belongs in a copy of the input, as a relative path. */
  readonly place: string;
  readonly files: InputFile[];
  /** Oldest first. */
  readonly segments: string[];
  /** Tars to unpack over each other, oldest first. */
  readonly archives: string[];
}

export interface ShardName {
  /** The server's or the backup's folder. Databases of one name from two sources are kept apart. */
  readonly source: string;
  readonly database: string;
  readonly policy: string;
  readonly id: number;
}

export interface InputFile {
  readonly path: string;
  /** What messages call it. */
  readonly label: string;
  /** Whether it had a tombstone file when it was found. */
  readonly hasTombstones: boolean;
}

/** The TSM files among the names in a folder, from the lowest precedence to the highest. */
export function tsmFilesAmong(names: readonly string[], directory: string, archive?: string): InputFile[] {
  const present = new Set(names);
  const byPrecedence = (a: string, b: string): number =>
    compareTsmFileIds(idOf(a) ?? UNNUMBERED, idOf(b) ?? UNNUMBERED) || b.length - a.length;
  // macOS leaves a `._NAME` beside each file that it copies to a foreign disk.
  return names
    .filter((name) => /^[^.].*\.tsm(\.bad)?$/.test(name))
    .sort(byPrecedence)
    .map((name) => ({
      path: join(directory, name),
      label: archive ? `${archive}(${name})` : join(directory, name),
      hasTombstones: present.has(tombstonePathOf(name)),
    }));
}

const UNNUMBERED: TsmFileId = { generation: 0, sequence: 0 };

/** The generation and sequence of a TSM file, whether it was set aside or not. */
export function idOf(path: string): TsmFileId | undefined {
  return parseTsmFileName(basename(path).replace(/\.bad$/, ''));
}

export function sizeOfShard(disk: Disk, { files, segments, archives }: Shard): number {
  const paths = [...files.map(({ path }) => path), ...segments, ...archives];
  return paths.reduce((sum, path) => sum + sizeOfFile(disk, path), 0);
}

/** 0 for a file that cannot be seen. Reading it will tell why. */
export function sizeOfFile(disk: Disk, path: string): number {
  try {
    return disk.stat(path)?.sizeBytes ?? 0;
  } catch {
    return 0;
  }
}

/** Whether a path is the folder itself, or somewhere below it. */
export function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] !== '..' && !isAbsolute(route);
}

/** An absolute path with the links resolved in as much of it as exists. Only the real disk has links. */
export function realPath(disk: Disk, path: string): string {
  const absolute = resolve(path);
  if (disk !== nodeDisk || dirname(absolute) === absolute) return absolute;
  try {
    return realpathSync(absolute);
  } catch {
    return join(realPath(disk, dirname(absolute)), basename(absolute));
  }
}
