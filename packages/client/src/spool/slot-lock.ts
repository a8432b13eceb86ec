import { join } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import type { Disk, FileLock } from '@marquise/wal/log';
import { borrowFlock } from './borrowed-flock.js';
import { type Claim, isClaimed, tryClaim } from './claim.js';
import { isClaimedSlot, writerPath } from './layout.js';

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

  /**
   * Undefined if a live client holds it.
   * @param isAdopting Whether the slot is worth starting a process for, where there is no other way to call flock.
   */
  static tryTake(disk: Disk, slot: string, isAdopting = false): SlotLock | undefined {
    const lock = isClaimedSlot(slot) ? tryClaim(slot) : tryFlock(disk, slot, isAdopting);
    try {
      // The last holder may live on and count under the slot's name.
      if (lock && !lock.followsCleanly) disk.removeSync(writerPath(slot));
      return lock && new SlotLock(disk, lock.path, disk.stat(lock.path)?.inode, lock);
    } catch (error) {
      lock?.release();
      throw error;
    }
  }

  static isFree(disk: Disk, slot: string): boolean {
    if (isClaimedSlot(slot)) return !isClaimed(slot);
    const lock = SlotLock.tryTake(disk, slot);
    lock?.release();
    return lock !== undefined;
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

function tryFlock(disk: Disk, slot: string, mayBorrow: boolean): Claim | undefined {
  const path = join(slot, 'lock');
  const wasThere = disk.stat(path) !== undefined;
  let lock: FileLock | undefined;
  try {
    lock = disk.tryLock(path);
  } catch (error) {
    if (!mayBorrow || codeOf(error) !== 'LOCKS_UNAVAILABLE') throw error;
    lock = borrowFlock(path);
  }
  return lock && { path, followsCleanly: wasThere, release: () => lock.release() };
}
