import { join } from 'node:path';
import { MarquiseError, type TimeRange } from '@marquise/types';
import { ignore, Pacer, type SerialQueue } from '@marquise/types/internal';
import { ensureDirectory, type FileLock, Wal } from '@marquise/wal';
import type { BinaryKey } from '../format/keys.js';
import type { Admitted } from './admission.js';
import type { LazyCatalog } from './catalog/lazy-catalog.js';
import { Compactor } from './compaction/compactor.js';
import { TypeConflictError } from './errors.js';
import type { Settings } from './options.js';
import type { ShardData } from './shard-data.js';
import { Snapshotter } from './snapshotter.js';

const LOCK_FILE_NAME = 'engine.lock';
const SEGMENT_BYTES = 10 * 1024 * 1024;
/** Writes that wait together share an fsync, up to this size. It bounds how far the cache can pass its limit. */
const GROUP_BYTES = 4 * 1024 * 1024;

interface Write {
  admit(pacer: Pacer): Promise<Admitted>;
  resolve(): void;
  reject(error: unknown): void;
}

interface Group {
  readonly writes: Write[];
  sizeBytes: number;
}

/** The one writer of a folder. Changes take effect in the order of their calls, and show only once they are durable. */
export class Writer {
  readonly snapshotter: Snapshotter;
  readonly compactor: Compactor;
  writesDone = 0;
  writesFailed = 0;
  /** The writes that wait for their turn, and that later ones may still join. */
  #group: Group | undefined;
  #lastWriteMs: number;

  private constructor(
    readonly data: ShardData,
    readonly catalog: LazyCatalog,
    private readonly queue: SerialQueue,
    readonly settings: Settings,
    private readonly lock: FileLock,
    readonly wal: Wal,
  ) {
    this.#lastWriteMs = settings.clock.monotonic();
    const idleMs = (): number => settings.clock.monotonic() - this.#lastWriteMs;
    this.compactor = new Compactor(data.store, settings, idleMs);
    this.snapshotter = new Snapshotter(data, wal, settings, {
      betweenWrites: (task) => this.betweenWrites(task),
      idleMs,
      onNewFile: () => this.compactor.look(),
    });
  }

  /** Takes the folder, and loads it into `data`. */
  static async open(data: ShardData, catalog: LazyCatalog, queue: SerialQueue, settings: Settings): Promise<Writer> {
    const { directory, disk, clock, logger } = settings;
    await ensureDirectory(disk, directory);
    const lock = disk.tryLock(join(directory, LOCK_FILE_NAME));
    if (!lock) {
      throw new MarquiseError(
        'LOCKED',
        `${directory} already has a writer. Close that one, or open this with readOnly.`,
      );
    }
    let wal: Wal | undefined;
    try {
      await data.load(settings);
      // Nothing is removed before all is known to be of a format that we understand.
      await data.store.sweep();
      wal = Wal.open(settings.walDirectory, {
        disk,
        clock,
        keyEncoding: 'latin1',
        segmentBytes: SEGMENT_BYTES,
        onDamage: ({ path, skippedBytes }) =>
          logger.warn(`Cut an unfinished write of ${skippedBytes} bytes off ${path}.`),
      });
      await wal.sync();
    } catch (error) {
      await wal?.close().catch(ignore);
      lock.release();
      throw error;
    }
    const writer = new Writer(data, catalog, queue, settings, lock, wal);
    writer.snapshotter.consider();
    writer.compactor.lookSoon();
    return writer;
  }

  write(sizeBytes: number, admit: Write['admit']): Promise<void> {
    if (!this.#group || this.#group.sizeBytes >= GROUP_BYTES) {
      const group: Group = { writes: [], sizeBytes: 0 };
      this.betweenWrites(() => this.#commit(group)).catch((error) => this.#fail(group.writes, error));
      this.#group = group;
    }
    const group = this.#group;
    group.sizeBytes += sizeBytes;
    return new Promise((resolve, reject) => group.writes.push({ admit, resolve, reject }));
  }

  /** Runs a task after the changes asked for so far, and before any later one. */
  betweenWrites<T>(task: () => Promise<T>): Promise<T> {
    this.#group = undefined;
    return this.queue.run(task);
  }

  /** The keys are chosen when the delete has its turn, and must ascend. */
  delete(chooseKeys: (pacer: Pacer) => Promise<readonly BinaryKey[]>, range: TimeRange): Promise<void> {
    return this.betweenWrites(async () => {
      const pacer = new Pacer(this.settings.clock);
      const keys = await chooseKeys(pacer);
      if (keys.length === 0 || range.from > range.to) return;
      const inFiles = (): Promise<void> => this.data.store.deleteRange(keys, range, pacer);
      const inCache = async (): Promise<void> => {
        // With an empty log the cache is empty too, and no replay can bring a point back.
        if (this.wal.sizeBytes === 0 && !this.data.frozen) return;
        await this.wal.deleteRange(keys, range);
        await this.data.deleteCached(keys, range, pacer);
      };
      try {
        await this.snapshotter.flushes.run(async () => {
          // Overridden points go first, so that a crash half way uncovers none of them.
          for (const step of this.data.keep === 'last' ? [inFiles, inCache] : [inCache, inFiles]) await step();
        });
      } finally {
        this.data.live.table.forgetTypes(keys);
        this.compactor.lookSoon();
        await this.catalog.prune(keys, pacer);
      }
      this.snapshotter.consider();
    });
  }

  async snapshot(): Promise<void> {
    await this.betweenWrites(() => this.snapshotter.freezeAll());
    await this.snapshotter.flush();
  }

  /** Frees the folder even if it fails. Then the points that are not in files are still in the log. */
  async close(): Promise<void> {
    try {
      await this.compactor.stop();
      this.snapshotter.stop();
      await this.snapshot();
      await this.compactor.tidy();
    } finally {
      await this.wal.close().catch(ignore);
      this.lock.release();
    }
  }

  async #commit(group: Group): Promise<void> {
    await this.snapshotter.makeRoom();
    if (this.#group === group) this.#group = undefined;
    const { writes } = group;
    const pacer = new Pacer(this.settings.clock);
    const admitted: Admitted[] = [];
    for (const write of writes) {
      admitted.push(await write.admit(pacer));
      if (pacer.isDue) await pacer.pause();
    }
    const logged = await Promise.allSettled(admitted.map((write) => write.log(this.wal)));
    this.#lastWriteMs = this.settings.clock.monotonic();
    pacer.restart();
    for (const [i, outcome] of logged.entries()) {
      if (outcome.status === 'rejected') {
        this.#fail([writes[i]], outcome.reason);
        continue;
      }
      const { conflicts, apply } = admitted[i];
      apply(this.catalog.ifBuilt);
      this.writesDone++;
      if (conflicts.length > 0) writes[i].reject(new TypeConflictError(conflicts));
      else writes[i].resolve();
      if (pacer.isDue) await pacer.pause();
    }
    this.catalog.ifBuilt?.fieldTypes.forgetPending();
    this.snapshotter.consider();
  }

  #fail(writes: readonly Write[], error: unknown): void {
    if (this.#group?.writes === writes) this.#group = undefined;
    // A write that stored nothing must not fix the type of its keys.
    this.data.live.table.types.fill(undefined);
    this.writesFailed += writes.length;
    for (const write of writes) write.reject(error);
  }
}
