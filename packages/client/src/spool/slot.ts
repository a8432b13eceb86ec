import { MarquiseError } from '@marquise/types';
import { type Damage, type Disk, listSegments, RecordLog, readFile, segmentPath } from '@marquise/wal/log';
import type { Ledger } from '../ledger.js';
import type { Settings } from '../options.js';
import type { Rejection } from '../queue/chunk.js';
import { Backlog } from './backlog.js';
import { deadLetterPath, encodeRejection, readRejections } from './dead-letter.js';
import { openBatchPath, writerPath } from './layout.js';
import { LeftoverFile } from './leftover.js';
import { SlotLock } from './slot-lock.js';
import { writeInPlace } from './small-files.js';
import { type SyncedParts, syncedPath, writeSynced } from './synced.js';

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
  /** How many waiting points were still in its files when it was abandoned. */
  pointsLeftBehind = 0;
  readonly #log: RecordLog;
  readonly #leftover: LeftoverFile;
  #deadLetters: RecordLog | undefined;
  #notedText = '[]';
  #isAbandoned = false;

  private constructor(
    readonly directory: string,
    private readonly lock: SlotLock,
    private readonly settings: Settings,
    private readonly ledger: Ledger,
  ) {
    const { disk, clock } = settings;
    this.#leftover = new LeftoverFile(disk, directory);
    // The backlog decides when a segment is full, since it must know beforehand which sources to write.
    this.#log = RecordLog.open(directory, { disk, clock, segmentBytes: Number.POSITIVE_INFINITY });
    this.backlog = new Backlog(this.#log, this.#leftover, segmentBytesFor(settings), settings, ledger);
  }

  /** Undefined if a live client holds it. */
  static tryOpen(directory: string, settings: Settings, ledger: Ledger, isAdopting = false): Slot | undefined {
    settings.disk.makeDirectory(directory);
    const lock = SlotLock.tryTake(settings.disk, directory, isAdopting);
    try {
      return lock && new Slot(directory, lock, { ...settings, disk: lock.disk }, ledger);
    } catch (error) {
      lock?.release();
      throw error;
    }
  }

  /** Or may have had some, whose loss is still to be reported. */
  static mayHavePoints(disk: Disk, directory: string): boolean {
    const files = [openBatchPath(directory), syncedPath(directory)];
    return files.some((path) => disk.stat(path)) || listSegments(disk, directory).length > 0;
  }

  get disk(): Disk {
    return this.settings.disk;
  }

  get isAbandoned(): boolean {
    return this.#isAbandoned;
  }

  /** Whether the last client's open batch is still there. */
  get hasLeftover(): boolean {
    return this.#leftover.isThere;
  }

  /** The name under which its clients count. It outlives them, so that restarts do not multiply a counter's addresses. */
  writer(proposed?: string): string {
    const { disk, random } = this.settings;
    const path = writerPath(this.directory);
    const writer = proposed ?? randomWriter(random);
    try {
      const saved = /^1 ([0-9a-z]{12})\n$/.exec(new TextDecoder().decode(readFile(disk, path)))?.[1];
      if (saved) return saved;
      writeInPlace(disk, path, `1 ${writer}\n`);
    } catch {
      // A name that is not kept is still unique.
    }
    return writer;
  }

  /** False too if the disk cannot say. */
  seemsHeld(): boolean {
    try {
      return this.lock.isHeld();
    } catch {
      return false;
    }
  }

  /** Says whether the slot has lost its lock, after which it is empty. Throws if the disk fails. */
  abandonIfLost(): boolean {
    if (this.#isAbandoned || this.lock.isHeld()) return this.#isAbandoned;
    this.pointsLeftBehind = this.backlog.abandon();
    this.#isAbandoned = true;
    return true;
  }

  async sync(): Promise<void> {
    const { contents } = this.backlog;
    await this.#log.sync();
    this.#noteSynced(contents);
  }

  /** Resolves once they are on disk. */
  async keepRejected(rejections: readonly Rejection[]): Promise<void> {
    const log = this.#deadLetterLog();
    const current = log.currentSegment;
    if (current !== undefined && !this.disk.stat(segmentPath(log.directory, current))) {
      // Someone has cleared them out, which is their right.
      this.disk.makeDirectory(log.directory);
      await log.remove(log.segments().filter(({ id }) => !this.disk.stat(segmentPath(log.directory, id))));
    }
    if (log.sizeBytes >= this.settings.maxSpoolBytes) {
      throw new MarquiseError(
        'SPOOL_FULL',
        `${log.directory} has reached maxSpoolBytes. Resend or remove what is in it.`,
      );
    }
    for (const rejection of rejections) log.append(encodeRejection(rejection));
    await log.sync();
  }

  /** Hands over the dead letters, a segment at a time, and removes each once `resend` has resolved. */
  async resendRejected(resend: (rejections: Rejection[]) => Promise<void>): Promise<void> {
    const log = this.#deadLetterLog();
    log.closeSegment();
    const onDamage = ({ path, offset, skippedBytes }: Damage): void =>
      this.ledger.drop(0, 'damaged', `${skippedBytes} bytes at byte ${offset} of ${path} are damaged.`);
    for (const { id } of log.segments()) {
      await resend([...readRejections(this.disk, segmentPath(log.directory, id), { onDamage })]);
      await log.remove([id]);
    }
  }

  /** Syncs what waits, and frees the slot whether or not that works. */
  async close(): Promise<void> {
    this.backlog.trim(0);
    await this.backlog.idle();
    const [synced] = await Promise.allSettled([this.#log.close(), this.#deadLetters?.close()]);
    if (synced.status === 'fulfilled') this.#noteSynced(this.backlog.contents, true);
    this.lock.release();
    if (synced.status === 'rejected' && !this.#isAbandoned) throw synced.reason;
  }

  #noteSynced(contents: SyncedParts, isLast = false): void {
    const text = JSON.stringify([...contents]);
    try {
      if (isLast && contents.size === 0) this.disk.removeSync(syncedPath(this.directory));
      else if (text !== this.#notedText) writeSynced(this.disk, this.directory, contents);
      this.#notedText = text;
    } catch {
      // Without it, only a cut that falls exactly between two records goes unnoticed.
    }
  }

  #deadLetterLog(): RecordLog {
    const { disk, clock } = this.settings;
    this.#deadLetters ??= RecordLog.open(deadLetterPath(this.directory), {
      disk,
      clock,
      segmentBytes: segmentBytesFor(this.settings),
    });
    return this.#deadLetters;
  }
}
