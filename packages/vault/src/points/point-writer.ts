import { Span } from '@marquise/columns/internal';
import { type Address, type Origin, RECORD_BYTES, type TimeRange } from '@marquise/types';
import { allEnded, ignore, isFullDisk } from '@marquise/types/internal';
import { type Context, pacerOf } from '../files/context.js';
import { PADDING, VouchedLog } from '../files/vouched-log.js';
import type { CacheBudget } from './budget.js';
import { weeksOf } from './flush.js';
import { Flusher, type FlusherOptions } from './flusher.js';
import type { Memtable } from './memtable.js';
import { encodePointRecord } from './point-log.js';
import type { Shard } from './shard.js';
import type { ShardSet } from './shard-set.js';
import { overlaps, windowOf } from './windows.js';
import { type Piece, WriteQueue } from './write-queue.js';

const IDLE_FLUSH_MS = 10 * 60_000;
/** A write of no origin is only logged, as padding. It is large enough to need a new block of the disk. */
const NO_ORIGIN = '' as Origin;
const PROBE = new Uint8Array(256 * RECORD_BYTES);

/** Lets the series of some shards expire. It is called before they are dropped, and its result before and, if that fails, after. */
export type Expiry = (doomed: readonly Shard[]) => Promise<() => Promise<void>>;

/** Every change to a store's points: write ─▶ log ─ fsync ─▶ memtable ─ flush ─▶ a file in each shard. */
export class PointWriter {
  readonly flusher: Flusher;
  readonly #log: VouchedLog;
  readonly #queue: WriteQueue;
  /** Whether the last round failed. */
  #isFailing = false;
  /** Up to this segment the log may hold writes that failed, and so are in no memtable. */
  #lastStraySegment = 0;
  #lastWriteMs = 0;
  #cancelIdle: (() => void) | undefined;

  constructor(
    private readonly logDirectory: string,
    replayed: Memtable,
    private readonly shardSet: ShardSet,
    private readonly budget: CacheBudget,
    options: FlusherOptions,
    private readonly context: Context,
  ) {
    this.#log = new VouchedLog(logDirectory, context);
    this.flusher = new Flusher(replayed, this.#log, shardSet, options, context);
    this.#queue = new WriteQueue((pieces) => this.#commit(pieces), budget.leastBytes / 4);
  }

  /** A killed owner leaves records that can be read and are not durable yet, and removals that are not either. */
  async start(): Promise<void> {
    await this.context.disk.syncDirectory(this.logDirectory);
    if (this.#log.segments.length === 0) return;
    await this.#log.sync().catch(ignore);
    this.#noteWrite();
  }

  write(origin: Origin, body: Uint8Array): Promise<void> {
    return this.#queue.write(origin, body);
  }

  /** For points that are safe elsewhere until `flush` has succeeded. */
  async writeUnlogged(origin: Origin, body: Uint8Array): Promise<void> {
    this.flusher.live.add(origin, body);
    if (this.flusher.live.sizeBytes >= this.budget.leastBytes / 2) await this.flush();
  }

  /** Moves all points so far to files. */
  flush(): Promise<void> {
    return this.#afterWrites((flush) => flush());
  }

  /** A tombstone hides points in files, so the earlier writes are flushed first. */
  delete(origin: Origin, addresses: readonly Address[], range: TimeRange): Promise<void> {
    const span = new Span(range);
    return this.#afterWrites(async (flush) => {
      await flush();
      const failures: unknown[] = [];
      const pacer = pacerOf(this.context.clock);
      for (const shard of this.shardSet.shards.filter(({ window }) => overlaps(window, range))) {
        if (pacer.isDue) await pacer.pause();
        const { era } = shard.window;
        try {
          if (await shard.read((state) => state.partsOf(origin).length > 0)) {
            await shard.delete(origin, addresses, span.lowIn(era), span.highIn(era));
            this.shardSet.compactor.consider(shard);
          }
        } catch (error) {
          failures.push(error);
        }
      }
      if (failures.length > 0) throw failures[0];
    });
  }

