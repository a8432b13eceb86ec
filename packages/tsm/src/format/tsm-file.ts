// Single TSM files for users: keys are text, and deletes are applied.

import { dirname } from 'node:path';
import { concat, deduplicate, emptyColumn, include } from '@marquise/columns';
import type { Column, ColumnType, TimeRange } from '@marquise/types';
import { SerialQueue } from '@marquise/types/internal';
import { type Disk, nodeDisk } from '@marquise/wal';
import { tombstonePathOf } from './file-name.js';
import { toBinaryKey, toTextKey } from './keys.js';
import { ALL_TIME, overlaps } from './time-ranges.js';
import { appendTombstones, readTombstones, type Tombstones } from './tombstones.js';
import { TsmReader } from './tsm-reader.js';
import { TsmWriter } from './tsm-writer.js';

export interface TsmKey {
  /** The series key, `#!~#` and the field name. */
  readonly key: string;
  readonly type: ColumnType;
  readonly blockCount: number;
  /** As stored, so deletes do not narrow it. */
  readonly timeRange: TimeRange;
}

/** A block as it is stored, deleted points included. */
export interface TsmBlock extends TimeRange {
  readonly key: string;
  readonly type: ColumnType;
  readonly offset: number;
  /** For `decodeBlock` of @marquise/codec. Its CRC has been checked. */
  readonly bytes: Uint8Array;
}

/** One open TSM file with its tombstones. Only its index is held in memory. */
export class TsmFile {
  readonly #disk: Disk;
  readonly #reader: TsmReader;
  readonly #tombstones: Tombstones;
  readonly #deletes = new SerialQueue();

  private constructor(disk: Disk, reader: TsmReader, tombstones: Tombstones) {
    this.#disk = disk;
    this.#reader = reader;
    this.#tombstones = tombstones;
  }

  static async open(path: string, { disk = nodeDisk }: { disk?: Disk } = {}): Promise<TsmFile> {
    const tombstones = await readTombstones(disk, tombstonePathOf(path));
    return new TsmFile(disk, await TsmReader.open(disk, path), tombstones);
  }

  /**
   * Durably writes a new file. A Map or array may be in any order. Any other source is streamed, and must ascend by the
   * bytes of its keys; it may repeat a key with later points. Of a column's points at one time, the last is kept.
   */
  static async write(
    path: string,
    columns: Iterable<readonly [key: string, column: Column]> | AsyncIterable<readonly [key: string, column: Column]>,
    { disk = nodeDisk }: { disk?: Disk } = {},
  ): Promise<void> {
    const ordered = columns instanceof Map || Array.isArray(columns) ? sortByKey(columns) : columns;
    const writer = new TsmWriter(disk, path);
    try {
      for await (const [key, column] of ordered) await writer.write(toBinaryKey(key), deduplicate(column));
      await writer.finish();
      await disk.syncDirectory(dirname(path));
    } catch (error) {
      await writer.abort();
      throw error;
    }
  }

  /** As stored, so deletes do not narrow it. */
  get timeRange(): TimeRange {
    return this.#reader.index.timeRange;
  }

  /** The first and last key, as stored. */
  get keyRange(): { from: string; to: string } {
    const { index } = this.#reader;
    return { from: toTextKey(index.keyAt(0)), to: toTextKey(index.keyAt(index.keyCount - 1)) };
  }

  /** The keys from `fromKey` on, in byte order, less those whose whole span is deleted. */
  *keys(fromKey = ''): Generator<TsmKey> {
    const { index } = this.#reader;
    for (let position = index.seek(toBinaryKey(fromKey)); position < index.keyCount; position++) {
      const key = index.keyAt(position);
      const timeRange = index.timeRangeAt(position);
      if (this.#tombstones.covers(key, timeRange)) continue;
      yield { key: toTextKey(key), type: index.typeAt(position), blockCount: index.blockCountAt(position), timeRange };
    }
  }

  /** The key's points in the range that are not deleted. Undefined if the file lacks the key. */
  async read(
    key: string,
    { from = ALL_TIME.from, to = ALL_TIME.to }: Partial<TimeRange> = {},
  ): Promise<Column | undefined> {
    const { index } = this.#reader;
    const position = index.find(toBinaryKey(key));
    if (position < 0) return undefined;
    const source = this.#reader.sequential();
    const columns: Column[] = [emptyColumn(index.typeAt(position))];
    for (const entry of index.blocksAt(position)) {
      if (!overlaps(entry, { from, to }) || this.#tombstones.covers(entry.key, entry)) continue;
      columns.push(this.#tombstones.filter(entry.key, include(await source.readColumn(entry), { from, to })));
    }
    return deduplicate(concat(columns));
  }

  /** Every block, by key and then time. */
  async *blocks(): AsyncGenerator<TsmBlock> {
    const { index } = this.#reader;
    const source = this.#reader.sequential();
    for (let position = 0; position < index.keyCount; position++) {
      for (const entry of index.blocksAt(position)) {
        const { type, from, to, offset } = entry;
        yield { key: toTextKey(entry.key), type, from, to, offset, bytes: await source.readBlock(entry) };
      }
    }
  }

  /** Durably hides points, by a tombstone beside the file. A range left open means all time. */
  delete(keys: readonly string[], { from = ALL_TIME.from, to = ALL_TIME.to }: Partial<TimeRange> = {}): Promise<void> {
    const commit = async (): Promise<void> => {
      const range = { from, to };
      const present = keys.map(toBinaryKey).filter((key) => this.#reader.index.find(key) >= 0);
      await appendTombstones(this.#disk, tombstonePathOf(this.#reader.path), present, range);
      for (const key of present) this.#tombstones.add(key, range);
    };
    return this.#deletes.run(commit);
  }

  close(): void {
    this.#reader.close();
  }
}

function sortByKey(columns: Iterable<readonly [string, Column]>): [string, Column][] {
  const byKey = new Map<string, Column[]>();
  for (const [key, column] of columns) byKey.set(toBinaryKey(key), [...(byKey.get(toBinaryKey(key)) ?? []), column]);
  return [...byKey].sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, parts]) => [toTextKey(key), concat(parts)]);
}
