import { join } from 'node:path';
import { checkShard, copyShard } from '@marquise/tsm';
import {
  type Address,
  type Clock,
  type Logger,
  MarquiseError,
  type Origin,
  type PayloadColumn,
  type TimeRange,
} from '@marquise/types';
import { allEnded, codeOf, SerialQueue } from '@marquise/types/internal';
import { type Disk, ensureDirectory } from '@marquise/wal';
import type { Keep, ReadOptions } from '../store.js';
import { batchesOf, newBatchMemory, sortByShard } from './batches.js';
import { bodiesOfShard } from './bodies.js';
import { CacheBudget } from './budget.js';
import { keyOf, parseKey, toEngineRange, toPayloadColumn } from './mapping.js';
import { OpenShards } from './open-shards.js';
import { listIfPresent, Shard } from './shard.js';
import { chooseWindow, overlaps, parseWindow, type Window } from './windows.js';

export interface ShardsOptions {
  readonly disk: Disk;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly keep: Keep;
  readonly readOnly: boolean;
  /** The memory for points that are not in files yet, over all shards. */
  readonly cacheBytes?: number;
  readonly countSeries: () => number;
}

export interface ShardsProblem {
  readonly path: string;
  readonly offset: number;
  readonly origin?: Origin;
  readonly address?: Address;
  readonly problem: string;
}

/** How much may wait for its fsync at once. It is in no cache yet, so the budget does not see it. */
const MAX_UNSYNCED_BYTES = 4 * 1024 * 1024;
/** A shard is renamed to this in one step, and only then taken apart. */
const DROPPED_SUFFIX = '.dropped';

/** The points of all origins, in one engine for each window of time. The caller sees to it that there is one writer. */
export class Shards {
  /** In time order. */
  #shards: Shard[] = [];
  readonly #open: OpenShards;
  readonly #changes = new SerialQueue();
  readonly #unsynced = new Set<Promise<unknown>>();
  readonly #batchMemory = newBatchMemory();
  readonly #budget: CacheBudget;
  #unsyncedBytes = 0;
  #closing: Promise<void> | undefined;

  private constructor(
    private readonly directory: string,
    private readonly options: ShardsOptions,
  ) {
    this.#budget = new CacheBudget(options.cacheBytes, options.countSeries);
    this.#open = new OpenShards(this.#budget, options.logger);
  }

  /** Opens no shard yet. */
  static async open(directory: string, options: ShardsOptions): Promise<Shards> {
    const { disk, readOnly } = options;
    const shards = new Shards(directory, options);
    if (!readOnly) {
      await ensureDirectory(disk, directory);
      // A killed process may have renamed a shard without making that durable.
      await disk.syncDirectory(directory);
      await shards.#removeDropped();
    }
    shards.#shards = shards.#listWindows().map((window) => shards.#newShard(window, readOnly));
    return shards;
  }

