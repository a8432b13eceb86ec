// How a process with no addon takes over a slot that flock guards. A lock belongs to the open file, so one that the
// system's `flock` command takes on our descriptor stays ours when the command has ended.
import { spawnSync } from 'node:child_process';
import { closeSync, constants, fstatSync, openSync, statSync } from 'node:fs';
import { MarquiseError, systemClock } from '@marquise/types';
import type { FileLock } from '@marquise/wal/log';

const COMMAND = '/usr/bin/flock';
const HELD_STATUS = 1;
/** Starting a process stalls the event loop, so a live neighbour is not asked at every round of adoption. */
const RETRY_MS = 60_000;

const foundHeldAtMs = new Map<string, number>();

/** Undefined if it is held, or lately was. */
export function borrowFlock(path: string): FileLock | undefined {
  if (systemClock.monotonic() - (foundHeldAtMs.get(path) ?? Number.NEGATIVE_INFINITY) < RETRY_MS) return undefined;
  let descriptor: number | undefined = openSync(path, constants.O_RDWR | constants.O_CREAT, 0o600);
  const release = (): void => {
    if (descriptor !== undefined) closeSync(descriptor);
    descriptor = undefined;
  };
  let isOurs = false;
  try {
    // A lock on a file that has lost its name excludes nobody.
    isOurs = runFlock(descriptor) && statSync(path).ino === fstatSync(descriptor).ino;
  } finally {
    if (!isOurs) release();
    if (!isOurs) foundHeldAtMs.set(path, systemClock.monotonic());
  }
  return isOurs ? { release } : undefined;
}

function runFlock(descriptor: number): boolean {
  let cause: unknown;
  try {
    const { status, error } = spawnSync(COMMAND, ['-n', '0'], { stdio: [descriptor, 'ignore', 'ignore'] });
    if (status === 0 || status === HELD_STATUS) return status === 0;
    cause = error;
  } catch (error) {
    cause = error;
  }
  throw new MarquiseError(
    'LOCKS_UNAVAILABLE',
    'this process cannot call flock, which guards them. If their client has ended, run "marquise spool drain"',
    { cause },
  );
}
