import { MarquiseError } from '@marquise/types';
import { SerialQueue, typeError } from '@marquise/types/internal';
import type { WalStatistics } from '../wal.js';
import { type CleanUpResult, OpenLog } from './open-log.js';
import { blockIdOf, checkSeconds, type SeriesPoint, splitKey } from './points.js';
import { blocksOf, collectRuns, pointsOf, type SeriesBlock } from './recovery.js';
import { repeat } from './repeat.js';
import { type SeriesWalOptions, type Settings, settingsOf } from './settings.js';
import { STATISTICS_INTERVAL_MS, type StatisticsSink, statisticsReporter } from './statistics-reporter.js';

/**
 * Mycenae's log, for a program that holds recent points in memory and saves them elsewhere in two-hour blocks.
 * It buffers points, remembers how far each series is saved, and after a crash gives back the rest.
 */
export class SeriesWal {
  readonly #settings: Settings;
  #log: OpenLog | undefined;
  #stopTimers: (() => void)[] = [];
  #sink: StatisticsSink | undefined;
  /** Starts and stops happen in the order of their calls. */
  readonly #transitions = new SerialQueue();

  /** Checks the options, and touches no file. */
  constructor(directory: string, options: SeriesWalOptions = {}) {
    this.#settings = settingsOf(directory, options);
  }

  /** Locks the directory, reads the checkpoints and the segments, and starts the timers. */
  start(): Promise<void> {
    return this.#transitions.run(async () => {
      if (this.#log) return;
      const settings = this.#settings;
      const log = await OpenLog.open(settings);
      const report = statisticsReporter();
      this.#log = log;
      this.#stopTimers = [
        repeat(settings, settings.checkpointIntervalMs, 'Saving the checkpoints', () => log.checkpoints.save()),
        repeat(settings, settings.cleanupIntervalMs, 'Removing saved segments', () => log.cleanUp()),
        repeat(settings, STATISTICS_INTERVAL_MS, 'Reporting statistics', () => {
          if (this.#sink) report(log.wal.statistics(), this.#sink);
        }),
      ];
    });
  }

  /** Writes every added point and the checkpoints, and frees the directory. `POINTS_LOST` says how many it could not. */
  stop(): Promise<void> {
    return this.#transitions.run(async () => {
      const log = this.#log;
      this.#log = undefined;
      for (const stop of this.#stopTimers.splice(0)) stop();
      await log?.close();
    });
  }

  /** Resolves once the point is buffered, which waits while the buffer is full. It is not durable yet. */
  async add(point: SeriesPoint): Promise<void> {
    await this.#started().add(point);
  }

  /** Makes every point added so far durable. If it rejects, they stay buffered and are tried again. */
  async flush(): Promise<void> {
    await this.#started().buffer.flush();
  }

  /** Logs points as one entry, after those added so far, and resolves once they are durable. */
  async writeMulti(points: Iterable<SeriesPoint>): Promise<void> {
    await this.#started().writeMulti(points);
  }

  /** Durably deletes all points of these series, those added so far too. */
  async delete(keys: readonly string[]): Promise<void> {
    await this.#started().delete(checkedKeys(keys));
  }

  /** The same for a range of seconds, both ends included. */
  async deleteRange(keys: readonly string[], range: { readonly from: number; readonly to: number }): Promise<void> {
    checkSeconds(range?.from);
    checkSeconds(range.to);
    await this.#started().delete(checkedKeys(keys), { ...range });
  }

  /**
   * Says that a series is in long-term storage as far as the block that holds `seconds`. Earlier blocks are no longer
   * loaded or kept. That block itself still is, since it may grow. A checkpoint only rises.
   */
  setTT(key: string, seconds: number): void {
    checkedKeys([key]);
    checkSeconds(seconds);
    this.#started().checkpoints.raise(key, blockIdOf(seconds));
  }

  /** The block id of a series' checkpoint. */
  getTT(key: string): number | undefined {
    return this.#started().checkpoints.get(key);
  }

  /** Forgets the checkpoint of a series. Its points that are still in the log will be loaded again. */
  deleteTT(key: string): void {
    this.#started().forgetCheckpoint(key);
  }

  /** Saves the checkpoints now, if they have changed. */
  async checkpoint(): Promise<void> {
    await this.#started().checkpoints.save();
  }

  /** Removes now the oldest closed segments whose points are all saved or deleted. */
  async cleanUp(): Promise<CleanUpResult> {
    return this.#started().cleanUp();
  }

  /** The points that are not behind their checkpoints and not deleted, by series and block. */
  async *load(): AsyncGenerator<SeriesBlock, void> {
    yield* blocksOf(await this.#started().load());
  }

  /** The points of one segment less its own deletes, by series, whatever the checkpoints. It needs no `start`. */
  async replay(path: string): Promise<SeriesPoint[]> {
    return pointsOf(await collectRuns([path], this.#settings, () => true));
  }

  /** The sink gets the sizes, and the writes since its last report, every 20 s. */
  setStats(sink: StatisticsSink | undefined): void {
    this.#sink = sink;
  }

  /** Counts run from the last `start`. `pendingPoints` are added and not durable yet. */
  statistics(): WalStatistics & { readonly pendingPoints: number } {
    const { wal, buffer } = this.#started();
    return { ...wal.statistics(), pendingPoints: buffer.pendingPoints };
  }

  #started(): OpenLog {
    if (this.#log) return this.#log;
    throw new MarquiseError(
      'WAL_CLOSED',
      `The log in ${this.#settings.directory} is not running. Await start() first.`,
    );
  }
}

function checkedKeys(keys: readonly string[]): string[] {
  if (Array.isArray(keys) && keys.every((key) => typeof key === 'string' && splitKey(key))) return [...keys];
  throw typeError('BAD_KEY', 'A series is named "keyspace|series", and a delete takes a list of such names.');
}
