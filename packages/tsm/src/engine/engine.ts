import { concat, sizeOf } from '@marquise/columns';
import { type Column, type ColumnType, MarquiseError } from '@marquise/types';
import { ignore, isPlainObject, optionCheck, Pacer, SerialQueue, typeError } from '@marquise/types/internal';
import { type DigestOptions, isDigestFresh } from '../format/digest.js';
import { type BinaryKey, compareKeys } from '../format/keys.js';
import type { Chunks } from '../format/streams.js';
import { admitColumns, admitRows, type KeyedColumn } from './admission.js';
import { type EngineCatalog, keysOf, type SeriesSelector } from './catalog/catalog.js';
import { LazyCatalog } from './catalog/lazy-catalog.js';
import { closeRange, cursor, type OpenRange, type ReadOptions } from './cursor.js';
import { closedError, readOnlyError } from './errors.js';
import { FileStore } from './files/file-store.js';
import { FolderImage } from './files/folder-image.js';
import { type ColumnsByKey, checkedKey, columnsOfPoints, keyedColumns, type MeasurementPoint } from './input.js';
import { type EngineOptions, type Settings, settingsOf } from './options.js';
import { RowRecord, type Rows } from './rows.js';
import { ShardData } from './shard-data.js';
import { type EngineStatistics, statisticsOf } from './statistics.js';
import { importArchive, restoreArchive } from './transfer/inbound.js';
import { type ArchiveOptions, type BackupOptions, backup, digest, exportRange } from './transfer/outbound.js';
import { Writer } from './writer.js';

const checkOptionNames = optionCheck<EngineOptions>()('Engine', [
  'disk',
  'clock',
  'logger',
  'keep',
  'readOnly',
  'walDirectory',
  'snapshotBytes',
  'maxCacheBytes',
  'snapshotColdMs',
  'compactions',
  'compactionColdMs',
  'compactionBytesPerSecond',
  'maxFileBytes',
]);

/**
 * A store of time series in one folder, which is a shard in InfluxDB's format. Changes take effect in the order of
 * their calls, and each resolves once it would survive a power cut.
 */
export class Engine {
  readonly directory: string;
  readonly #settings: Settings;
  readonly #data: ShardData;
  readonly #catalog: LazyCatalog;
  readonly #queue = new SerialQueue();
  #writer: Writer | undefined;
  #closing: Promise<void> | undefined;

  private constructor(settings: Settings, store: FileStore) {
    this.directory = settings.directory;
    this.#settings = settings;
    this.#data = new ShardData(store);
    this.#catalog = new LazyCatalog(this.#data);
  }

  /** Makes the folder if need be, and recovers from any crash. A damaged TSM index or tombstone file is an error. */
  static async open(directory: string, options: EngineOptions = {}): Promise<Engine> {
    checkOptionNames(options);
    const settings = settingsOf(directory, options);
    const { disk, keep, readOnly, walDirectory } = settings;
    if (readOnly && !disk.stat(directory)?.isDirectory) {
      throw new MarquiseError('NO_SUCH_FOLDER', `There is no folder at ${directory} to read.`);
    }
    const image = readOnly ? FolderImage.capture(disk, directory, walDirectory) : undefined;
    const engine = new Engine(settings, new FileStore(image ?? disk, directory, keep));
    const data = engine.#data;
    try {
      if (image) await data.load(settings);
      else engine.#writer = await Writer.open(data, engine.#catalog, engine.#queue, settings);
      return engine;
    } catch (error) {
      data.close();
      throw error;
    } finally {
      image?.release();
    }
  }

  /**
   * Stores columns by key, with times in any order. They must not change until it settles. A key keeps the type of its
   * first points: others are refused with a `TypeConflictError`, once the rest is stored.
   */
  async write(columns: ColumnsByKey): Promise<void> {
    const keyed = keyedColumns(columns);
    return this.#writable().write(sizeOfAll(keyed), (pacer) => admitColumns(this.#data, keyed, pacer));
  }

