// The lock of a process that cannot call flock. A slot belongs to whoever made its highest `claim-N`, and passes on when
// another makes the next, which only one can. The highest is never removed, so no number wins twice.
//
//   | "1" or "0": held or released | space | JSON: version, beacon, namespace, host | newline |
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readdirSync, readFileSync, rmSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { systemClock } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import { type FileLock, NewerFormatError } from '@marquise/wal/log';
import { isHere, lightBeacon, type Place, thisPlace } from './beacon.js';

const VERSION = 1;
const RENEW_MS = 5000;
/** A holder whose beacon cannot be seen, as from another container, counts as gone after this long without a renewal. */
const LEASE_MS = 60_000;

export interface Claim extends FileLock {
  readonly path: string;
  /** False if the last holder may only be stalled. It stops once it sees that its claim has been removed. */
  readonly followsCleanly: boolean;
}

type Holder = 'alive' | 'gone' | 'silent';

const claimPath = (slot: string, number: number): string => join(slot, `claim-${number}`);

/** Undefined if a live client holds the slot. */
export function tryClaim(slot: string): Claim | undefined {
  const last = lastClaim(slot);
  const holder = last === 0 ? 'silent' : holderOf(claimPath(slot, last));
  if (holder === 'alive') return undefined;
  const path = claimPath(slot, last + 1);
  const lock = create(path);
  if (!lock) return undefined;
  let isOurs = false;
  try {
    // While we looked, others may have used our number, gone past it and removed it.
    if (lastClaim(slot) !== last + 1) return undefined;
    for (const number of claimsIn(slot)) if (number <= last) rmSync(claimPath(slot, number), { force: true });
    isOurs = true;
    return { path, followsCleanly: holder === 'gone', release: lock.release };
  } finally {
    if (!isOurs) lock.release();
  }
}

export function isClaimed(slot: string): boolean {
  const last = lastClaim(slot);
  return last > 0 && holderOf(claimPath(slot, last)) === 'alive';
}

function claimsIn(slot: string): number[] {
  return readdirSync(slot).flatMap((name) => (/^claim-\d+$/.test(name) ? [Number(name.slice('claim-'.length))] : []));
}

function lastClaim(slot: string): number {
  return Math.max(0, ...claimsIn(slot));
}

/** Undefined if another was first. */
function create(path: string): FileLock | undefined {
  const token = randomUUID();
  const place = thisPlace();
  const putOut = lightBeacon(token);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'wx', 0o600);
    writeSync(descriptor, `1 ${JSON.stringify({ version: VERSION, beacon: putOut && token, ...place })}\n`);
    return keepRenewed(descriptor, putOut);
  } catch (error) {
    putOut?.();
    if (descriptor !== undefined) closeSync(descriptor);
    if (codeOf(error) === 'EEXIST') return undefined;
    throw error;
  }
}

function keepRenewed(descriptor: number, putOut: (() => void) | undefined): FileLock {
  let cancel: (() => void) | undefined = systemClock.after(RENEW_MS, renew);
  function mark(state: '0' | '1'): void {
    try {
      writeSync(descriptor, state, 0);
    } catch {
      // The lease runs out instead.
    }
  }
  function renew(): void {
    mark('1');
    cancel = systemClock.after(RENEW_MS, renew);
  }
  return {
    release(): void {
      if (!cancel) return;
      cancel();
      cancel = undefined;
      mark('0');
      putOut?.();
      closeSync(descriptor);
    },
  };
}

function holderOf(path: string): Holder {
  let text: string;
  let renewedMs: number;
  try {
    text = readFileSync(path, 'utf8');
    renewedMs = statSync(path).mtimeMs;
  } catch (error) {
    // Its successor has just removed it.
    if (codeOf(error) === 'ENOENT') return 'alive';
    throw error;
  }
  const { version, beacon, ...place } = fieldsOf(text);
  if (typeof version === 'number' && version > VERSION) throw new NewerFormatError(path, version);
  if (text.startsWith('0 ')) return 'gone';
  if (typeof beacon === 'string' && isHere(place)) {
    if (canLight(beacon)) return 'gone';
    if (canLight(randomUUID())) return 'alive';
  }
  return systemClock.now() - renewedMs > LEASE_MS ? 'silent' : 'alive';
}

/** None for a claim that is garbled, or is still being written. */
function fieldsOf(text: string): Place & { version?: unknown; beacon?: unknown } {
  try {
    return { ...JSON.parse(text.slice(2)) };
  } catch {
    return {};
  }
}

function canLight(token: string): boolean {
  const putOut = lightBeacon(token);
  putOut?.();
  return putOut !== undefined;
}
