// How a process that does not own a vault writes to it. It puts a batch in inbox/ and waits. The owner stores the
// batch and removes the file, which is the acknowledgement, or renames it to `.refused`. Nothing here is synced:
// until it is acknowledged, the batch is still in its sender's spool.
//
//   | version u8 | CRC-32 of the rest, u32 LE | Batch.toWire ... |
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { Batch, type Clock, codeOf, type Logger, messageOf, TransportError, WireError } from '@marquise/types';
import { type Disk, readFile } from '@marquise/wal';
import { INBOX } from '../local/folder.js';

const VERSION = 1;
const HEADER_BYTES = 5;
const IDLE_POLL_MS = 100;
/** A sender that has just been served is likely to have more. */
const BUSY_POLL_MS = 5;
/** A file that is this old has lost its sender. */
const ABANDONED_AFTER_MS = 3_600_000;

/** A batch that waits for the owner. */
export class Handover {
  readonly #path: string;

  constructor(
    private readonly disk: Disk,
    private readonly directory: string,
    batch: Batch,
  ) {
    const stem = join(directory, INBOX, randomUUID());
    this.#path = `${stem}.batch`;
    disk.makeDirectory(join(directory, INBOX));
    const file = disk.open(`${stem}.tmp`, 'create');
    try {
      file.writeSync(encode(batch), 0);
    } catch (error) {
      disk.removeSync(`${stem}.tmp`);
      throw error;
    } finally {
      file.close();
    }
    disk.rename(`${stem}.tmp`, this.#path);
  }

  /** Whether the owner has stored it. Throws if the owner will not. */
  isStored(): boolean {
    if (this.disk.stat(this.#path)) return false;
    if (!this.disk.stat(refusedPath(this.#path))) return true;
    throw new TransportError(
      'forbidden',
      `The process that owns ${this.directory} refused the points. Check that it serves this origin and is no older than this release.`,
    );
  }

  withdraw(): void {
    this.disk.removeSync(this.#path);
    this.disk.removeSync(refusedPath(this.#path));
  }
}

/** Stores what is in the inbox, now and as it comes. Resolves after the first pass, with a way to stop. */
export async function serveInbox(
  directory: string,
  store: (batch: Batch) => Promise<void>,
  { disk, clock, logger }: { disk: Disk; clock: Clock; logger: Logger },
): Promise<() => Promise<void>> {
  const inbox = join(directory, INBOX);
  let isStopped = false;
  let isFailing = false;
  let cancel = (): void => {};

  async function take(path: string): Promise<void> {
    const bytes = readFile(disk, path);
    if (!bytes) return;
    try {
      await store(decode(bytes));
    } catch (error) {
      if (codeOf(error) !== 'BAD_WIRE' && codeOf(error) !== 'UNKNOWN_ORIGIN') throw error;
      return disk.rename(path, refusedPath(path));
    }
    disk.removeSync(path);
    // If a power cut brought the file back, its points would overwrite later ones.
    await disk.syncDirectory(inbox);
  }

  async function pass(): Promise<void> {
    let delayMs = IDLE_POLL_MS;
    try {
      for (const name of disk.stat(inbox) ? disk.list(inbox) : []) {
        const path = join(inbox, name);
        if (name.endsWith('.batch')) await take(path);
        else if (clock.now() - (disk.stat(path)?.modifiedMs ?? Number.NaN) > ABANDONED_AFTER_MS) disk.removeSync(path);
        if (name.endsWith('.batch')) delayMs = BUSY_POLL_MS;
      }
      isFailing = false;
    } catch (error) {
      if (!isFailing) logger.warn(`Could not take the points in ${inbox}: ${messageOf(error)}. They wait there.`);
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

function refusedPath(path: string): string {
  return `${path}.refused`;
}

function encode(batch: Batch): Uint8Array {
  const wire = Batch.toWire(batch);
  const header = Buffer.alloc(HEADER_BYTES, VERSION);
  header.writeUInt32LE(crc32(wire), 1);
  return Buffer.concat([header, wire]);
}

function decode(bytes: Uint8Array): Batch {
  const wire = bytes.subarray(HEADER_BYTES);
  const isSound =
    bytes.length > HEADER_BYTES && new DataView(bytes.buffer, bytes.byteOffset).getUint32(1, true) === crc32(wire);
  if (bytes[0] !== VERSION || !isSound)
    throw new WireError('a batch in the inbox', 'it is damaged, or of another version');
  return Batch.fromWire(wire);
}
