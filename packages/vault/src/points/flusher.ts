import { codeOf, messageOf, SerialQueue } from '@marquise/types/internal';
import { type Context, pacerOf } from '../files/context.js';
import { removedError, type VouchedLog } from '../files/vouched-log.js';
import type { Keep } from '../store.js';
import { flushTo, weeksOf } from './flush.js';
import type { Memtable } from './memtable.js';
import type { Shard } from './shard.js';
import type { ShardSet } from './shard-set.js';

const RETRY_MS = 1000;

/** A memtable that takes no more writes. */
interface Frozen {
  readonly memtable: Memtable;
  /** The segments of the log that hold its points. */
  readonly segments: readonly number[];
  readonly flushedShards: Set<Shard>;
}

export interface FlusherOptions {
  readonly keep: Keep;
  readonly newMemtable: () => Memtable;
  /** Makes durable whatever else would be lost with the log's segments. */
  readonly beforeForgetting: () => Promise<void>;
}

/** Holds the memtables, and moves their points to files. Its tasks are the only ones that add a generation of points. */
export class Flusher {
  /** From the earliest to the live one. It is replaced, and never changed. */
  memtables: readonly Memtable[];
  readonly #frozen: Frozen[] = [];
  readonly #queue = new SerialQueue();
  #cancelRetry: (() => void) | undefined;
  #isFailing = false;
  #isStopped = false;

  constructor(
    live: Memtable,
    private readonly log: VouchedLog,
    private readonly shardSet: ShardSet,
    private readonly options: FlusherOptions,
    private readonly context: Context,
  ) {
    this.memtables = [live];
  }

  get live(): Memtable {
    return this.memtables[this.memtables.length - 1];
  }

  get isBusy(): boolean {
    return this.#frozen.length > 0;
  }

  /** Sets the live memtable aside. Every record of the log must have reached it. */
  freeze(): void {
    const known = new Set(this.#frozen.flatMap(({ segments }) => segments));
    const segments = this.log.roll().filter((segment) => !known.has(segment));
    if (segments.length === 0 && this.live.sizeBytes === 0) return;
    this.#frozen.push({ memtable: this.live, segments, flushedShards: new Set() });
    this.memtables = [...this.memtables, this.options.newMemtable()];
  }

  /**
   * Runs a task before anything that is frozen later reaches a file.
   * @param task It is given a function that writes out what is frozen by now, and removes that from the log.
   */
  run<T>(task: (flush: () => Promise<void>) => Promise<T>): Promise<T> {
    const due = [...this.#frozen];
    return this.#queue.run(() =>
      task(async () => {
        while (!this.#isStopped && due.includes(this.#frozen[0])) await this.#flushOldest();
      }),
    );
  }

  /** Writes out what is frozen. A failure is logged and tried again, so nobody has to wait for this. */
  flush(): Promise<void> {
    const flushed = this.run((flush) => flush());
    flushed.catch(() => {});
    return flushed;
  }

  /** Nothing more is written, not even by a flush that is waiting: the folder may soon have another owner. */
  stop(): void {
    this.#isStopped = true;
    this.#cancelRetry?.();
  }

  async #flushOldest(): Promise<void> {
    const { disk, clock, logger, quarantine } = this.context;
    const { memtable, segments, flushedShards } = this.#frozen[0];
    this.#cancelRetry?.();
    try {
      if (!disk.stat(this.shardSet.directory)) throw removedError(this.shardSet.directory);
      const pacer = pacerOf(clock);
      for (const week of weeksOf(memtable)) {
        const shard = this.shardSet.shardOf(week);
        if (flushedShards.has(shard)) continue;
        await flushTo(shard, memtable, this.options.keep, disk, pacer);
        flushedShards.add(shard);
        this.shardSet.compactor.consider(shard);
      }
      await quarantine.settle();
      await this.options.beforeForgetting();
      if (segments.length > 0) await this.log.remove(segments);
    } catch (error) {
      if (!this.#isFailing && codeOf(error) !== 'VAULT_REMOVED') {
        logger.error(
          `Points could not be written to ${this.shardSet.directory}. They are safe in the log: ${messageOf(error)}`,
        );
      }
      this.#isFailing = true;
      if (!this.#isStopped) this.#cancelRetry = clock.after(RETRY_MS, () => void this.flush());
      throw error;
    }
    this.#isFailing = false;
    this.#frozen.shift();
    this.memtables = this.memtables.slice(1);
  }
}
