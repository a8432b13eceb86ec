import { join } from 'node:path';
import { type AddressCursor, AddressTable, type ScanRequest } from '@marquise/columns/internal';
import { MarquiseError, type Origin } from '@marquise/types';
import { ignore } from '@marquise/types/internal';
import { type Context, pacerOf } from '../files/context.js';
import type { Damage } from '../files/damage.js';
import { copyFolder, sizeOfFolder, untilSteady } from '../files/folders.js';
import type { Keep } from '../store.js';
import { AddressWalk } from './address-walk.js';
import type { CacheBudget } from './budget.js';
import type { FileCache } from './file-cache.js';
import { Memtable, type NewAddressListener } from './memtable.js';
import { readPointLog } from './point-log.js';
import { PointWriter } from './point-writer.js';
import type { Shard } from './shard.js';
import { ShardSet } from './shard-set.js';
import { type Contents, Plan, StoreCursor } from './store-cursor.js';
import { verifyShard } from './verify-shard.js';
import { listWindows } from './windows.js';

const LOG = 'log';

export interface PointStoreOptions {
  readonly keep: Keep;
  readonly budget: CacheBudget;
  readonly cache: FileCache;
  readonly onNewAddress?: NewAddressListener;
  /** Makes durable what `onNewAddress` has done. */
  readonly beforeForgetting?: () => Promise<void>;
}

/** The points of all origins: a log, memtables and shards. The caller sees to it that there is one writer. */
export class PointStore implements Contents {
  #isClosed = false;

  private constructor(
    readonly directory: string,
    readonly keep: Keep,
    readonly shardSet: ShardSet,
    /** Undefined if it is read-only. */
    readonly writer: PointWriter | undefined,
    private readonly replayed: readonly Memtable[],
    private readonly context: Context,
  ) {}

  static async open(directory: string, options: PointStoreOptions, context: Context): Promise<PointStore> {
    const { keep, budget, cache, onNewAddress, beforeForgetting = async () => {} } = options;
    const logDirectory = join(directory, LOG);
    const newMemtable = (): Memtable => new Memtable(keep, onNewAddress);
    // The log comes before the shards, since what leaves it meanwhile has gone to them.
    const { replayed, damage } = await untilSteady(context.disk, logDirectory, async () => {
      const memtable = newMemtable();
      return { replayed: memtable, damage: await readPointLog(logDirectory, context, memtable.add.bind(memtable)) };
    });
    for (const found of damage) context.quarantine.report(found);
    const shardSet = new ShardSet(directory, keep, context, cache);
    if (context.readOnly) return new PointStore(directory, keep, shardSet, undefined, [replayed], context);

    await shardSet.tidy();
    const writer = new PointWriter(
      logDirectory,
      replayed,
      shardSet,
      budget,
      { keep, newMemtable, beforeForgetting },
      context,
    );
    await writer.start();
    // So that the damaged segment moves to the quarantine, where an operator can be done with it.
    if (damage.length > 0) await writer.flush().catch(ignore);
    return new PointStore(directory, keep, shardSet, writer, [], context);
  }

  get shards(): readonly Shard[] {
    return this.shardSet.shards;
  }

  get memtables(): readonly Memtable[] {
    return this.writer?.flusher.memtables ?? this.replayed;
  }

  checkOpen(): void {
    if (this.#isClosed) throw new MarquiseError('CLOSED', `${this.directory} has been closed. Open it again.`);
  }

  cursors(origin: Origin, request: ScanRequest): () => AddressCursor {
    const plan = new Plan(this, origin, request, this.context.quarantine.all());
    return () => new StoreCursor(plan);
  }

  /** The addresses that an origin has in some shards, or else anywhere. Some may have only deleted points. */
  async addressesOf(origin: Origin, shards?: readonly Shard[]): Promise<AddressTable> {
    const pacer = pacerOf(this.context.clock);
    const addresses = new AddressTable();
    const add = (low: number, high: number): boolean => {
      if (addresses.find(low, high) < 0) addresses.add(low, high);
      return (low & 0x3f0) === 0 && pacer.isDue;
    };
    for (const memtable of shards ? [] : this.memtables) {
      for (const { addresses: slots } of [...(memtable.origins.get(origin)?.values() ?? [])]) {
        for (let slot = 0; slot < slots.count; slot++) {
          if (add(slots.halves[2 * slot], slots.halves[2 * slot + 1])) await pacer.pause();
        }
      }
    }
    for (const shard of shards ?? this.shards) {
      if (pacer.isDue) await pacer.pause();
      await shard.read(async (state) => {
        for (const walk = new AddressWalk(state.partsOf(origin)); walk.next(); ) {
          if (add(walk.low, walk.high)) await pacer.pause();
        }
      });
    }
    return addresses;
  }

  isInMemory(origin: Origin, low: number, high: number): boolean {
    return this.memtables.some(({ origins }) =>
      [...(origins.get(origin)?.values() ?? [])].some(({ addresses }) => addresses.find(low, high) >= 0),
    );
  }

  /** The damage that reads have come across, and that has not been quarantined yet. */
  knownDamage(): Damage[] {
    return this.shards.flatMap(({ knownState: state }) => [
      ...(state?.damage ?? []),
      ...(state?.files.flatMap((file) => [...file.damage.values()]) ?? []),
    ]);
  }

  async *verify(): AsyncGenerator<Damage> {
    const { disk, clock } = this.context;
    const logDirectory = join(this.directory, LOG);
    yield* await untilSteady(disk, logDirectory, () => readPointLog(logDirectory, this.context, ignore));
    const pacer = pacerOf(clock);
    for (const window of listWindows(disk, this.directory)) {
      yield* await verifyShard(window, join(this.directory, window.name), disk, pacer);
    }
  }

  /** The copy has all that was acknowledged before the call. */
  async copyTo(target: string): Promise<void> {
    const { disk } = this.context;
    await copyFolder(disk, join(this.directory, LOG), join(target, LOG));
    for (const { name } of listWindows(disk, this.directory)) {
      await copyFolder(disk, join(this.directory, name), join(target, name));
    }
  }

  stats(): { shards: number; diskBytes: number; cacheBytes: number } {
    const { disk } = this.context;
    const folders = [join(this.directory, LOG), ...this.shards.map(({ directory }) => directory)];
    return {
      shards: this.shardSet.countWith(this.memtables),
      diskBytes: folders.reduce((sum, folder) => sum + sizeOfFolder(disk, folder), 0),
      cacheBytes: this.memtables.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0),
    };
  }

  async close(): Promise<void> {
    try {
      await this.writer?.close();
    } finally {
      this.#isClosed = true;
      for (const shard of this.shards) shard.close();
    }
  }
}
