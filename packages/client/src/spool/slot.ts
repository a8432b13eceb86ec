import { join } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { type FileLock, RecordLog, readFile, segmentPath } from '@marquise/wal/log';
import type { Ledger } from '../ledger.js';
import type { Settings } from '../options.js';
import type { Rejection } from '../queue/chunk.js';
import { Backlog } from './backlog.js';
import { deadLetterPath, encodeRejection, readRejections } from './dead-letter.js';
import { writeInPlace } from './small-files.js';

const MAX_SEGMENT_BYTES = 4 * 2 ** 20;

function segmentBytesFor({ maxSpoolBytes }: Settings): number {
  return Math.min(MAX_SEGMENT_BYTES, maxSpoolBytes / 16);
}

export function randomWriter(random: () => number): string {
  const half = (): string =>
    Math.floor(random() * 36 ** 6)
      .toString(36)
      .padStart(6, '0');
  return half() + half();
}

/** A locked part of a spool. One client writes to it at a time, and when that one is gone any other may drain it. */
export class Slot {
  readonly backlog: Backlog;
  readonly #log: RecordLog;
  #deadLetters: RecordLog | undefined;

  private constructor(
    readonly directory: string,
    private readonly lock: FileLock,
    private readonly settings: Settings,
    ledger: Ledger,
  ) {
    // The backlog decides when a segment is full, since it must know beforehand which sources to write.
    this.#log = RecordLog.open(directory, {
      disk: settings.disk,
      clock: settings.clock,
      segmentBytes: Number.POSITIVE_INFINITY,
    });
    this.backlog = new Backlog(this.#log, segmentBytesFor(settings), settings, ledger);
  }

  /** Undefined if a live client holds it. */
  static tryOpen(directory: string, settings: Settings, ledger: Ledger): Slot | undefined {
    settings.disk.makeDirectory(directory);
    const lock = settings.disk.tryLock(join(directory, 'lock'));
    try {
      return lock && new Slot(directory, lock, settings, ledger);
    } catch (error) {
      lock?.release();
      throw error;
    }
  }

  /** The name under which its clients count. It outlives them, so that restarts do not multiply a counter's addresses. */
  writer(): string {
    const { disk, random } = this.settings;
    const path = join(this.directory, 'writer');
    const writer = randomWriter(random);
    try {
      const saved = /^1 ([0-9a-z]{12})\n$/.exec(new TextDecoder().decode(readFile(disk, path)))?.[1];
      if (saved) return saved;
      writeInPlace(disk, path, `1 ${writer}\n`);
    } catch {
      // A name that is not kept is still unique.
    }
    return writer;
  }

  sync(): Promise<void> {
    return this.#log.sync();
  }

  /** Resolves once they are on disk. */
  async setAside(rejections: readonly Rejection[]): Promise<void> {
    const log = this.#setAsideLog();
    if (log.sizeBytes >= this.settings.maxSpoolBytes) {
      throw new MarquiseError(
        'SPOOL_FULL',
        `${log.directory} has reached maxSpoolBytes. Resend or remove what is in it.`,
      );
    }
    for (const rejection of rejections) log.append(encodeRejection(rejection));
    await log.sync();
  }

  /** Hands over what is set aside, a segment at a time, and removes each once `resend` has resolved. */
  async resendRejected(resend: (rejections: Rejection[]) => Promise<void>): Promise<void> {
    const log = this.#setAsideLog();
    log.closeSegment();
    for (const { id } of log.segments()) {
      await resend([...readRejections(this.settings.disk, segmentPath(log.directory, id))]);
      await log.remove([id]);
    }
  }

  /** Syncs what waits, and frees the slot whether or not that works. */
  async close(): Promise<void> {
    this.backlog.trim(0);
    await this.backlog.idle();
    const [synced] = await Promise.allSettled([this.#log.close(), this.#deadLetters?.close()]);
    this.lock.release();
    if (synced.status === 'rejected') throw synced.reason;
  }

  #setAsideLog(): RecordLog {
    const { disk, clock } = this.settings;
    this.#deadLetters ??= RecordLog.open(deadLetterPath(this.directory), {
      disk,
      clock,
      segmentBytes: segmentBytesFor(this.settings),
    });
    return this.#deadLetters;
  }
}
