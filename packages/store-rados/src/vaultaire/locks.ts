// Vaultaire's advisory locks. librados has only blocking calls for them, so we call the OSD's class `lock` as
// those calls do. Integers are little-endian, and a string is a u32 length and its bytes.
//
//   request   | version 1 | oldest version 1 | length u32 | fields ... |
//   lock      | name | mode u8 | cookie | tag | description | seconds u32 | nanoseconds u32 | flags u8 |
//   unlock    | name | cookie |
//
// A lock keeps out Vaultaire's daemons and spares our servers from competing. It is never what makes a write of
// ours right, since it may run out at any moment: conditions on the write itself do that.
import { randomUUID } from 'node:crypto';
import type { Pool } from '../librados/pool.js';
import { call, type Step } from '../librados/steps.js';

const NAME = 'lock';
const MODES = { exclusive: { number: 1, tag: '' }, shared: { number: 2, tag: 'daemon' } };
const MAY_RENEW = 1;
const MUST_RENEW = 2;
/** How long a server that dies holds up the others. */
const LEASE_SECONDS = 5;
const RENEW_EVERY_MS = 1500;

type Mode = keyof typeof MODES;

/** Has a write wait until the lock can be had. It runs out within a nanosecond, so there is nothing to release. */
export function whenUnlocked(mode: Mode): Step {
  return lock(mode, 'passing', [0, 1], MAY_RENEW);
}

/** Holds the exclusive lock of an object during some work. */
export async function withLock<T>(pool: Pool, object: string, work: () => Promise<T>): Promise<T> {
  const cookie = randomUUID();
  // A lock that cannot be renewed or released runs out by itself.
  const attempt = (step: Step): Promise<unknown> => pool.write(object, step).catch(() => {});
  await pool.write(object, lock('exclusive', cookie, [LEASE_SECONDS, 0], MAY_RENEW));
  const renewal = setInterval(attempt, RENEW_EVERY_MS, lock('exclusive', cookie, [LEASE_SECONDS, 0], MUST_RENEW));
  try {
    return await work();
  } finally {
    clearInterval(renewal);
    await attempt(request('unlock', [string(NAME), string(cookie)]));
  }
}

function lock(mode: Mode, cookie: string, duration: [seconds: number, nanoseconds: number], flags: number): Step {
  const { number, tag } = MODES[mode];
  const texts = [cookie, tag, 'marquise'].map(string);
  return request('lock', [string(NAME), Uint8Array.of(number), ...texts, ...duration.map(u32), Uint8Array.of(flags)]);
}

function request(method: string, fields: Uint8Array[]): Step {
  const body = Buffer.concat(fields);
  return call('lock', method, Buffer.concat([Uint8Array.of(1, 1), u32(body.length), body]));
}

function string(ascii: string): Uint8Array {
  return Buffer.concat([u32(ascii.length), Buffer.from(ascii)]);
}

function u32(value: number): Uint8Array {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}
