import { basename, dirname, join } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import type { Disk, DiskFile, FileStatus } from '@marquise/wal';

const DATA_FILE = /\.(tsm|tombstone|wal)$/;
/** An attempt takes well under a millisecond, and a writer changes the folder once for each fsync at most. */
const MAX_ATTEMPTS = 200;

interface Held {
  readonly file: DiskFile;
  readonly status: FileStatus;
  users: number;
}

/**
 * The data files of a shard as they were at one instant, whatever its writer does next, as a read-only Disk.
 * An open file outlives its name, TSM files never change, tombstones are replaced whole, and a log only grows.
 */
export class FolderImage implements Disk {
  readonly #held = new Map<string, Held>();
  #isReleased = false;

  /** The first directory must exist. */
  static capture(disk: Disk, directory: string, walDirectory = directory): FolderImage {
    const list = (): string[] => [
      ...dataPathsIn(disk, directory),
      ...(walDirectory !== directory && disk.stat(walDirectory) ? dataPathsIn(disk, walDirectory) : []),
    ];
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const image = new FolderImage();
      const paths = list();
      try {
        for (const path of paths) image.#hold(disk, path);
        if (paths.join('\n') === list().join('\n') && image.#hasCurrentTombstones(disk)) return image;
      } catch (error) {
        if (codeOf(error) !== 'ENOENT') {
          image.release();
          throw error;
        }
      }
      image.release();
    }
    throw new MarquiseError('FOLDER_UNSTEADY', `The files in ${directory} keep changing, or one is a broken link.`);
  }

  get paths(): string[] {
    return [...this.#held.keys()];
  }

  /** Files that were opened through the image stay open until they are closed. */
  release(): void {
    if (this.#isReleased) return;
    this.#isReleased = true;
    for (const held of this.#held.values()) letGo(held);
  }

  open(path: string, mode: 'read' | 'create' | 'update'): DiskFile {
    if (mode !== 'read') refuseChange();
    const held = this.#held.get(join(path));
    if (!held) throw Object.assign(new Error(`ENOENT: no such file, open '${path}'`), { code: 'ENOENT' });
    const { file, status } = held;
    const clip = (into: Uint8Array, position: number): Uint8Array =>
      into.subarray(0, Math.max(0, status.sizeBytes - position));
    let isOpen = true;
    held.users++;
    return {
      size: () => status.sizeBytes,
      read: (into, position) => file.read(clip(into, position), position),
      readSync: (into, position) => file.readSync(clip(into, position), position),
      write: refuseChange,
      writeSync: refuseChange,
      truncate: refuseChange,
      sync: refuseChange,
      close(): void {
        if (isOpen) letGo(held);
        isOpen = false;
      },
    };
  }

  stat(path: string): FileStatus | undefined {
    return this.#held.get(join(path))?.status;
  }

  list(directory: string): string[] {
    const wanted = dirname(join(directory, 'file'));
    return this.paths.filter((path) => dirname(path) === wanted).map((path) => basename(path));
  }

  readonly makeDirectory = refuseChange;
  readonly rename = refuseChange;
  readonly link = refuseChange;
  readonly remove = refuseChange;
  readonly removeSync = refuseChange;
  readonly syncDirectory = refuseChange;
  readonly tryLock = refuseChange;

  #hold(disk: Disk, path: string): void {
    const file = disk.open(path, 'read');
    try {
      const status = { isDirectory: false, sizeBytes: file.size(), modifiedMs: disk.stat(path)?.modifiedMs ?? 0 };
      this.#held.set(path, { file, status, users: 1 });
    } catch (error) {
      file.close();
      throw error;
    }
  }

  /** A delete replaces a tombstone file under the same name, and always changes its size. */
  #hasCurrentTombstones(disk: Disk): boolean {
    return [...this.#held].every(
      ([path, { status }]) => !path.endsWith('.tombstone') || disk.stat(path)?.sizeBytes === status.sizeBytes,
    );
  }
}

function dataPathsIn(disk: Disk, directory: string): string[] {
  return disk.list(directory).flatMap((name) => (DATA_FILE.test(name) ? [join(directory, name)] : []));
}

function letGo(held: Held): void {
  if (--held.users === 0) held.file.close();
}

function refuseChange(): never {
  throw new MarquiseError('READ_ONLY', 'An image of a folder cannot be changed.');
}
