import { join } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { messageOf, rangeError, SerialQueue } from '@marquise/types/internal';
import type { FileLock } from '../disk/disk.js';
import { segmentPath } from '../log/segment-names.js';
import { Wal } from '../wal.js';
import { Checkpoints } from './checkpoints.js';
import { addToRuns, blockIdOf, columnsOf, type Runs, type SeriesPoint, validatePoint } from './points.js';
import { collectRuns, visitEntries, warnOfDamage } from './recovery.js';
import type { Settings } from './settings.js';
import { UnsavedPoints } from './unsaved-points.js';
import { WriteBuffer } from './write-buffer.js';

export interface CleanUpResult {
  readonly removedSegments: number[];
  /** The series whose unsaved points keep the oldest closed segment, and with it all later ones. */
  readonly heldBy: string[];
}

const ALL_TIME = { from: Number.NEGATIVE_INFINITY, to: Number.POSITIVE_INFINITY };

/** A series log from its start to its stop. */
export class OpenLog {
  readonly wal: Wal;
  readonly checkpoints: Checkpoints;
  readonly buffer: WriteBuffer;
  readonly #settings: Settings;
  readonly #lock: FileLock;
  readonly #unsaved = new UnsavedPoints();
  /** Loads and clean-ups take turns, so that no segment goes while it is being read. */
  readonly #queue = new SerialQueue();

  static async open(settings: Settings): Promise<OpenLog> {
    const { disk, directory } = settings;
    disk.makeDirectory(directory);
    const lock = disk.tryLock(join(directory, 'lock'));
    if (!lock) throw new MarquiseError('WAL_LOCKED', `Another writer has ${directory} open. Stop it, or use another.`);
    try {
      const log = new OpenLog(settings, lock);
      await visitEntries(log.wal.replay(), (entry) => log.#unsaved.noteEntry(entry.segment, entry));
      // A killed process may have left deletes unsynced, and clean-up is about to rely on them.
      await log.wal.sync();
      return log;
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  private constructor(settings: Settings, lock: FileLock) {
    const { directory, disk, clock, format, segmentBytes, logger } = settings;
    this.#settings = settings;
    this.#lock = lock;
    this.checkpoints = new Checkpoints(settings);
    this.wal = Wal.open(directory, { disk, clock, format, segmentBytes, onDamage: warnOfDamage(logger) });
    this.buffer = new WriteBuffer(settings, (runs) => this.#write(runs));
  }

  add(point: SeriesPoint): Promise<void> {
    return this.buffer.add(this.#admit(point), point.seconds, point.value);
  }

  async writeMulti(points: Iterable<SeriesPoint>): Promise<void> {
    const runs: Runs = new Map();
    for (const point of points) addToRuns(runs, this.#admit(point), point.seconds, point.value);
    await this.buffer.writeBehind(() => this.#write(runs));
  }

  /** Without a range, all points of those series. */
  delete(keys: readonly string[], range?: { from: number; to: number }): Promise<void> {
    return this.buffer.writeBehind(async () => {
      const { writes } = this.#unsaved;
      const { from, to } = range ?? ALL_TIME;
      await (range ? this.wal.deleteRange(keys, { from: BigInt(from), to: BigInt(to) }) : this.wal.delete(keys));
      this.#unsaved.release(keys, from, to, writes);
    });
  }

  /** What the checkpoint showed to be saved stays saved. */
  forgetCheckpoint(key: string): void {
    const blockId = this.checkpoints.get(key);
    if (blockId !== undefined) this.#unsaved.release([key], ALL_TIME.from, blockId - 1);
    this.checkpoints.delete(key);
  }

  async load(): Promise<Runs> {
    await this.buffer.flush();
    return this.#queue.run(() => {
      const paths = this.wal.segments().map(({ id }) => segmentPath(this.wal.directory, id));
      return collectRuns(paths, this.#settings, (key, seconds) => !this.checkpoints.isSaved(key, seconds));
    });
  }

  /** Only from the oldest on: a later segment may hold the delete or the overwrite of a point in an earlier one. */
  cleanUp(): Promise<CleanUpResult> {
    return this.#queue.run(async () => {
      const removedSegments: number[] = [];
      let heldBy: string[] = [];
      for (const { id } of this.wal.closedSegments()) {
        heldBy = this.#unsaved.holders(id, (key, seconds) => this.checkpoints.isSaved(key, seconds));
        if (heldBy.length > 0) break;
        removedSegments.push(id);
      }
      await this.wal.remove(removedSegments);
      for (const id of removedSegments) this.#unsaved.forget(id);
      return { removedSegments, heldBy };
    });
  }

  /** Does every step even if one fails, and then throws the first failure. */
  async close(): Promise<void> {
    const failures: unknown[] = [];
    await this.buffer.flush().catch((cause) => {
      const lost = `${this.buffer.pendingPoints} points were not written to ${this.wal.directory}`;
      failures.push(new MarquiseError('POINTS_LOST', `${lost}: ${messageOf(cause)}. Add them again.`, { cause }));
    });
    this.buffer.abandon(failures[0]);
    await this.#queue.idle();
    await this.checkpoints.save().catch((error) => failures.push(error));
    await this.wal.close().catch((error) => failures.push(error));
    this.#lock.release();
    if (failures.length > 0) throw failures[0];
  }

  #admit(point: SeriesPoint): string {
    const key = validatePoint(point);
    if (this.checkpoints.isSaved(key, point.seconds)) {
      throw rangeError(
        'BLOCK_ALREADY_SAVED',
        `The checkpoint of ${key} is past block ${blockIdOf(point.seconds)}, so the log would never give this point ` +
          'back. Write it to long-term storage yourself.',
      );
    }
    return key;
  }

  #write(runs: Runs): Promise<unknown> {
    const written = this.wal.writeMulti(columnsOf(runs));
    // Noted before the fsync ends, or a clean-up meanwhile would see a segment with nothing to keep it.
    const segment = this.wal.currentSegment;
    if (segment !== undefined) for (const [key, { seconds }] of runs) this.#unsaved.noteWrite(segment, key, seconds);
    return written;
  }
}
