import { join } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { codeOf, ignore, messageOf, SerialQueue } from '@marquise/types/internal';
import { type Context, pacerOf } from '../files/context.js';
import type { Keep } from '../store.js';
import { chooseFiles, type MergeRules, merge } from './compaction.js';
import type { Shard } from './shard.js';
import { verifyFile } from './verify-shard.js';

/** A file of this name in a shard's folder suspends its compactions. */
const STOP_FILE = 'do_not_compact';
/** Lets a burst of deletes share one merge. */
const DELAY_MS = 1000;
const RETRY_MS = 60_000;
const COLD_MS = 4 * 3_600_000;
/** Merges up to this size are done at a stop too, or a program that runs only briefly would never do any. */
const QUICK_BYTES = 8 * 1024 * 1024;

/** Decides when shards are compacted. One merge runs at a time. */
export class Compactor {
  readonly #queue = new SerialQueue();
  /** For each shard that has something coming, how to call it off. */
  readonly #timers = new Map<Shard, () => void>();
  /** The shards that wait out the short delay. Further changes must not put that off, or a busy one is never merged. */
  readonly #soon = new Set<Shard>();
  readonly #failing = new WeakSet<Shard>();
  #running: { shard: Shard; abort: AbortController } | undefined;
  #isClosed = false;

  constructor(
    private readonly keep: Keep,
    private readonly context: Context,
    private readonly explain: MergeRules['explain'] = (damage) => damage,
  ) {}

  /** For a shard that has changed, or in which damage was found. */
  consider(shard: Shard): void {
    if (this.#soon.has(shard)) return;
    this.#soon.add(shard);
    this.#schedule(shard, DELAY_MS, false);
  }

  /** Makes the shard one file, frees the space of deleted points, and leaves all damage behind. */
  compact(shard: Shard): Promise<void> {
    return this.#queue.run(async () => {
      if (this.#isSuspended(shard)) throw suspendedError(shard);
      // A merge finds the damage in its own files.
      await shard.read(async (state) => {
        const merged = chooseFiles(state, true) ?? [];
        for (const file of state.files) if (!merged.includes(file)) await verifyFile(file, pacerOf(this.context.clock));
      });
      await this.#mergeOnce(shard, true);
    });
  }

  /** Runs a task while no merge does, after ending one of these shards that is under way. */
  without<T>(shards: readonly Shard[], task: () => Promise<T>): Promise<T> {
    if (!this.#running || !shards.includes(this.#running.shard)) return task();
    this.#running.abort.abort();
    return this.#queue.run(task);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#running?.abort.abort();
    const shards = [...this.#timers.keys()];
    for (const cancel of this.#timers.values()) cancel();
    await this.#queue.run(async () => {
      for (const shard of shards) await this.#work(shard, false, QUICK_BYTES).catch(ignore);
    });
  }

  #schedule(shard: Shard, delayMs: number, isCold: boolean): void {
    if (this.#isClosed || this.context.readOnly) return;
    this.#timers.get(shard)?.();
    const run = async (): Promise<void> => {
      try {
        await this.#work(shard, isCold, Number.POSITIVE_INFINITY);
        this.#failing.delete(shard);
      } catch (error) {
        this.#warn(shard, error);
      }
      if (this.#timers.get(shard) !== cancel) return;
      this.#timers.delete(shard);
      if (shard.isGone) return;
      if (this.#failing.has(shard) || this.#isSuspended(shard)) this.#schedule(shard, RETRY_MS, isCold);
      else if (!isCold) this.#schedule(shard, COLD_MS, true);
    };
    const cancel = this.context.clock.after(delayMs, () => {
      this.#soon.delete(shard);
      this.#queue.run(() => (this.#isClosed ? undefined : run())).catch(ignore);
    });
    this.#timers.set(shard, cancel);
  }

  async #work(shard: Shard, isCold: boolean, maxBytes: number): Promise<void> {
    while (!this.#isSuspended(shard) && (await this.#mergeOnce(shard, isCold, maxBytes)));
  }

  /** Says whether there was anything to merge. */
  async #mergeOnce(shard: Shard, isCold: boolean, maxBytes = Number.POSITIVE_INFINITY): Promise<boolean> {
    const abort = new AbortController();
    this.#running = { shard, abort };
    try {
      return await shard.read(async (state) => {
        const files = chooseFiles(state, isCold);
        if (!files || files.reduce((sum, file) => sum + file.sizeBytes, 0) > maxBytes) return false;
        await merge(shard, state, files, { keep: this.keep, explain: this.explain }, this.context, abort.signal);
        return true;
      });
    } catch (error) {
      if (error === abort.signal.reason) return false;
      throw error;
    } finally {
      this.#running = undefined;
    }
  }

  #isSuspended({ directory }: Shard): boolean {
    return this.context.disk.stat(join(directory, STOP_FILE)) !== undefined;
  }

  #warn(shard: Shard, error: unknown): void {
    if (!this.#failing.has(shard) && codeOf(error) !== 'CLOSED') {
      this.context.logger.warn(
        `Could not compact ${shard.directory}: ${messageOf(error)}. Nothing is lost, and it is tried again every minute.`,
      );
    }
    this.#failing.add(shard);
  }
}

function suspendedError({ directory }: Shard): Error {
  return new MarquiseError(
    'COMPACTION_SUSPENDED',
    `Nothing is compacted while ${join(directory, STOP_FILE)} exists. Remove it.`,
  );
}
