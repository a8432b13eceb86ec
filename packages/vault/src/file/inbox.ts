// How a process that does not own a vault writes to it. It locks inbox/ID.lock, puts a batch in ID.batch and waits.
// The owner stores the batch and renames the file to ID.stored, or else writes ID.reason and renames it to ID.refused.
// ID.name holds the name that the batch's origin was derived from. It is apart, since an owner of 0.1.0 knows none.
// Nothing here is synced: until it is acknowledged, the batch is still in its sender's spool.
//
// A batch whose lock is free has lost its sender, and is removed unread. Whoever adopts that spool sends its points
// again, and the stale copy could overwrite what follows them.
//
//   | version u8 | CRC-32 of the rest, u32 LE | Batch.toWire ... |

import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { Batch, type Clock, type Logger, TransportError, WireError } from '@marquise/types';
import { codeOf, messageOf, originNameFrom, refusalOf, viewOf } from '@marquise/types/internal';
import { type Disk, type FileLock, readFile } from '@marquise/wal';
import { INBOX } from '../local/folder.js';
import { decodeRefusal, encodeRefusal, SET_UP_CODES } from './refusal.js';

const VERSION = 1;
const HEADER_BYTES = 5;
const IDLE_POLL_MS = 100;
/** A sender that has just been served is likely to have more. */
const BUSY_POLL_MS = 5;
/** The files of one handover, in the order of their removal. */
const ENDINGS = ['tmp', 'batch', 'name', 'stored', 'refused', 'reason', 'lock'];
const FILE_NAME = new RegExp(`^([0-9a-f-]{36})\\.(?:${ENDINGS.join('|')})$`);

/** A batch that waits for the owner. */
export class Handover {
  readonly #stem: string;
  readonly #lock: FileLock;

  constructor(
    private readonly disk: Disk,
    private readonly directory: string,
    batch: Batch,
    name?: string,
  ) {
    disk.makeDirectory(join(directory, INBOX));
    let lock: FileLock | undefined;
    // The owner can come upon the lock's file between its creation and its locking, and take it for a dead sender's.
    do {
      this.#stem = join(directory, INBOX, randomUUID());
      lock = disk.tryLock(`${this.#stem}.lock`);
    } while (!lock);
    this.#lock = lock;
    try {
      if (name !== undefined) writeAnew(disk, `${this.#stem}.name`, Buffer.from(name));
      writeAnew(disk, `${this.#stem}.tmp`, encode(batch));
      disk.rename(`${this.#stem}.tmp`, `${this.#stem}.batch`);
    } catch (error) {
      this.withdraw();
      throw error;
    }
  }

  /** Whether the owner has stored it. Throws if the owner will not. */
  isStored(): boolean {
    const state = ['batch', 'stored', 'refused'].find((ending) => this.disk.stat(`${this.#stem}.${ending}`));
    if (!state) throw new TransportError('try-again', `${this.#stem}.batch was removed before it was stored.`);
    if (state !== 'refused') return state === 'stored';
    const unexplained = `The process that owns ${this.directory} refused the points. Check that it is no older than this release.`;
    throw decodeRefusal(readFile(this.disk, `${this.#stem}.reason`)) ?? new TransportError('forbidden', unexplained);
  }

  withdraw(): void {
    clear(this.disk, this.#stem, this.#lock);
  }
}

/** Stores what is in the inbox, now and as it comes. Resolves after the first pass, with a way to stop. */
export async function serveInbox(
  directory: string,
  vault: { writeBatch(batch: Batch): Promise<void>; createOrigin(name: string): Promise<unknown> },
  { disk, clock, logger }: { disk: Disk; clock: Clock; logger: Logger },
): Promise<() => Promise<void>> {
  const inbox = join(directory, INBOX);
  let isStopped = false;
  let isFailing = false;
  let cancel = (): void => {};

  async function take(stem: string): Promise<void> {
    const lock = disk.tryLock(`${stem}.lock`);
    if (lock) return clear(disk, stem, lock);
    const bytes = readFile(disk, `${stem}.batch`);
    if (!bytes) return;
    let verdict = 'stored';
    try {
      const batch = decode(bytes);
      const name = originNameFrom(readFile(disk, `${stem}.name`), batch.origin);
      if (name !== undefined) await vault.createOrigin(name);
      await vault.writeBatch(batch);
    } catch (error) {
      const refusal = refusalOf(error, SET_UP_CODES);
      if (refusal) writeAnew(disk, `${stem}.reason`, encodeRefusal(refusal));
      else if (codeOf(error) !== 'BAD_WIRE') throw error;
      verdict = 'refused';
    }
    try {
      disk.rename(`${stem}.batch`, `${stem}.${verdict}`);
    } catch (error) {
      // Its sender has stopped waiting.
      if (codeOf(error) !== 'ENOENT') throw error;
    }
  }

  async function pass(): Promise<void> {
    let delayMs = IDLE_POLL_MS;
    try {
      const names = disk.stat(inbox) ? disk.list(inbox) : [];
      const ids = new Set(names.flatMap((name) => FILE_NAME.exec(name)?.[1] ?? []));
      for (const id of ids) await take(join(inbox, id));
      if (names.some((name) => name.endsWith('.batch'))) delayMs = BUSY_POLL_MS;
      isFailing = false;
    } catch (error) {
      if (!isFailing)
        logger.warn(
          `Could not store the points in ${inbox}: ${messageOf(error)}. They stay there until the next attempt.`,
        );
      isFailing = true;
    }
    if (isStopped) return;
    cancel = clock.after(delayMs, () => {
      running = pass();
    });
  }

  let running = pass();
  await running;
  return async () => {
    isStopped = true;
    await running;
    cancel();
  };
}

function writeAnew(disk: Disk, path: string, bytes: Uint8Array): void {
  disk.removeSync(path);
  const file = disk.open(path, 'create');
  try {
    file.writeSync(bytes, 0);
  } finally {
    file.close();
  }
}

function clear(disk: Disk, stem: string, lock: FileLock): void {
  // Windows cannot remove a locked file.
  lock.release();
  try {
    for (const ending of ENDINGS) disk.removeSync(`${stem}.${ending}`);
  } catch {
    // With the lock free, the owner's next pass tries again.
  }
}

function encode(batch: Batch): Uint8Array {
  const wire = Batch.toWire(batch);
  const header = Buffer.alloc(HEADER_BYTES, VERSION);
  header.writeUInt32LE(crc32(wire), 1);
  return Buffer.concat([header, wire]);
}

function decode(bytes: Uint8Array): Batch {
  const wire = bytes.subarray(HEADER_BYTES);
  const isSound = bytes.length > HEADER_BYTES && viewOf(bytes).getUint32(1, true) === crc32(wire);
  if (bytes[0] !== VERSION || !isSound)
    throw new WireError('a batch in the inbox', 'it is damaged, or of another version');
  return Batch.fromWire(wire);
}
