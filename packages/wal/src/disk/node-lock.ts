// A lock is an open file descriptor, so the system frees it when its process ends. Node opens every file
// close-on-exec, which keeps locks out of child processes, and closes a worker's files when that worker ends.
import { closeSync, constants, fstatSync, openSync, statSync } from 'node:fs';
import { constants as osConstants } from 'node:os';
import { getSystemErrorName } from 'node:util';
import { MarquiseError } from '@marquise/types';
import { codeOf, messageOf } from '@marquise/types/internal';
import { loadAddon } from '../addon.js';
import type { FileLock } from './disk.js';

const OPEN_OR_CREATE = constants.O_RDWR | constants.O_CREAT;
const FILE_MODE = 0o600;

/** Where `open` itself can lock. Node passes these flags on, but has no names for them. */
const BSD_LOCK = { flags: 0x20 | constants.O_NONBLOCK, heldCode: 'EAGAIN' };
const LOCK_ON_OPEN: Partial<Record<NodeJS.Platform, { flags: number; heldCode: string }>> = {
  darwin: BSD_LOCK,
  freebsd: BSD_LOCK,
  netbsd: BSD_LOCK,
  openbsd: BSD_LOCK,
  win32: { flags: 0x1000_0000, heldCode: 'EBUSY' },
};

const LOCK_EXCLUSIVE_NO_WAIT = 2 | 4;
const UNLOCK = 8;

/** Returns 0 or the error number. */
type Flock = (descriptor: number, operation: number) => number;
let flock: Flock | undefined;

export function tryLock(path: string): FileLock | undefined {
  for (;;) {
    const descriptor = openLocked(path);
    if (descriptor === undefined) return undefined;
    const lock = lockOf(descriptor);
    let isCurrent = false;
    try {
      // The last holder may have removed the file after we opened it, and a lock on a nameless file excludes nobody.
      isCurrent = statSync(path, { bigint: true, throwIfNoEntry: false })?.ino === inodeOf(descriptor);
    } finally {
      if (!isCurrent) lock.release();
    }
    if (isCurrent) return lock;
  }
}

function inodeOf(descriptor: number): bigint {
  return fstatSync(descriptor, { bigint: true }).ino;
}

function lockOf(descriptor: number): FileLock {
  let isHeld = true;
  return {
    release(): void {
      if (!isHeld) return;
      isHeld = false;
      // Closing is not enough while another thread's child process, between fork and exec, shares the descriptor.
      flock?.(descriptor, UNLOCK);
      closeSync(descriptor);
    },
  };
}

function openLocked(path: string): number | undefined {
  const onOpen = LOCK_ON_OPEN[process.platform];
  if (onOpen) {
    try {
      return openSync(path, OPEN_OR_CREATE | onOpen.flags, FILE_MODE);
    } catch (error) {
      if (codeOf(error) === onOpen.heldCode) return undefined;
      throw error;
    }
  }
  flock ??= loadFlock();
  const descriptor = openSync(path, OPEN_OR_CREATE, FILE_MODE);
  const errno = flock(descriptor, LOCK_EXCLUSIVE_NO_WAIT);
  if (errno === 0) return descriptor;
  closeSync(descriptor);
  if (errno === osConstants.errno.EWOULDBLOCK) return undefined;
  const code = getSystemErrorName(-errno);
  throw new MarquiseError(code, `${code}: cannot lock ${path}. Use a file system that supports flock.`);
}

function loadFlock(): Flock {
  try {
    const koffi = loadAddon<typeof import('koffi')>('koffi');
    // The process's own symbols hold flock, whichever C library it was linked with.
    const library = koffi.load(null);
    const call = library.func('int flock(int, int)');
    const lock: Flock = (descriptor, operation) => (call(descriptor, operation) === 0 ? 0 : koffi.errno());
    // Bun panics once the library is collected.
    return Object.assign(lock, { library });
  } catch (cause) {
    throw new MarquiseError(
      'LOCKS_UNAVAILABLE',
      `File locks need the koffi package, which did not load: ${messageOf(cause).split('\n')[0]}. Install it on this platform, beside the bundle if there is one.`,
      { cause },
    );
  }
}
