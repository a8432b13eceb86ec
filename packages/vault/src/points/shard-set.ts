import { join } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { ensureDirectory } from '@marquise/wal';
import type { Context } from '../files/context.js';
import { describeDamage } from '../files/damage.js';
import { listIfPresent, sizeOfFolder } from '../files/folders.js';
import type { Keep } from '../store.js';
import { Compactor } from './compactor.js';
import type { FileCache } from './file-cache.js';
import { weeksOf } from './flush.js';
import type { Memtable } from './memtable.js';
import { Shard, type ShardContext } from './shard.js';
import { chooseWindow, listWindows, WEEKS_PER_ERA, type Window } from './windows.js';

/** A shard is renamed to this in one step, and only then taken apart. */
const DROPPED = '.dropped';

/** The shards of a store, in time order. */
export class ShardSet {
  /** It is replaced, and never changed. */
  shards: readonly Shard[];
  readonly compactor: Compactor;
  readonly #shardContext: ShardContext;

  constructor(
    readonly directory: string,
    keep: Keep,
    private readonly context: Context,
    cache: FileCache,
  ) {
    this.compactor = new Compactor(keep, context);
    this.#shardContext = {
      disk: context.disk,
      cache,
      onDamage: (shard, damage) => {
        if (shard.noteDamage()) context.logger.error(`${describeDamage(damage)} \`marquise verify\` says what to do.`);
        this.compactor.consider(shard);
      },
    };
    this.shards = listWindows(context.disk, directory).map((window) => this.#newShard(window));
    const wide = this.shards.find(({ window }) => window.lastWeek - window.firstWeek >= WEEKS_PER_ERA);
    if (wide)
      throw new MarquiseError(
        'SHARDS_OVERLAP',
        `${wide.directory} is too wide for this vault, so it is from another. Move it out.`,
      );
  }

  /** For the owner, at its start: finishes what a crash has cut short. */
  async tidy(): Promise<void> {
    const { disk } = this.context;
    await ensureDirectory(disk, this.directory);
    // A killed process may have renamed a shard without making that durable.
    await disk.syncDirectory(this.directory);
    await this.#removeDropped();
    for (const shard of this.shards) if (await shard.tidy()) this.compactor.consider(shard);
  }

  /** Makes one if there is none. Its folder comes with its first file. */
  shardOf(week: number): Shard {
    const { shards } = this;
    let low = 0;
    for (let high = shards.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (shards[middle].window.lastWeek < week) low = middle + 1;
      else high = middle;
    }
    if (low < shards.length && shards[low].window.firstWeek <= week) return shards[low];
    const neighbours = shards.slice(Math.max(0, low - 1), low + 1).map(({ window }) => window);
    const shard = this.#newShard(chooseWindow(week, this.context.clock.now(), neighbours));
    this.shards = shards.toSpliced(low, 0, shard);
    return shard;
  }

  /** How many there will be once these memtables are flushed. */
  countWith(memtables: readonly Memtable[]): number {
    const windows = this.shards.map(({ window }) => window);
    for (const week of new Set(memtables.flatMap((memtable) => [...weeksOf(memtable)]))) {
      const isCovered = windows.some(({ firstWeek, lastWeek }) => firstWeek <= week && week <= lastWeek);
      if (!isCovered) windows.push(chooseWindow(week, this.context.clock.now(), windows));
    }
    return windows.length;
  }

  /** Removes shards. A crash leaves each of them whole, or gone. */
  drop(doomed: readonly Shard[]): Promise<void> {
    const { disk, logger } = this.context;
    return this.compactor.without(doomed, async () => {
      // With no wait among them, so that no merge starts in a shard that is going.
      for (const shard of doomed) {
        const sizeBytes = sizeOfFolder(disk, shard.directory);
        disk.removeSync(shard.directory + DROPPED);
        shard.rest();
        if (disk.stat(shard.directory)) disk.rename(shard.directory, shard.directory + DROPPED);
        shard.close();
        this.shards = this.shards.filter((other) => other !== shard);
        const [from, to] = [shard.window.from, shard.window.to].map((time) =>
          new Date(Number(time / 1_000_000n)).toISOString(),
        );
        logger.info(`Retention dropped the points from ${from} to ${to}: ${sizeBytes} bytes in ${shard.directory}.`);
      }
      await disk.syncDirectory(this.directory);
      await this.#removeDropped();
    });
  }

  /** Whether a drop has not been seen through, so that it may not be durable. */
  get hasDropped(): boolean {
    return listIfPresent(this.context.disk, this.directory).some((name) => name.endsWith(DROPPED));
  }

  async #removeDropped(): Promise<void> {
    const { disk } = this.context;
    for (const name of disk.list(this.directory))
      if (name.endsWith(DROPPED)) await disk.remove(join(this.directory, name));
  }

  #newShard(window: Window): Shard {
    return new Shard(window, join(this.directory, window.name), this.#shardContext);
  }
}
