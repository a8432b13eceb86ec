import { join, resolve, sep } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import {
  type Address,
  type Clock,
  type Logger,
  MarquiseError,
  type Origin,
  type PayloadColumn,
  type Source,
  type SourceDict,
  silentLogger,
  systemClock,
  type Tags,
  type TimeRange,
} from '@marquise/types';
import { allEnded, describeValue, rangeError } from '@marquise/types/internal';
import { type Disk, ensureDirectory, type FileLock, nodeDisk, RecordLog } from '@marquise/wal';
import { Shards } from '../shards/shards.js';
import type { Keep, ReadOptions, Store } from '../store.js';
import { claimFolder, inspectFolder, SERIES, SHARDS } from './folder.js';
import { explainFullDisk } from './full-disk.js';
import { writeManifest } from './manifest.js';
import { NamesFile } from './names-file.js';
import { SeriesIndex } from './series-index.js';
import { SeriesLog } from './series-log.js';

export interface LocalStoreOptions {
  /** Recorded when the vault is created, by default as `last`. For an existing vault it must agree. */
  readonly keep?: Keep;
  /** Takes no lock and writes nothing, so it works beside the folder's owner. It sees all that was acknowledged before it opened. */
  readonly readOnly?: boolean;
  /** With `false`, a folder that holds no vault is an error. */
  readonly create?: boolean;
  /** Past this much data in memory, writers wait for it to reach its files. The default grows with the number of series. */
  readonly cacheBytes?: number;
  readonly logger?: Logger;
  readonly disk?: Disk;
  readonly clock?: Clock;
}

/** Something that `verify` found. */
export interface Problem {
  readonly path: string;
  readonly offset: number;
  readonly problem: string;
  /** Whose points are affected, where that can be told. */
  readonly origin?: Origin;
  readonly address?: Address;
  readonly tags?: Tags;
}

/** The index is in memory, so without pauses the reader of a long list would have the event loop to itself. */
const SOURCES_PER_TURN = 500;
const LOST_TAGS = 'The series named there keep their points, and are listed again once a client announces them.';

/** A store in a folder: a log of dicts, and time shards of the TSM engine. */
export class LocalStore implements Store {
  #closing: Promise<void> | undefined;

  private constructor(
    readonly directory: string,
    readonly keep: Keep,
    private readonly seriesIndex: SeriesIndex,
    private readonly shards: Shards,
    private readonly owner: { lock: FileLock; log: SeriesLog } | undefined,
    private readonly disk: Disk,
    private readonly clock: Clock,
    private readonly namesFile: NamesFile,
  ) {}

  /** One process owns a folder for writing. A second gets VAULT_LOCKED. */
  static async open(path: string, options: LocalStoreOptions = {}): Promise<LocalStore> {
    const { disk = nodeDisk, clock = systemClock, logger = silentLogger, readOnly = false, cacheBytes } = options;
    if (cacheBytes !== undefined && !(typeof cacheBytes === 'number' && cacheBytes > 0)) {
      throw rangeError('BAD_OPTION', `cacheBytes must be a number above 0, not ${describeValue(cacheBytes)}.`);
    }
    const directory = resolve(path);
    const { keep, lock } = readOnly
      ? inspectFolder(disk, directory, options)
      : await claimFolder(disk, directory, options).catch(
          explainFullDisk(directory, 'The vault cannot be opened for writing'),
        );
    let log: SeriesLog | undefined;
    try {
      const names = NamesFile.read(disk, directory, logger);
      const seriesIndex = await SeriesIndex.read(disk, join(directory, SERIES));
      for (const { path, offset, skippedBytes } of seriesIndex.damage) {
        logger.warn(`${path} is damaged at byte ${offset}: ${skippedBytes} bytes were skipped. ${LOST_TAGS}`);
      }
      log = lock && (await SeriesLog.open(seriesIndex, join(directory, SERIES), { disk, clock, logger }));
      const shards = await Shards.open(join(directory, SHARDS), {
        disk,
        clock,
        logger,
        keep,
        readOnly,
        cacheBytes,
        countSeries: () => seriesIndex.size,
      });
      return new LocalStore(directory, keep, seriesIndex, shards, lock && log && { lock, log }, disk, clock, names);
    } catch (error) {
      await log?.close();
      lock?.release();
      throw error;
    }
  }

  async origins(): Promise<Origin[]> {
    return [...this.seriesIndex.origins.keys()].sort();
  }

  async names(): Promise<Map<Origin, string>> {
    return this.namesFile.all;
  }