  /** Takes a Vaultaire write body, which must not change until this settles. Writes take effect in call order. */
  async write(origin: Origin, body: Uint8Array): Promise<void> {
    const synced: Promise<unknown>[] = [];
    const handedOver = this.#change(async () => {
      const parts = [...sortByShard(body, (week) => this.#shardOfWeek(week))];
      // Shards that are open go first, before opening others closes them.
      parts.sort(([a], [b]) => Number(!a.writer) - Number(!b.writer));
      for (const [shard, stretches] of parts) {
        for (const { rows, columns, sizeBytes } of batchesOf(origin, body, stretches, this.#batchMemory)) {
          await this.#makeRoom();
          const engine = await this.#open.writerOf(shard);
          const writes = [
            ...(rows ? [engine.writeRows(rows)] : []),
            ...(columns.length > 0 ? [engine.write(columns)] : []),
          ];
          synced.push(this.#track(allEnded(writes), sizeBytes));
        }
      }
    });
    await handedOver.finally(() => allEnded(synced));
  }

  /** Bounded pieces, none empty, that the caller may keep. A reader holds nothing open, so it may be abandoned. */
  async *read(
    origin: Origin,
    address: Address,
    range: TimeRange,
    { descending = false }: ReadOptions = {},
  ): AsyncGenerator<PayloadColumn, void> {
    const key = keyOf(origin, address);
    const shards = this.#shards.filter(({ window }) => overlaps(window, range));
    let { from, to } = toEngineRange(range);
    for (const shard of descending ? shards.reverse() : shards) {
      for (let isDone = false; !isDone; ) {
        this.#checkOpen();
        const reader = await this.#open.readerOf(shard);
        try {
          for await (const piece of reader?.read(key, { from, to, descending }) ?? []) {
            const last = piece.times[piece.times.length - 1];
            if (descending) to = last - 1n;
            else from = last + 1n;
            yield toPayloadColumn(piece);
          }
          isDone = true;
        } catch (error) {
          // The shard was closed or its files replaced, so it is opened again and read from where we were.
          if (codeOf(error) !== 'CLOSED' && codeOf(error) !== 'STALE_SHARD') throw error;
          if (shard.reader === reader) await shard.closeReader();
        }
      }
    }
  }

  /** All points of an origin, shard by shard. */
  async *bodies(origin: Origin): AsyncGenerator<Uint8Array, void> {
    for (const { name } of this.#listWindows()) {
      this.#checkOpen();
      try {
        yield* bodiesOfShard(join(this.directory, name), origin, this.options);
      } catch (error) {
        this.#throwUnlessDropped(name, error);
      }
    }
  }

  async delete(origin: Origin, addresses: readonly Address[], range: TimeRange): Promise<void> {
    const keys = addresses.map((address) => keyOf(origin, address));
    await this.#change(() =>
      forEach(
        this.#shards.filter(({ window }) => overlaps(window, range)),
        async (shard) => (await this.#open.writerOf(shard)).delete(keys, toEngineRange(range)),
      ),
    );
  }

  /** Removes the shards that end before this time. A crash leaves each of them whole, or gone. */
  async dropBefore(time: bigint): Promise<void> {
    const { disk } = this.options;
    return this.#change(async () => {
      const expired = this.#shards.filter(({ window }) => window.to < time);
      for (const shard of expired) {
        await disk.remove(shard.directory + DROPPED_SUFFIX);
        this.#open.forget(shard);
        await shard.moveTo(shard.directory + DROPPED_SUFFIX);
        await disk.syncDirectory(this.directory);
        this.#shards = this.#shards.filter((other) => other !== shard);
        await disk.remove(shard.directory + DROPPED_SUFFIX);
      }
    });
  }