  /** Stores points by InfluxDB's rule: a field has one type in all series of its measurement. */
  async writePoints(points: Iterable<MeasurementPoint>): Promise<void> {
    const keyed = columnsOfPoints(points);
    const writer = this.#writable();
    // If this fails, the write goes without the check across series, rather than without its points.
    if (!this.#catalog.ifBuilt) this.catalog().catch(ignore);
    return writer.write(sizeOfAll(keyed), (pacer) =>
      admitColumns(this.#data, keyed, pacer, this.#catalog.ifBuilt?.fieldTypes),
    );
  }

  /** The fast way to store a point or a few for each of many keys. The arrays are copied at the call. */
  async writeRows(rows: Rows): Promise<void> {
    const record = RowRecord.of(rows);
    return this.#writable().write(record.bytes.length, (pacer) => admitRows(this.#data, record, pacer));
  }

  /** A key's points in bounded pieces, none empty, which are yours to keep. A slow reader holds nothing up. */
  read(key: string, options: ReadOptions = {}): AsyncGenerator<Column, void> {
    return cursor(this.#data, checkedKey(key), options);
  }

  /** A key's points as one column, or undefined if there are none. */
  async readAll(key: string, options: ReadOptions = {}): Promise<Column | undefined> {
    const pieces: Column[] = [];
    for await (const piece of this.read(key, options)) pieces.push(piece);
    return pieces.length > 0 ? concat(pieces) : undefined;
  }

  /** The type that writes to this key must have, if it has one yet. */
  typeOf(key: string): ColumnType | undefined {
    this.#checkOpen();
    return this.#data.typeOf(checkedKey(key));
  }

  /** Deletes a range of these keys, by default all of it. Points that are written later are not affected. */
  async delete(keys: readonly string[], range: OpenRange = {}): Promise<void> {
    if (!Array.isArray(keys)) throw typeError('BAD_KEY', 'Give the keys as a list, even if there is only one.');
    const binaryKeys = keys.map(checkedKey);
    return this.#writable().delete((pacer) => pacer.sort(binaryKeys, compareKeys), closeRange(range));
  }

  /** Deletes a range of every field of the series that are selected. `{}` selects all. */
  async deleteSeries(selector: SeriesSelector, range: OpenRange = {}): Promise<void> {
    checkSelector(selector);
    return this.#writable().delete(async (pacer) => {
      const keys: BinaryKey[] = [];
      for (const series of (await this.#catalog.obtain(pacer)).scan(selector)) {
        if (series) keys.push(...keysOf(series));
        if (pacer.isDue) await pacer.pause();
      }
      return pacer.sort(keys, compareKeys);
    }, closeRange(range));
  }

  deleteMeasurement(measurement: string): Promise<void> {
    return this.deleteSeries({ measurement });
  }

  /** Names, tags, field types and counts. The first call reads every key, and writes wait for that. */
  async catalog(): Promise<EngineCatalog> {
    this.#checkOpen();
    const obtain = (): Promise<EngineCatalog> => this.#catalog.obtain(new Pacer(this.#settings.clock));
    return this.#writer ? this.#writer.betweenWrites(obtain) : this.#queue.run(obtain);
  }

  /** Moves all that was written so far from the cache and the log into a TSM file. */
  async snapshot(): Promise<void> {
    return this.#writable().snapshot();
  }

  /** Takes a snapshot, then merges all files into one generation without deleted or overridden points. */
  async compact(): Promise<void> {
    const writer = this.#writable();
    return writer.compactor.compactFully(writer.snapshot());
  }

  /** Turns background compactions on or off. It resolves once none is running against that. */
  async setCompactions(areOn: boolean): Promise<void> {
    return this.#writable().compactor.setEnabled(areOn);
  }

  /** A tar of the TSM and tombstone files, after a snapshot. Writes go on meanwhile. */
  async *backup(options: BackupOptions = {}): AsyncGenerator<Uint8Array, void> {
    yield* backup(await this.#flushedImage(), options);
  }

  /** A tar like that of `backup`, with exactly the points of a range. It needs room for them in the folder. */
  async *export(options: ArchiveOptions & OpenRange = {}): AsyncGenerator<Uint8Array, void> {
    const range = closeRange(options);
    yield* exportRange(await this.#flushedImage(), this.#settings, range, options);
  }

  /** Takes the files of a backup under their own names: a full one into an empty engine, then the later ones in order. */
  async restore(archive: Chunks, options: ArchiveOptions = {}): Promise<void> {
    return restoreArchive(this.#writable(), archive, options);
  }

  /** Adds the points of a backup or an export as if they were written now, and compacts. */
  async import(archive: Chunks, options: ArchiveOptions = {}): Promise<void> {
    return importArchive(this.#writable(), archive, options);
  }

  /** Writes a digest of the TSM files for `readDigest`, unless a fresh one is there, and returns its path. */
  async digest(options?: DigestOptions & { path: string }): Promise<string> {
    const writer = this.#writable();
    return writer.compactor.exclusively(() => digest(this.#data.store, options));
  }

  /** Whether the stored digest still describes the TSM files. */
  isDigestFresh(): Promise<boolean> {
    return isDigestFresh(this.#settings.disk, this.directory);
  }

  /** As in `statistics`, and cheap enough to ask before every write. */
  get cacheBytes(): number {
    return this.#data.cacheBytes;
  }

  statistics(): EngineStatistics {
    return statisticsOf(this.#data, this.#writer, this.#settings.walDirectory);
  }

  /** Lets the changes under way finish, and leaves every point in TSM files. A second call is harmless. */
  close(): Promise<void> {
    this.#closing ??= (this.#writer?.close() ?? this.#queue.idle()).finally(() => this.#data.close());
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** The files at a moment when they hold all that was written before the call. */
  async #flushedImage(): Promise<FolderImage> {
    await this.snapshot();
    return FolderImage.capture(this.#settings.disk, this.directory);
  }

  #writable(): Writer {
    this.#checkOpen();
    if (!this.#writer) throw readOnlyError(this.directory);
    return this.#writer;
  }

  #checkOpen(): void {
    if (this.#closing) throw closedError(this.directory);
  }
}

function sizeOfAll(columns: readonly KeyedColumn[]): number {
  return columns.reduce((sum, [key, column]) => sum + key.length + sizeOf(column), 0);
}

/** A slip such as a misspelt or undefined condition would otherwise select, and delete, everything. */
function checkSelector(selector: SeriesSelector): void {
  const isPattern = (value: unknown): boolean => typeof value === 'string' || value instanceof RegExp;
  const isSound = ([name, value]: [string, unknown]): boolean =>
    (name === 'measurement' && isPattern(value)) ||
    (name === 'where' && typeof value === 'function') ||
    (name === 'tags' && isPlainObject(value) && Object.values(value).every(isPattern));
  if (!isPlainObject(selector) || !Object.entries(selector).every(isSound)) {
    throw typeError(
      'BAD_SELECTOR',
      'A selector has only these: measurement (text or a RegExp), tags (an object of such), and where (a function).',
    );
  }
}
