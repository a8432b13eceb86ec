import { join, resolve, sep } from 'node:path';
import { listSources, QueryContext, type Scan, SeriesTable } from '@marquise/columns/internal';
import {
  type Address,
  type Clock,
  type Logger,
  MarquiseError,
  type MetricMetadata,
  type Origin,
  type PayloadColumn,
  Source,
  type SourceDict,
  silentLogger,
  systemClock,
  type Tags,
  type TimeRange,
} from '@marquise/types';
import { addressHalves, allEnded, describeValue, makeMatchers, rangeError } from '@marquise/types/internal';
import { type Disk, type FileLock, nodeDisk } from '@marquise/wal';
import type { Context } from '../files/context.js';
import { errorOf } from '../files/damage.js';
import { Quarantine } from '../files/quarantine.js';
import { removedError } from '../files/vouched-log.js';
import type { PointStore } from '../points/point-store.js';
import type { PointWriter } from '../points/point-writer.js';
import type { TimeKeeper } from '../retention.js';
import { planExpiry } from '../series/expiry.js';
import type { SeriesLog } from '../series/series-log.js';
import type { Keep, ReadOptions, Store } from '../store.js';
import { copyVault } from './copy.js';
import { claimFolder, inspectFolder, POINTS, SERIES } from './folder.js';
import { explainFullDisk } from './full-disk.js';
import { manifestPath } from './manifest.js';
import { MetadataFiles } from './metadata-files.js';
import { NamesFile } from './names-file.js';
import { openParts, type Parts } from './parts.js';
import { bodiesOf, pointsOf } from './streams.js';
import { timeKeeperOf } from './trusted-time.js';
import { type Problem, verifyVault } from './verify.js';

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

/** A store in a folder: an index of series, and the points in a log and in shards by time. */
export class LocalStore implements Store {
  readonly keep: Keep;
  /** @internal */
  readonly timeKeeper: TimeKeeper | undefined;
  readonly #parts: Parts;
  readonly #names: NamesFile;
  readonly #metadata: MetadataFiles;
  readonly #context: Context;
  readonly #lock: FileLock | undefined;
  #closing: Promise<void> | undefined;