  /** Makes each shard one generation of files. Writes go on meanwhile. */
  async compact(): Promise<void> {
    await forEach(await this.#change(async () => this.#shards), async (shard) => {
      const { compacted } = await this.#change(async () => ({
        compacted: this.#shards.includes(shard) ? (await this.#open.writerOf(shard)).compact() : undefined,
      }));
      await compacted;
    });
  }

  /** Reads every file without opening its shard. */
  async *verify(): AsyncGenerator<ShardsProblem, void> {
    this.#checkOpen();
    for (const { name } of this.#listWindows()) {
      try {
        for await (const { key, ...problem } of checkShard(join(this.directory, name), this.options)) {
          yield { ...problem, ...(key === undefined ? {} : parseKey(key)) };
        }
      } catch (error) {
        this.#throwUnlessDropped(name, error);
      }
    }
  }

  /** The copy has all that was acknowledged before the call, and each shard as it was at one instant. */
  async copyTo(directory: string): Promise<void> {
    this.#checkOpen();
    await ensureDirectory(this.options.disk, directory);
    for (const { name } of this.#listWindows()) {
      await copyShard(join(this.directory, name), join(directory, name), this.options).catch((error) =>
        this.#throwUnlessDropped(name, error),
      );
    }
  }

  stats(): { shards: number; diskBytes: number; cacheBytes: number } {
    const diskBytes = this.#shards.reduce((sum, shard) => sum + shard.diskBytes, 0);
    return { shards: this.#shards.length, diskBytes, cacheBytes: this.#open.cacheBytes };
  }

  /** Leaves all points in compressed files, those that a crash left in a log too. */
  close(): Promise<void> {
    this.#closing ??= this.#changes.run(() =>
      forEach(this.#shards, async (shard) => {
        try {
          if (!this.options.readOnly && !shard.writer && shard.hasLog) await shard.openForWriting();
        } finally {
          this.#open.forget(shard);
          await shard.close();
        }
      }),
    );
    return this.#closing;
  }

  #change<T>(task: () => Promise<T>): Promise<T> {
    this.#checkOpen();
    if (this.options.readOnly) throw new MarquiseError('READ_ONLY', `${this.directory} is open for reading only.`);
    return this.#changes.run(task);
  }

  async #makeRoom(): Promise<void> {
    while (this.#unsyncedBytes > Math.min(MAX_UNSYNCED_BYTES, this.#budget.leastBytes / 4))
      await Promise.race(this.#unsynced);
    await this.#open.makeRoom();
  }

  #track(write: Promise<void>, sizeBytes: number): Promise<void> {
    const forget = (): void => {
      this.#unsynced.delete(ended);
      this.#unsyncedBytes -= sizeBytes;
    };
    const ended = write.then(forget, forget);
    this.#unsynced.add(ended);
    this.#unsyncedBytes += sizeBytes;
    return write;
  }

  #shardOfWeek(week: number): Shard {
    const shards = this.#shards;
    let low = 0;
    for (let high = shards.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (shards[middle].window.lastWeek < week) low = middle + 1;
      else high = middle;
    }
    if (low < shards.length && shards[low].window.firstWeek <= week) return shards[low];
    const neighbours = shards.slice(Math.max(0, low - 1), low + 1).map(({ window }) => window);
    const shard = this.#newShard(chooseWindow(week, this.options.clock.now(), neighbours), true);
    this.#shards = shards.toSpliced(low, 0, shard);
    return shard;
  }

  #newShard(window: Window, mayBeMissing: boolean): Shard {
    const { disk, clock, logger, keep } = this.options;
    // The shared budget decides when to snapshot. An engine's own limits only back it up.
    const limits = { snapshotBytes: this.#budget.maxBytes, maxCacheBytes: this.#budget.maxBytes };
    return new Shard(window, join(this.directory, window.name), { disk, clock, logger, keep, ...limits }, mayBeMissing);
  }

  #listWindows(): Window[] {
    const windows = listIfPresent(this.options.disk, this.directory).flatMap((name) => parseWindow(name) ?? []);
    const clash = windows.findIndex((window, i) => i > 0 && overlaps(windows[i - 1], window));
    if (clash < 0) return windows;
    throw new MarquiseError(
      'SHARDS_OVERLAP',
      `${windows[clash - 1].name} and ${windows[clash].name} in ${this.directory} cover the same time, ` +
        'so one is from another vault. Move it out.',
    );
  }

  async #removeDropped(): Promise<void> {
    const { disk } = this.options;
    for (const name of disk.list(this.directory)) {
      if (name.endsWith(DROPPED_SUFFIX)) await disk.remove(join(this.directory, name));
    }
  }

  #throwUnlessDropped(name: string, error: unknown): void {
    if (codeOf(error) !== 'ENOENT' || this.options.disk.stat(join(this.directory, name))) throw error;
  }

  #checkOpen(): void {
    if (this.#closing) throw new MarquiseError('CLOSED', `${this.directory} has been closed. Open it again.`);
  }
}

/** One after another. A shard that fails does not hold up the rest, and the first failure is thrown at the end. */
async function forEach(shards: readonly Shard[], task: (shard: Shard) => Promise<void>): Promise<void> {
  const failures: unknown[] = [];
  for (const shard of shards) await task(shard).catch((error) => failures.push(error));
  if (failures.length > 0) throw failures[0];
}
