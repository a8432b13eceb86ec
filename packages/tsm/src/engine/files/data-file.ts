import { join } from 'node:path';
import type { Column, ColumnType, TimeRange } from '@marquise/types';
import type { Disk } from '@marquise/wal';
import { formatTsmFileName, type TsmFileId, tombstonePathOf } from '../../format/file-name.js';
import type { BinaryKey } from '../../format/keys.js';
import { overlaps } from '../../format/time-ranges.js';
import { readTombstones, Tombstones } from '../../format/tombstones.js';
import type { BlockEntry } from '../../format/tsm-layout.js';
import { type BlockReader, TsmReader } from '../../format/tsm-reader.js';
import type { SortedRun } from '../merge.js';

/** An open TSM file with what is deleted from it. */
export class DataFile {
  tombstones = new Tombstones();
  /** The size of its tombstone file, or 0 if it has none. */
  tombstoneBytes = 0;
  /** When it or its tombstones last changed. */
  modifiedMs = 0;

  private constructor(
    readonly id: TsmFileId,
    readonly reader: TsmReader,
  ) {}

  static async open(disk: Disk, directory: string, id: TsmFileId, name = formatTsmFileName(id)): Promise<DataFile> {
    const file = new DataFile(id, await TsmReader.open(disk, join(directory, name)));
    try {
      file.tombstones = await readTombstones(disk, file.tombstonePath);
      file.stat(disk);
      return file;
    } catch (error) {
      file.reader.close();
      throw error;
    }
  }

  get tombstonePath(): string {
    return tombstonePathOf(this.reader.path);
  }

  stat(disk: Disk): void {
    const tombstone = disk.stat(this.tombstonePath);
    this.tombstoneBytes = tombstone?.sizeBytes ?? 0;
    this.modifiedMs = Math.max(disk.stat(this.reader.path)?.modifiedMs ?? 0, tombstone?.modifiedMs ?? 0);
  }

  /** The blocks of a key that reach into the range and are not wholly deleted. */
  blocksOf(key: BinaryKey, range: TimeRange): BlockEntry[] {
    const { index } = this.reader;
    const position = overlaps(index.timeRange, range) ? index.find(key) : -1;
    return position < 0 ? [] : liveBlocks(index.blocksAt(position), this.tombstones, range);
  }

  /** Undefined if the file lacks the key, or all its blocks are deleted. */
  typeOf(key: BinaryKey): ColumnType | undefined {
    const position = this.reader.index.find(key);
    return position < 0 || this.isDeletedAt(position, key) ? undefined : this.reader.index.typeAt(position);
  }

  isDeletedAt(position: number, key: BinaryKey): boolean {
    if (this.tombstones.rangesOf(key).length === 0) return false;
    return this.reader.index.blocksAt(position).every((entry) => this.tombstones.covers(key, entry));
  }
}

export function liveBlocks(entries: readonly BlockEntry[], tombstones: Tombstones, range: TimeRange): BlockEntry[] {
  return entries.filter((entry) => overlaps(entry, range) && !tombstones.covers(entry.key, entry));
}

/** A block in a file, as a merge takes it. */
export class BlockRun implements SortedRun {
  readonly from: bigint;
  readonly to: bigint;

  constructor(
    readonly entry: BlockEntry,
    readonly rank: number,
    readonly blocks: BlockReader,
    readonly tombstones: Tombstones,
  ) {
    this.from = entry.from;
    this.to = entry.to;
  }

  async load(): Promise<Column> {
    return this.tombstones.filter(this.entry.key, await this.blocks.readColumn(this.entry));
  }
}
