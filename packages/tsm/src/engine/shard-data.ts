import { include, type Keep } from '@marquise/columns';
import type { ColumnType, TimeRange } from '@marquise/types';
import { Pacer } from '@marquise/types/internal';
import { listSegments, readEntries } from '@marquise/wal';
import type { BinaryKey } from '../format/keys.js';
import { ALL_TIME } from '../format/time-ranges.js';
import { Cache } from './cache/cache.js';
import { KeyTable } from './cache/key-table.js';
import { cursor, type Readable } from './cursor.js';
import { closedError } from './errors.js';
import { BlockRun } from './files/data-file.js';
import type { FileStore } from './files/file-store.js';
import { cutIntoBlocks, type SortedRun, sortedRunOf } from './merge.js';
import type { Settings } from './options.js';
import { RowRecord } from './rows.js';

/** All points of an engine. From the earliest written to the latest: the files, the frozen cache, the live cache. */
export class ShardData implements Readable {
  readonly keep: Keep;
  /** Takes the writes. */
  live: Cache;
  /** Is being written to a file. */
  frozen: Cache | undefined;
  #cacheEpoch = 0;
  #isClosed = false;

  constructor(readonly store: FileStore) {
    this.keep = store.keep;
    this.live = new Cache(new KeyTable(), this.keep);
  }

  get epoch(): number {
    return this.store.epoch + this.#cacheEpoch;
  }

  get caches(): Cache[] {
    return this.frozen ? [this.frozen, this.live] : [this.live];
  }

  get cacheBytes(): number {
    return this.live.sizeBytes + (this.frozen?.pointBytes ?? 0);
  }

  get indexBytes(): number {
    const keyBytes = this.live.table.sizeBytes - this.live.newKeyBytes;
    return this.store.files.reduce((sum, file) => sum + file.reader.index.sizeBytes, keyBytes);
  }

  /** Opens the files, and fills the cache from the log. Its deletes touch only the cache: files have tombstones. */
  async load({ clock, logger, walDirectory }: Settings): Promise<void> {
    await this.store.load();
    const { disk } = this.store;
    const pacer = new Pacer(clock);
    for (const { path } of listSegments(disk, walDirectory)) {
      const entries = readEntries(disk, path, {
        keyEncoding: 'latin1',
        onDamage({ offset, skippedBytes, tornTail }): void {
          if (!tornTail)
            logger.error(`${path} is damaged at byte ${offset}. The writes in ${skippedBytes} bytes are lost.`);
        },
      });
      for (const entry of entries) {
        const { live } = this;
        if (entry.type === 'record') {
          const rows = RowRecord.decode(entry.payload, path);
          live.appendRows(rows.type, live.table.slotsOfRows(rows.prefix, rows.ids), rows.times, rows.values);
          rows.release();
        } else if (entry.type === 'write') {
          for (const [key, column] of entry.columns) live.appendColumn(live.table.slotOf(key), column);
        } else {
          await this.deleteCached(entry.keys, entry.type === 'delete' ? ALL_TIME : entry.range, pacer);
        }
        if (pacer.isDue) await pacer.pause();
      }
    }
  }

  /** Sets the live cache aside for a snapshot. The key table is kept while at least half of it is in use. */
  freeze(): void {
    const { table, keyCount } = this.live;
    this.frozen = this.live;
    this.live = new Cache(2 * keyCount >= table.keys.length ? table : new KeyTable(), this.keep);
  }

  /** Frees the frozen points once they are in a file. The snapshot stays pending until their log is gone too. */
  emptyFrozen(): void {
    this.frozen = new Cache(new KeyTable(), this.keep);
  }

  async deleteCached(keys: readonly BinaryKey[], range: TimeRange, pacer: Pacer): Promise<void> {
    for (const key of keys) {
      for (const cache of this.caches) cache.deleteRange(key, range);
      this.#cacheEpoch++;
      if (pacer.isDue) await pacer.pause();
    }
  }

  typeOf(key: BinaryKey): ColumnType | undefined {
    return this.live.typeOf(key) ?? this.frozen?.typeOf(key) ?? this.store.typeOf(key);
  }

  /** Reads blocks only if deletes have hit all that the key has. */
  async hasPoints(key: BinaryKey): Promise<boolean> {
    if (this.caches.some((cache) => cache.typeOf(key))) return true;
    for (const file of this.store.files) {
      if (file.blocksOf(key, ALL_TIME).some((entry) => !file.tombstones.touches(key, entry))) return true;
    }
    return !(await cursor(this, key, {}).next()).done;
  }

  sortedRunsOf(key: BinaryKey, range: TimeRange): SortedRun[] {
    if (this.#isClosed) throw closedError(this.store.directory);
    const sortedRuns: SortedRun[] = [];
    for (const file of this.store.files) {
      const entries = file.blocksOf(key, range);
      if (entries.length === 0) continue;
      const blocks = file.reader.sequential();
      for (const entry of entries) sortedRuns.push(new BlockRun(entry, sortedRuns.length, blocks, file.tombstones));
    }
    for (const cache of this.caches) {
      const column = cache.read(key);
      for (const block of column ? cutIntoBlocks(include(column, range)) : []) {
        sortedRuns.push(sortedRunOf(block, sortedRuns.length));
      }
    }
    return sortedRuns;
  }

  close(): void {
    this.#isClosed = true;
    this.#cacheEpoch++;
    this.frozen = undefined;
    this.live = new Cache(new KeyTable(), this.keep);
    this.store.close();
  }
}