  /** Removes the shards that end before this time. */
  dropBefore(time: bigint, expiry: Expiry): Promise<void> {
    const dropUpTo = async (end: bigint): Promise<void> => {
      const doomed = this.shardSet.shards.filter(({ window }) => window.to < end);
      if (doomed.length === 0 && !this.shardSet.hasDropped) return;
      const expire = await expiry(doomed);
      // A full disk must not stand in the way of freeing space.
      const isExpired = await expire().then(() => true, unlessFullDisk);
      await this.shardSet.drop(doomed);
      if (!isExpired) await expire();
    };
    return this.#queue.between(() => {
      // Points that are still in the log would come back from it, so they go to their shards first.
      const logged = this.flusher.memtables.flatMap((memtable) =>
        Array.from(weeksOf(memtable), (week) => windowOf(week, week)),
      );
      const expired = logged.filter(({ to }) => to < time).sort((a, b) => a.firstWeek - b.firstWeek);
      const hasStrays = this.#log.segments.some((segment) => segment <= this.#lastStraySegment);
      if (expired.length === 0 && !hasStrays) return this.flusher.run(() => dropUpTo(time));
      this.flusher.freeze();
      return this.flusher.run(async (flush) => {
        if (!(await flush().then(() => true, unlessFullDisk))) await dropUpTo(expired[0]?.from ?? time).then(flush);
        await dropUpTo(time);
      });
    });
  }

  /** Makes each shard one file. One that fails does not hold up the rest, and writes go on meanwhile. */
  async compact(): Promise<void> {
    await this.flush();
    await allEnded(this.shardSet.shards.map((shard) => this.shardSet.compactor.compact(shard)));
  }

  /** Rejects if a write would fail now. After a failure it tries the disk, so that it clears with no write coming. */
  async checkHealth(): Promise<void> {
    if (this.#isFailing) await this.#queue.write(NO_ORIGIN, PROBE);
  }

  /** Leaves all points in files. */
  async close(): Promise<void> {
    try {
      await this.#afterWrites((flush) => flush().finally(() => this.flusher.stop()));
    } finally {
      this.#cancelIdle?.();
      await this.shardSet.compactor.close();
      await this.#log.close();
    }
  }

  #afterWrites(task: (flush: () => Promise<void>) => Promise<void>): Promise<void> {
    return this.#queue.between(() => {
      this.flusher.freeze();
      return this.flusher.run(task);
    });
  }

  async #commit(pieces: readonly Piece[]): Promise<void> {
    const logged: Piece[] = [];
    let hasFailed = true;
    try {
      await this.#makeRoom();
      for (const piece of pieces) {
        try {
          this.#log.append(piece.origin ? encodePointRecord(piece.origin, piece.body) : [PADDING, piece.body]);
          logged.push(piece);
        } catch (error) {
          piece.fail(error);
        }
      }
      await this.#log.sync().catch((error) => {
        this.#lastStraySegment = Math.max(0, ...this.#log.segments);
        throw error;
      });
      hasFailed = logged.length < pieces.length;
    } finally {
      this.#isFailing = hasFailed;
    }
    const pacer = pacerOf(this.context.clock);
    for (const { origin, body } of logged) {
      if (pacer.isDue) await pacer.pause();
      if (origin) this.flusher.live.add(origin, body);
    }
    this.#noteWrite();
  }

  /** Starts a flush at half the budget, and waits for it at the whole. */
  async #makeRoom(): Promise<void> {
    const { flusher, budget } = this;
    for (;;) {
      if (!flusher.isBusy && flusher.live.sizeBytes >= budget.bytes / 2) {
        flusher.freeze();
        void flusher.flush();
      }
      if (flusher.memtables.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0) < budget.bytes) return;
      await flusher.flush();
    }
  }

  #noteWrite(): void {
    const { clock } = this.context;
    const look = (): void => {
      const leftMs = this.#lastWriteMs + IDLE_FLUSH_MS - clock.monotonic();
      this.#cancelIdle = leftMs > 0 ? clock.after(leftMs, look) : undefined;
      if (leftMs <= 0) this.flush().catch(ignore);
    };
    this.#lastWriteMs = clock.monotonic();
    this.#cancelIdle ??= clock.after(IDLE_FLUSH_MS, look);
  }
}

/** For `catch`: false for a full disk. Any other failure passes. */
function unlessFullDisk(error: unknown): false {
  if (isFullDisk(error)) return false;
  throw error;
}
