import type { Keep } from '@marquise/columns';
import { type Column, MarquiseError, type TimeRange } from '@marquise/types';
import { codeOf, Pacer } from '@marquise/types/internal';
import type { Disk } from '@marquise/wal';
import type { BinaryKey } from '../../format/keys.js';
import type { ReadableFile } from '../../format/read-ahead.js';
import { overlaps } from '../../format/time-ranges.js';
import type { Tombstones } from '../../format/tombstones.js';
import { sequentialBlocks } from '../../format/tsm-reader.js';
import { cursor, type Readable, type ReadOptions } from '../cursor.js';
import { BlockRun, type DataFile, liveBlocks } from '../files/data-file.js';
import { FileStore } from '../files/file-store.js';
import { FolderImage } from '../files/folder-image.js';
import { checkedKey } from '../input.js';
import type { SortedRun } from '../merge.js';
import { type EngineOptions, settingsOf } from '../options.js';
import { SparseIndex } from './sparse-index.js';

const TOMBSTONE_KEY_BYTES = 100;
/** For less than this, the trip through the thread pool was measured as half of a query over many series. */
const MAX_DIRECT_READ_BYTES = 32 * 1024;

/**
 * Reads a shard that has no log, with no file left open and little memory, so that thousands can be at hand.
 * If a writer replaces a file later, a read of it fails with `STALE_SHARD`, and the shard must be opened again.
 */
export class SealedShard {
  /** About how much memory it holds. */
  readonly sizeBytes: number;
  readonly #data: Readable;

  private constructor(files: readonly SealedFile[], keep: Keep) {
    this.sizeBytes = files.reduce((sum, file) => sum + file.sizeBytes, 0);
    this.#data = {
      keep,
      epoch: 0,
      async sortedRunsOf(key, range): Promise<SortedRun[]> {
        const sortedRuns: SortedRun[] = [];
        for (const file of files) await file.addSortedRuns(key, range, sortedRuns);
        return sortedRuns;
      },
    };
  }

  /** Undefined if the folder has a log, which only an `Engine` reads. */
  static async open(
    directory: string,
    options: Pick<EngineOptions, 'disk' | 'clock' | 'keep'> = {},
  ): Promise<SealedShard | undefined> {
    const { disk, clock, keep } = settingsOf(directory, options);
    const image = FolderImage.capture(disk, directory);
    const store = new FileStore(image, directory, keep);
    try {
      if (image.paths.some((path) => path.endsWith('.wal'))) return undefined;
      await store.load();
      const pacer = new Pacer(clock);
      const files: SealedFile[] = [];
      for (const file of store.files) {
        files.push(new SealedFile(disk, file, image.stat(file.reader.path)?.modifiedMs));
        if (pacer.isDue) await pacer.pause();
      }
      return new SealedShard(files, keep);
    } finally {
      store.close();
      image.release();
    }
  }

  /** As `Engine.read`. */
  read(key: string, options: ReadOptions = {}): AsyncGenerator<Column, void> {
    return cursor(this.#data, checkedKey(key), options);
  }
}

/** A TSM file that is opened anew for each read. */
class SealedFile implements ReadableFile {
  readonly sizeBytes: number;
  readonly #path: string;
  readonly #fileBytes: number;
  readonly #timeRange: TimeRange;
  readonly #tombstones: Tombstones;
  readonly #index: SparseIndex;

  constructor(
    private readonly disk: Disk,
    { reader, tombstones }: DataFile,
    private readonly modifiedMs: number | undefined,
  ) {
    this.#path = reader.path;
    this.#fileBytes = reader.sizeBytes;
    this.#timeRange = reader.index.timeRange;
    this.#tombstones = tombstones;
    this.#index = new SparseIndex(reader);
    this.sizeBytes = this.#index.sizeBytes + tombstones.keyCount * TOMBSTONE_KEY_BYTES;
  }

  async addSortedRuns(key: BinaryKey, range: TimeRange, sortedRuns: SortedRun[]): Promise<void> {
    if (!overlaps(this.#timeRange, range)) return;
    const entries = liveBlocks(await this.#index.blocksOf(key, this), this.#tombstones, range);
    if (entries.length === 0) return;
    const blocks = sequentialBlocks(this, this.#path);
    for (const entry of entries) sortedRuns.push(new BlockRun(entry, sortedRuns.length, blocks, this.#tombstones));
  }

  async read(into: Uint8Array, position: number): Promise<number> {
    try {
      const file = this.disk.open(this.#path, 'read');
      try {
        // A name can come back on another file, once all points of a shard were deleted.
        const status = this.disk.stat(this.#path);
        if (status?.sizeBytes === this.#fileBytes && status.modifiedMs === this.modifiedMs) {
          return into.length <= MAX_DIRECT_READ_BYTES ? file.readSync(into, position) : await file.read(into, position);
        }
      } finally {
        file.close();
      }
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw error;
    }
    throw new MarquiseError('STALE_SHARD', `${this.#path} has been replaced or removed. Open its shard again.`);
  }
}
