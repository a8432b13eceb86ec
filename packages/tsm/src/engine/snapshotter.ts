import { messageOf, Pacer, SerialQueue } from '@marquise/types/internal';
import type { SegmentInfo, Wal } from '@marquise/wal';
import type { Cache } from './cache/cache.js';
import { writeGeneration } from './files/output.js';
import type { Settings } from './options.js';
import type { ShardData } from './shard-data.js';
import { Timer } from './timer.js';

/** A read copies and sorts a key's cached points in one go, which this keeps short. */
const MAX_KEY_POINTS = 65_536;
/** Long keys and deletes make the log outgrow the cache, and all of it is read after a crash. */
const MAX_LOG_TO_CACHE = 4;
const RETRY_DELAY_MS = 1000;

export interface SnapshotHost {
  /** Runs a task between two writes. */
  betweenWrites(task: () => Promise<void>): Promise<void>;
  idleMs(): number;
  onNewFile(): void;
}

/** Moves points from the cache to files, and lets go of their log. Methods marked "between writes" rely on that. */
export class Snapshotter {
  completed = 0;
  failed = 0;
  /** Snapshots, and the tasks that must not overlap one. */
  readonly flushes = new SerialQueue();
  readonly #timer: Timer;
  /** The segments that hold nothing but the frozen cache and what is in files. */
  #coveredSegments: SegmentInfo[] = [];
  #isClosed = false;
  /** A full disk fails every retry, which is worth one message and not one a second. */
  #isReported = false;

  constructor(
    private readonly data: ShardData,
    private readonly wal: Wal,
    private readonly settings: Settings,
    private readonly host: SnapshotHost,
  ) {
    this.#timer = new Timer(settings.clock, () => void this.#onTimer());
  }

  /** Between writes: starts a snapshot in the background if one is due. */
  consider(): void {
    if (this.#isClosed || this.data.frozen) return;
    const { live } = this.data;
    const { snapshotBytes, snapshotColdMs } = this.settings;
    if (live.table.keys.length === 0 && this.wal.sizeBytes === 0) return;
    const untilColdMs = snapshotColdMs - this.host.idleMs();
    const isDue =
      untilColdMs <= 0 ||
      live.sizeBytes >= snapshotBytes ||
      live.longestKeyPoints >= MAX_KEY_POINTS ||
      this.wal.sizeBytes >= MAX_LOG_TO_CACHE * snapshotBytes;
    if (isDue) {
      this.#freeze();
      this.flush().catch((error) => this.#report(error));
    } else {
      this.#timer.within(untilColdMs);
    }
  }

  /** Between writes: waits until the cache is under its limit, and fails if the disk will not take it. */
  async makeRoom(): Promise<void> {
    const { data } = this;
    while (data.cacheBytes >= this.settings.maxCacheBytes || data.live.longestKeyPoints >= 2 * MAX_KEY_POINTS) {
      if (!data.frozen) this.#freeze();
      await this.flush();
    }
  }

  /** Between writes: freezes all that was written. A `flush` must follow. */
  async freezeAll(): Promise<void> {
    while (this.data.frozen) await this.flush();
    this.#freeze();
  }

  /** Writes the frozen cache, if there is one. After a failure it stays readable, and is tried again by itself. */
  flush(): Promise<void> {
    return this.flushes.run(async () => {
      const { frozen } = this.data;
      if (!frozen) return;
      const segments = this.#coveredSegments;
      try {
        if (frozen.keyCount > 0) await this.#write(frozen);
        await this.wal.remove(segments);
      } catch (error) {
        this.failed++;
        if (!this.#isClosed) this.#timer.within(RETRY_DELAY_MS);
        throw error;
      }
      this.data.frozen = undefined;
      this.#isReported = false;
      this.host.onNewFile();
      if (!this.#isClosed) this.#timer.within(0);
    });
  }

  stop(): void {
    this.#isClosed = true;
    this.#timer.clear();
  }

  #freeze(): void {
    this.wal.closeSegment();
    this.#coveredSegments = this.wal.closedSegments();
    this.data.freeze();
  }

  async #write(frozen: Cache): Promise<void> {
    const { store } = this.data;
    const { clock, maxFileBytes } = this.settings;
    const firstId = { generation: store.nextGeneration(), sequence: 1 };
    await writeGeneration(store, { firstId, maxFileBytes }, (output) =>
      frozen.forEachBlock(new Pacer(clock), (key, block) => output.write(key, block)),
    );
    // Should the log's removal fail, the next attempt has only that left to do.
    this.data.emptyFrozen();
    this.completed++;
  }

  async #onTimer(): Promise<void> {
    try {
      await this.flush();
      await this.host.betweenWrites(async () => this.consider());
    } catch (error) {
      this.#report(error);
    }
  }

  #report(error: unknown): void {
    if (this.#isReported) return;
    this.#isReported = true;
    const { directory, logger } = this.settings;
    logger.error(
      `A snapshot of ${directory} failed, and will be tried again. Its points are safe in the log: ${messageOf(error)}`,
    );
  }
}
