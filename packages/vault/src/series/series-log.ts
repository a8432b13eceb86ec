import { join } from 'node:path';
import { inSteps, SeriesTable } from '@marquise/columns/internal';
import type { Origin, Source } from '@marquise/types';
import { ignore, messageOf } from '@marquise/types/internal';
import { type Context, pacerOf } from '../files/context.js';
import { PADDING, VouchedLog } from '../files/vouched-log.js';
import { writeCheckpoint } from './checkpoint.js';
import { checkpointName, checkpointsOf, type SeriesIndex } from './series-index.js';
import { encodeSeriesRecord, lastChangesOf, type SeriesRecord } from './series-record.js';

/** A checkpoint is written once the log names this many sources, and half as many as there are. */
const LEAST_LOGGED = 50_000;
/** At a stop it is written unless the log names less than this share of the sources, in few segments. */
const STOP_SHARE = 1 / 50;
const MAX_SEGMENTS = 16;
/** New series come in bursts, during which a checkpoint is out of date at once. One that fails waits as long. */
const DELAY_MS = 30_000;
/** A table is built anew once it has this many dead ids, and more than live ones. */
const LEAST_DEAD = 10_000;

/** Changes a series index at once, and makes the changes durable. */
export class SeriesLog {
  readonly #log: VouchedLog;
  /** The records since the last successful sync, in their order. */
  #unsure: (readonly Uint8Array[])[];
  /** A record whose sync failed, or whose writer was killed, may have a hole that no later fsync fills. */
  #mustAppendAgain: boolean;
  /** The unsure records that have not been appended yet. */
  #deferred: (readonly Uint8Array[])[] = [];
  /** For each table, the ids below this are on disk. */
  readonly #sureCounts = new WeakMap<SeriesTable, number>();
  #checkpointing: Promise<void> | undefined;
  #cancelCheckpoint: (() => void) | undefined;

  constructor(
    private readonly index: SeriesIndex,
    private readonly directory: string,
    private readonly context: Context,
  ) {
    this.#log = new VouchedLog(directory, context, index.checkpoint);
    // These may have been acknowledged, and a crash can cut their repetition short.
    this.#unsure = lastChangesOf(index.unvouched.splice(0));
    this.#mustAppendAgain = this.#unsure.length > 0;
  }