  private constructor(
    readonly directory: string,
    opened: {
      keep: Keep;
      parts: Parts;
      names: NamesFile;
      metadata: MetadataFiles;
      context: Context;
      lock?: FileLock;
      keeper?: TimeKeeper;
    },
  ) {
    ({ keep: this.keep, parts: this.#parts, names: this.#names, context: this.#context } = opened);
    ({ metadata: this.#metadata, lock: this.#lock, keeper: this.timeKeeper } = opened);
  }

  /** One process owns a folder for writing. A second gets VAULT_LOCKED. An owner upgrades a vault of an older format. */
  static async open(path: string, options: LocalStoreOptions = {}): Promise<LocalStore> {
    const { disk = nodeDisk, clock = systemClock, logger = silentLogger, readOnly = false, cacheBytes } = options;
    if (cacheBytes !== undefined && !(typeof cacheBytes === 'number' && cacheBytes > 0)) {
      throw rangeError('BAD_OPTION', `cacheBytes must be a number above 0, not ${describeValue(cacheBytes)}.`);
    }
    const directory = resolve(path);
    const explain = explainFullDisk(directory, 'The vault cannot be opened for writing');
    const { lock, ...manifest } = readOnly
      ? inspectFolder(disk, directory, options)
      : await claimFolder(disk, directory, options).catch(explain);
    try {
      const context = { disk, clock, logger, readOnly, quarantine: new Quarantine(disk, directory, logger) };
      const names = NamesFile.read(disk, directory, logger);
      const metadata = new MetadataFiles(disk, directory, logger);
      const keeper = lock && timeKeeperOf(disk, directory);
      const parts = await openParts(directory, manifest, cacheBytes, context).catch(
        manifest.version === 1
          ? explainFullDisk(directory, 'Its upgrade needs room for a copy of its points, and changed nothing')
          : explain,
      );
      return new LocalStore(directory, { keep: manifest.keep, parts, names, metadata, context, lock, keeper });
    } catch (error) {
      lock?.release();
      throw error;
    }
  }

  async origins(): Promise<Origin[]> {
    return [...this.#parts.index.tables.keys()].sort();
  }

  async names(): Promise<Map<Origin, string>> {
    return this.#names.all;
  }

  async recordName(name: string): Promise<void> {
    this.#writable();
    await this.#names.record(name).catch(this.#refuse);
  }

  async metadata(origin: Origin): Promise<Map<string, MetricMetadata>> {
    return this.#metadata.of(origin);
  }

  async recordMetadata(origin: Origin, entries: ReadonlyMap<string, MetricMetadata>): Promise<void> {
    this.#writable();
    await this.#metadata.record(origin, entries).catch(this.#refuse);
  }

  async write(origin: Origin, body: Uint8Array): Promise<void> {
    const { log, writer } = this.#writable();
    try {
      if (!this.#parts.index.tables.has(origin)) log.append({ type: 'put', origin, sources: [] });
      await allEnded([log.syncOrigin(origin), ...(body.length > 0 ? [writer.write(origin, body)] : [])]);
    } catch (error) {
      this.#refuse(error);
    }
  }

  /** @internal */
  scan(origin: Origin): Scan {
    this.#checkOpen();
    const { index, points } = this.#parts;
    return {
      table: async (_, onLoss) => {
        for (const damage of this.#context.quarantine.all()) {
          if (damage.lost === 'tags' && (damage.origin ?? origin) === origin) onLoss(errorOf(damage));
        }
        return index.tables.get(origin) ?? new SeriesTable();
      },
      cursors: (request) => points.cursors(origin, request),
    };
  }

  async *points(
    origin: Origin,
    address: Address,
    range: TimeRange,
    options?: ReadOptions,
  ): AsyncGenerator<PayloadColumn> {
    const scan = this.scan(origin);
    if (range.from <= range.to) yield* pointsOf(scan, address, range, options?.descending ?? false);
  }

  async *bodies(origin: Origin): AsyncGenerator<Uint8Array> {
    const scan = this.scan(origin);
    const { points } = this.#parts;
    const addresses = await points.addressesOf(origin);
    const context = new QueryContext();
    // An address that damage has taken whole is not among them, so no cursor would miss it.
    for (const damage of [...this.#context.quarantine.all(), ...points.knownDamage()]) {
      if (damage.lost === 'points' && (damage.origin ?? origin) === origin) context.onLoss(errorOf(damage));
    }
    yield* bodiesOf(scan, addresses, context);
  }

  async *sources(origin: Origin, match: Tags): AsyncGenerator<Source> {
    yield* listSources(this.scan(origin), { matchers: makeMatchers(match) }, {});
  }

  countSources(origin: Origin): number {
    return this.#parts.index.tables.get(origin)?.liveCount ?? 0;
  }

  /** @internal */
  countSeries(origin: Origin): number {
    return this.#parts.index.tables.get(origin)?.seriesCount ?? 0;
  }

  /** @internal */
  isFurtherWriter(origin: Origin, source: Source): boolean {
    return this.#parts.index.tables.get(origin)?.isFurtherWriter(source) ?? false;
  }

  /** @internal */
  async forgetExpired(origin: Origin, addresses: readonly Address[]): Promise<void> {
    this.#writable();
    await this.#parts.archive.remove(origin, addresses).catch(this.#refuse);
  }

  holdsSource(origin: Origin, source: Source): boolean {
    return (this.#parts.log && !this.#closing ? this.#parts.log : this.#writable().log).holds(origin, source);
  }

  addSources(origin: Origin, sources: readonly Source[]): { others: Source[]; stored: Promise<void> } {
    const { log } = this.#writable();
    const table = this.#parts.index.tables.get(origin);
    const [fresh, others]: Source[][] = [[], []];
    for (const source of sources)
      ((table?.find(source.addressLow, source.addressHigh) ?? -1) >= 0 ? others : fresh).push(source);
    const store = async (): Promise<void> => {
      if (fresh.length === 0) return;
      log.append({ type: 'put', origin, sources: fresh });
      await log.sync();
    };
    return { others, stored: store().catch(this.#refuse) };
  }

  async changeSource(
    origin: Origin,
    address: Address,
    change: (current: SourceDict | undefined) => SourceDict | undefined,
  ): Promise<void> {
    const { log } = this.#writable();
    const table = this.#parts.index.tables.get(origin);
    const id = table?.find(...addressHalves(address)) ?? -1;
    const current = id >= 0 ? table?.sourceOf(id) : undefined;
    const dict = change(current?.dict);
    const next = dict && Source.at(address, dict);
    try {
      // Clients announce their series on every connection, so no change is the usual case.
      if (next?.dictText !== current?.dictText)
        log.append({ type: next ? 'put' : 'forget', origin, sources: [(next ?? current) as Source] });
      else if (next && log.holds(origin, next)) return;
      await log.sync();
    } catch (error) {
      this.#refuse(error);
    }
  }

  async deletePoints(origin: Origin, addresses: readonly Address[], range: TimeRange): Promise<void> {
    const { writer } = this.#writable();
    if (addresses.length > 0 && range.from <= range.to)
      await writer.delete(origin, addresses, range).catch(this.#refuse);
  }

  /** The series whose last points go with them expire. */
  async dropBefore(time: bigint): Promise<void> {
    const { log, writer, points } = this.#writable();
    await writer.dropBefore(time, (doomed) => planExpiry(doomed, { ...this.#parts, log, points }, this.#context));
  }

  /** Merges each shard's files, which also frees the space of deleted points and moves damaged files to the quarantine. */
  async compact(): Promise<void> {
    await this.#writable()
      .writer.compact()
      .catch(explainFullDisk(this.directory, 'Compaction needs room for a copy of a shard, and lost nothing'));
  }

  /** Reads every byte and checks every checksum. It also gives what the quarantine holds. */
  async *verify(): AsyncGenerator<Problem> {
    this.#checkOpen();
    yield* this.#names.verify();
    yield* this.#metadata.verify();
    yield* verifyVault(this.directory, this.#parts, this.#context);
  }

  /**
   * Writes a copy that is a vault itself, into a new or empty folder. It has all that was acknowledged before the call.
   * Points are copied as they are. Damage among the series is left behind, and is what this resolves with.
   */
  async copyTo(path: string): Promise<Problem[]> {
    this.#checkOpen();
    const target = resolve(path);
    if (target.startsWith(this.directory + sep)) {
      throw new MarquiseError(
        'TARGET_INSIDE_VAULT',
        `${target} is inside the vault, and would be lost with it. Choose a folder elsewhere.`,
      );
    }
    const { disk } = this.#context;
    const status = disk.stat(target);
    if (status && (!status.isDirectory || disk.list(target).length > 0)) {
      throw new MarquiseError(
        'TARGET_NOT_EMPTY',
        `${target} is not an empty folder. Choose a new one, so that nothing is overwritten.`,
      );
    }
    const vault = {
      directory: this.directory,
      keep: this.keep,
      parts: this.#parts,
      names: this.#names,
      metadata: this.#metadata,
    };
    return copyVault(vault, target, this.#context).catch(
      explainFullDisk(target, 'The copy is unfinished, so remove it'),
    );
  }

  /** Rejects, with the reason, if a write could not be stored now. */
  async checkHealth(): Promise<void> {
    const { log, writer } = this.#writable();
    const { directory } = this;
    const missing = [manifestPath(directory), join(directory, SERIES), join(directory, POINTS)].find(
      (path) => !this.#context.disk.stat(path),
    );
    if (missing) throw removedError(missing);
    await allEnded([log.sync(), writer.checkHealth()]).catch(this.#refuse);
  }

  /** `damagedFiles` counts those that reads have come across, and those in the quarantine. */
  stats(): { series: number; shards: number; diskBytes: number; cacheBytes: number; damagedFiles: number } {
    const { index, points } = this.#parts;
    const damaged = new Set([...this.#context.quarantine.all(), ...points.knownDamage()].map(({ path }) => path));
    return { series: index.size, ...points.stats(), damagedFiles: damaged.size };
  }

  /** Leaves all points in compressed files. */
  close(): Promise<void> {
    const { points, log, archive } = this.#parts;
    const explain = explainFullDisk(this.directory, 'The vault is closed, and its latest points are safe in its log');
    this.#closing ??= points
      .close()
      .catch(explain)
      .finally(async () => {
        await this.#names.idle();
        await this.#metadata.idle();
        await archive.close();
        await log?.close();
        this.#lock?.release();
      });
    return this.#closing;
  }

  get #refuse(): (error: unknown) => never {
    return explainFullDisk(this.directory, 'Writes are refused until there is room. Reads still work');
  }

  #checkOpen(): void {
    if (this.#closing) throw new MarquiseError('CLOSED', `The vault in ${this.directory} is closed. Open it again.`);
  }

  #writable(): { log: SeriesLog; points: PointStore; writer: PointWriter } {
    this.#checkOpen();
    const { log } = this.#parts;
    const points = this.#parts.points as PointStore;
    if (log) return { log, points, writer: points.writer as PointWriter };
    throw new MarquiseError(
      'READ_ONLY',
      `The vault in ${this.directory} is open read-only. Open it without readOnly to change it.`,
    );
  }
}
