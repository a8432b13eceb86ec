import { join } from 'node:path';
import { MarquiseError } from '@marquise/types';
import type { Disk, FileLock } from '@marquise/wal/log';
import { writerPath } from './layout.js';

/** A slot's lock excludes others only while its file is there. If that is removed, the same paths may become another client's. */
export class SlotLock {
  /** The disk for all work in the slot. It refuses to open or change anything by name once the lock is lost. */
  readonly disk: Disk;
  #isLost = false;

  private constructor(
    private readonly unfenced: Disk,
    private readonly path: string,
    private readonly inode: number | undefined,
    private readonly lock: FileLock,
  ) {
    const fenced = (): Disk => {
      if (this.isHeld()) return unfenced;
      throw new MarquiseError('SLOT_LOST', `${path} has been removed.`);
    };
    this.disk = {
      open: (path, mode) => fenced().open(path, mode),
      makeDirectory: (path) => fenced().makeDirectory(path),
      rename: (from, to) => fenced().rename(from, to),
      link: (from, to) => fenced().link(from, to),
      remove: async (path) => fenced().remove(path),
      removeSync: (path) => fenced().removeSync(path),
      stat: (path) => unfenced.stat(path),
      list: (path) => unfenced.list(path),
      syncDirectory: (path) => unfenced.syncDirectory(path),
      tryLock: (path) => unfenced.tryLock(path),
    };
  }

  /** Undefined if a live client holds it. */
  static tryTake(disk: Disk, slot: string): SlotLock | undefined {
    const path = join(slot, 'lock');
    const wasThere = disk.stat(path) !== undefined;
    const lock = disk.tryLock(path);
    try {
      // If the lock was removed, its holder may live on and count under the slot's name.
      if (lock && !wasThere) disk.removeSync(writerPath(slot));
      return lock && new SlotLock(disk, path, disk.stat(path)?.inode, lock);
    } catch (error) {
      lock?.release();
      throw error;
    }
  }

  /** Throws if the disk fails. */
  isHeld(): boolean {
    if (this.#isLost) return false;
    const status = this.unfenced.stat(this.path);
    this.#isLost = !status || status.inode !== this.inode;
    return !this.#isLost;
  }

  release(): void {
    this.#isLost = true;
    this.lock.release();
  }
}
