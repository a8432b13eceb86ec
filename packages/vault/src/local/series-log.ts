import { type Address, type Clock, type Logger, type Origin, Source, type SourceDict } from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import { type Disk, RecordLog } from '@marquise/wal';
import type { SeriesIndex } from './series-index.js';
import { encodeSeriesRecord, type SeriesRecord } from './series-record.js';

/** Each run that adds a series adds a segment. Past this many, opening merges them. */
const MAX_SEGMENTS = 16;

/** Makes changes to a series index durable. */
export class SeriesLog {
  readonly #log: RecordLog;
  /** Each origin, and each address as `origin/address`, whose last record is not yet known to be on disk. */
  readonly #unsynced = new Map<string, SeriesRecord>();
  /** Whether the log as it was found is known to be on disk. */
  #isBaseSynced: boolean;
  /** While it is not, the keys that have since been written again and synced. */
  readonly #resynced = new Set<string>();

  private constructor(
    private readonly seriesIndex: SeriesIndex,
    directory: string,
    options: { disk: Disk; clock: Clock },
  ) {
    this.#log = RecordLog.open(directory, options);
    this.#isBaseSynced = seriesIndex.isSealed || seriesIndex.origins.size === 0;
  }

  static async open(
    seriesIndex: SeriesIndex,
    directory: string,
    options: { disk: Disk; clock: Clock; logger: Logger },
  ): Promise<SeriesLog> {
    const log = new SeriesLog(seriesIndex, directory, options);
    // After an unclean stop, a record may be readable and yet not on disk, even after an fsync. Only a new copy is sure.
    const isWasteful =
      log.#log.segments().length > MAX_SEGMENTS || seriesIndex.loggedSources > 2 * seriesIndex.size + 1000;
    if (log.#isBaseSynced && !isWasteful && seriesIndex.damage.length === 0) return log;
    try {
      for (const path of new Set(seriesIndex.damage.map((damage) => damage.path))) {
        if (!options.disk.stat(`${path}.damaged`)) options.disk.link(path, `${path}.damaged`);
      }
      await log.#rewrite();
    } catch (error) {
      options.logger.warn(
        `Could not rewrite the series log in ${directory}: ${messageOf(error)}. The next start tries again.`,
      );
    }
    return log;
  }

  async addOrigin(origin: Origin): Promise<void> {
    if (!this.seriesIndex.origins.has(origin) || this.#isInDoubt(origin))
      await this.#commit([origin], { type: 'put', origin, sources: [] });
  }

  holds(origin: Origin, source: Source): boolean {
    const held = this.seriesIndex.origins.get(origin)?.getLike(source);
    if (held !== source && held?.dictText !== source.dictText) return false;
    return (this.#isBaseSynced && this.#unsynced.size === 0) || !this.#isInDoubt(keyOf(origin, source.address));
  }

  /** For addresses that have no entry. They share a record. */
  async add(origin: Origin, sources: readonly Source[]): Promise<void> {
    const keys = sources.map(({ address }) => keyOf(origin, address));
    if (keys.length > 0) await this.#commit(keys, { type: 'put', origin, sources });
  }

  async change(
    origin: Origin,
    address: Address,
    change: (current: SourceDict | undefined) => SourceDict | undefined,
  ): Promise<void> {
    const key = keyOf(origin, address);
    const current = this.seriesIndex.origins.get(origin)?.get(address);
    const dict = change(current?.dict);
    const next = dict && Source.at(address, dict);
    // Clients announce their series on every connection, so no change is the usual case.
    if (next?.dictText === current?.dictText && !this.#isInDoubt(key)) return;
    const subject = next ?? current;
    if (subject) await this.#commit([key], { type: next ? 'put' : 'forget', origin, sources: [subject] });
  }

  async close(): Promise<void> {
    try {
      await this.#log.sync();
      const needsSeal = !this.seriesIndex.isSealed && this.seriesIndex.origins.size > 0;
      if (needsSeal && this.#isBaseSynced && this.#unsynced.size === 0)
        this.#log.append(encodeSeriesRecord({ type: 'sealed' }));
    } catch {
      // The seal only saves the next start a rewrite, and each change has already reported its own failure.
    }
    await this.#log.close().catch(() => {});
  }

  #isInDoubt(key: string): boolean {
    return this.#unsynced.has(key) || (!this.#isBaseSynced && !this.#resynced.has(key));
  }

  async #commit(keys: readonly string[], record: SeriesRecord): Promise<void> {
    this.#log.append(encodeSeriesRecord(record));
    this.seriesIndex.apply(record);
    for (const key of keys) this.#unsynced.set(key, record);
    await this.#log.sync();
    for (const key of keys) {
      if (this.#unsynced.get(key) === record) this.#unsynced.delete(key);
      if (!this.#isBaseSynced) this.#resynced.add(key);
    }
  }

  /** A crash in between leaves the old segments and a part of the new, which replay to the same index. */
  async #rewrite(): Promise<void> {
    const old = this.#log.segments().map(({ id }) => id);
    this.seriesIndex.isSealed = false;
    await this.seriesIndex.appendTo(this.#log);
    await this.#log.sync();
    this.#isBaseSynced = true;
    await this.#log.remove(old);
  }
}

function keyOf(origin: Origin, address: Address): string {
  return `${origin}/${address.toString(16)}`;
}