  /** Whether this very dict is on disk. */
  holds(origin: Origin, source: Source): boolean {
    const table = this.index.tables.get(origin);
    const id = table?.idOf(source) ?? -1;
    return id >= 0 && (this.#unsure.length === 0 || id < (this.#sureCounts.get(table as SeriesTable) ?? 0));
  }

  /** As `sync`, if it takes that for the origin to be on disk. */
  async syncOrigin(origin: Origin): Promise<void> {
    if (!this.#sureCounts.has(this.index.tables.get(origin) as SeriesTable)) await this.sync();
  }

  /** Applies a record. If it throws, nothing has changed. */
  append(record: SeriesRecord): void {
    const parts = encodeSeriesRecord(record);
    this.#catchUp();
    this.#log.append(parts);
    this.#take(record, parts);
  }

  /** Applies a record that can be made again from what is on disk. It is appended by the next sync. */
  defer(record: SeriesRecord): void {
    const parts = encodeSeriesRecord(record);
    this.#deferred.push(parts);
    this.#take(record, parts);
  }

  /** Resolves once all changes so far are durable. */
  async sync(): Promise<void> {
    const last = this.#unsure.at(-1);
    if (!last) return;
    this.#catchUp();
    const counts = Array.from(this.index.tables.values(), (table) => [table, table.count] as const);
    try {
      await this.#log.sync();
    } catch (error) {
      this.#mustAppendAgain = true;
      throw error;
    }
    const sureCount = this.#unsure.indexOf(last) + 1;
    if (sureCount === 0) return;
    this.#unsure.splice(0, sureCount);
    for (const [table, count] of counts) this.#sureCounts.set(table, count);
    const isLong = this.index.loggedCount > Math.max(LEAST_LOGGED, this.index.size / 2);
    if (isLong && !this.#checkpointing) {
      this.#cancelCheckpoint ??= this.context.clock.after(DELAY_MS, () => void this.checkpoint());
    }
  }

  /** Replaces the log with a checkpoint. A failure is logged, and loses nothing. */
  checkpoint(): Promise<void> {
    const { logger } = this.context;
    this.#callOff();
    this.#checkpointing ??= this.#checkpoint()
      .catch((error) => {
        logger.warn(
          `Could not write the series index in ${this.directory}: ${messageOf(error)}. Its log has everything.`,
        );
      })
      .finally(() => {
        this.#checkpointing = undefined;
      });
    return this.#checkpointing;
  }

  async close(): Promise<void> {
    await this.sync().catch(ignore);
    this.#callOff();
    await this.#checkpointing;
    const { loggedCount, size } = this.index;
    if (loggedCount > STOP_SHARE * size || this.#log.segments.length > MAX_SEGMENTS) await this.checkpoint();
    await this.#log.close();
  }

  /** For an opening that fails. */
  abandon(): Promise<void> {
    this.#callOff();
    return this.#log.close();
  }

  #callOff(): void {
    this.#cancelCheckpoint?.();
    this.#cancelCheckpoint = undefined;
  }

  #take(record: SeriesRecord, parts: readonly Uint8Array[]): void {
    if (this.#unsure.length === 0)
      for (const table of this.index.tables.values()) this.#sureCounts.set(table, table.count);
    this.#unsure.push(parts);
    this.index.apply(record);
  }

  /** Each record has a whole dict, so the same ones in the same order again change nothing. */
  #catchUp(): void {
    for (const parts of this.#mustAppendAgain ? this.#unsure : this.#deferred) this.#log.append(parts);
    this.#deferred = [];
    this.#mustAppendAgain = false;
  }

  async #checkpoint(): Promise<void> {
    const { index, directory, context } = this;
    const { disk, quarantine } = context;
    await quarantine.settle();
    for (const [origin, table] of index.tables) {
      if (table.count - table.liveCount > Math.max(LEAST_DEAD, table.liveCount)) await this.#rebuild(origin, table);
    }
    // A checkpoint is named for a segment, so there must be a new one.
    if (!this.#log.segments.some((id) => id > index.checkpoint)) this.#log.append([PADDING]);
    const segments = this.#log.roll();
    const [last, { loggedCount }] = [Math.max(...segments), index];
    // The checkpoint leaves out an id that dies while it is being written, so that change must be on disk first.
    await writeCheckpoint(join(directory, checkpointName(last)), index.tables, context, () => this.sync());
    index.checkpoint = last;
    index.loggedCount -= loggedCount;
    for (const old of checkpointsOf(disk.list(directory)))
      if (old < last) await disk.remove(join(directory, checkpointName(old)));
    await this.#log.remove(segments);
  }

  /** Frees the memory of dead ids. Queries that are under way keep the old table. */
  async #rebuild(origin: Origin, old: SeriesTable): Promise<void> {
    const table = new SeriesTable();
    const pacer = pacerOf(this.context.clock);
    const isCopied = new Uint8Array(old.count);
    const copy = (start: number, end: number): void => {
      for (let id = start; id < end; id++) {
        if (old.isLive(id)) table.put(old.sourceOf(id));
        if (id < isCopied.length) isCopied[id] = Number(old.isLive(id));
      }
    };
    await inSteps(isCopied.length, pacer, copy, 512);
    const { halves } = old.addresses;
    for (let id = 0; id < isCopied.length; id++) {
      if (isCopied[id] && !old.isLive(id)) table.forget(halves[2 * id], halves[2 * id + 1]);
    }
    copy(isCopied.length, old.count);
    this.index.tables.set(origin, table);
  }
}