  async recordName(name: string): Promise<void> {
    this.#writable();
    await this.namesFile.record(name).catch(this.#refuse);
  }

  async write(origin: Origin, body: Uint8Array): Promise<void> {
    const changes = [this.#writable().addOrigin(origin), ...(body.length > 0 ? [this.shards.write(origin, body)] : [])];
    await allEnded(changes).catch(this.#refuse);
  }

  async *points(
    origin: Origin,
    address: Address,
    range: TimeRange,
    options?: ReadOptions,
  ): AsyncGenerator<PayloadColumn> {
    this.#checkOpen();
    if (range.from <= range.to) yield* this.shards.read(origin, address, range, options);
  }

  async *bodies(origin: Origin): AsyncGenerator<Uint8Array> {
    this.#checkOpen();
    yield* this.shards.bodies(origin);
  }

  async *sources(origin: Origin, match: Tags): AsyncGenerator<Source> {
    this.#checkOpen();
    let count = 0;
    for (const source of (await this.seriesIndex.origins.get(origin)?.find(match, setImmediate)) ?? []) {
      yield source;
      if (++count % SOURCES_PER_TURN === 0) await setImmediate();
    }
  }

  countSources(origin: Origin): number {
    return this.seriesIndex.origins.get(origin)?.size ?? 0;
  }

  holdsSource(origin: Origin, source: Source): boolean {
    return this.#writable().holds(origin, source);
  }

  addSources(origin: Origin, sources: readonly Source[]): { others: Source[]; stored: Promise<void> } {
    const index = this.seriesIndex.origins.get(origin);
    const fresh: Source[] = [];
    const others: Source[] = [];
    for (const source of sources) (index?.getLike(source) ? others : fresh).push(source);
    return { others, stored: this.#writable().add(origin, fresh).catch(this.#refuse) };
  }

  async changeSource(
    origin: Origin,
    address: Address,
    change: (current: SourceDict | undefined) => SourceDict | undefined,
  ): Promise<void> {
    await this.#writable().change(origin, address, change).catch(this.#refuse);
  }

  async deletePoints(origin: Origin, addresses: readonly Address[], range: TimeRange): Promise<void> {
    this.#writable();
    if (addresses.length > 0 && range.from <= range.to)
      await this.shards.delete(origin, addresses, range).catch(this.#refuse);
  }

  async dropBefore(time: bigint): Promise<void> {
    this.#writable();
    await this.shards.dropBefore(time);
  }

  /** Merges each shard's files, which also frees the space of deleted points. */
  async compact(): Promise<void> {
    this.#writable();
    await this.shards
      .compact()
      .catch(explainFullDisk(this.directory, 'Compaction needs room for a copy of a shard, and lost nothing'));
  }

  /** Reads every byte and checks every checksum. */
  async *verify(): AsyncGenerator<Problem> {
    this.#checkOpen();
    yield* this.namesFile.verify();
    yield* problemsOf(await SeriesIndex.read(this.disk, join(this.directory, SERIES)));
    for await (const problem of this.shards.verify()) {
      const { origin, address } = problem;
      yield {
        ...problem,
        tags: origin && address !== undefined ? this.seriesIndex.origins.get(origin)?.get(address)?.tags : undefined,
      };
    }
  }

  /**
   * Writes a copy that is a vault itself, into a new or empty folder. It has all that was acknowledged before the call.
   * Shards are copied as they are. Damage in the series log is left behind, and is what this resolves with.
   */
  async copyTo(path: string): Promise<Problem[]> {
    this.#checkOpen();
    const { disk } = this;
    const target = resolve(path);
    if (target.startsWith(this.directory + sep)) {
      throw new MarquiseError(
        'TARGET_INSIDE_VAULT',
        `${target} is inside the vault, and would be lost with it. Choose a folder elsewhere.`,
      );
    }
    const status = disk.stat(target);
    if (status && (!status.isDirectory || disk.list(target).length > 0)) {
      throw new MarquiseError(
        'TARGET_NOT_EMPTY',
        `${target} is not an empty folder. Choose a new one, so that nothing is overwritten.`,
      );
    }
    return this.#copyTo(target).catch(explainFullDisk(target, 'The copy is unfinished, so remove it'));
  }

  async #copyTo(target: string): Promise<Problem[]> {
    const { disk, clock } = this;
    await ensureDirectory(disk, target);
    await this.shards.copyTo(join(target, SHARDS));
    // Tags are stored before their points, so reading them afterwards leaves no copied point without its tags.
    const seriesIndex = await SeriesIndex.read(disk, join(this.directory, SERIES));
    const log = RecordLog.open(join(target, SERIES), { disk, clock });
    try {
      await seriesIndex.appendTo(log);
    } finally {
      await log.close();
    }
    await this.namesFile.copyTo(target);
    // Last, so that a copy that was cut short does not pass for a vault.
    await writeManifest(disk, target, { keep: this.keep });
    return [...this.namesFile.verify(), ...problemsOf(seriesIndex)];
  }

  stats(): { series: number; shards: number; diskBytes: number; cacheBytes: number } {
    return { series: this.seriesIndex.size, ...this.shards.stats() };
  }

  /** Leaves all points in compressed files. */
  close(): Promise<void> {
    const explain = explainFullDisk(this.directory, 'The vault is closed, and its latest points are safe in its log');
    this.#closing ??= this.shards
      .close()
      .catch(explain)
      .finally(async () => {
        await this.namesFile.idle();
        await this.owner?.log.close();
        this.owner?.lock.release();
      });
    return this.#closing;
  }

  get #refuse(): (error: unknown) => never {
    return explainFullDisk(this.directory, 'Changes are refused until there is room, and reads go on');
  }

  #checkOpen(): void {
    if (this.#closing) throw new MarquiseError('CLOSED', `The vault in ${this.directory} is closed. Open it again.`);
  }

  #writable(): SeriesLog {
    this.#checkOpen();
    if (this.owner) return this.owner.log;
    throw new MarquiseError(
      'READ_ONLY',
      `The vault in ${this.directory} is open read-only. Open it without readOnly to change it.`,
    );
  }
}

function problemsOf({ damage }: SeriesIndex): Problem[] {
  return damage.map(({ path, offset, skippedBytes }) => ({
    path,
    offset,
    problem: `${skippedBytes} bytes are unreadable. ${LOST_TAGS}`,
  }));
}
