import { join } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { ignore, messageOf, Pacer, SerialQueue } from '@marquise/types/internal';
import { DamagedFileError } from '../../errors.js';
import { closedError } from '../errors.js';
import type { DataFile } from '../files/data-file.js';
import type { FileStore } from '../files/file-store.js';
import { writeGeneration } from '../files/output.js';
import type { Settings } from '../options.js';
import { Timer } from '../timer.js';
import { mergeFiles } from './merge-files.js';
import { type Generation, type Plan, planCompactions, planEverything, TOP_LEVEL } from './planner.js';
import { Throttle } from './throttle.js';

const STOP_FILE_NAME = 'do_not_compact';
/** A second one lets small merges go on beside a long one. */
const MAX_RUNNING = 2;
/** Lets a burst of deletes share one rewrite, and a short-lived program finish before one starts. */
const LOOK_DELAY_MS = 1000;
const RETRY_DELAY_MS = 10_000;
/** Closing waits for merges up to this size, and for larger ones too once there are many files. */
const QUICK_MERGE_BYTES = 4 * 1024 * 1024;
const MANY_FILES = 32;

interface Running {
  readonly abort: AbortController;
  readonly done: Promise<void>;
}

/** Decides when files are merged, and runs the merges. */
export class Compactor {
  completed = 0;
  failed = 0;
  readonly #running = new Set<Running>();
  /** Files with a block that cannot be read. They stay, so that reads of that block go on failing. */
  readonly #damaged = new Set<string>();
  readonly #exclusive = new SerialQueue();
  readonly #throttle: Throttle;
  readonly #timer: Timer;
  #isEnabled: boolean;
  #isClosed = false;
  #isFullRequested = false;
  #exclusiveCount = 0;
  #retryAtMs = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly store: FileStore,
    private readonly settings: Settings,
    /** How long ago the last write was. */
    private readonly idleMs: () => number,
  ) {
    this.#isEnabled = settings.compactions;
    this.#throttle = new Throttle(settings.clock, settings.compactionBytesPerSecond);
    this.#timer = new Timer(settings.clock, () => this.look());
  }

  get runningCount(): number {
    return this.#running.size;
  }

  lookSoon(): void {
    if (!this.#isClosed) this.#timer.within(LOOK_DELAY_MS);
  }

  /** Has the background merge everything, as it does for a shard that has gone cold. */
  requestFull(): void {
    this.#isFullRequested = true;
  }

  /** Starts what is due. */
  look(): void {
    if (!this.#isEnabled || this.#isClosed || this.#exclusiveCount > 0) return;
    const { clock, compactionColdMs } = this.settings;
    const waitMs = this.#retryAtMs - clock.monotonic();
    const untilColdMs = compactionColdMs - this.idleMs();
    if (waitMs > 0 || untilColdMs > 0) this.#timer.within(waitMs > 0 ? waitMs : untilColdMs);
    try {
      while (waitMs <= 0 && this.#running.size < MAX_RUNNING) {
        const [plan] = this.#plan(untilColdMs <= 0 || this.#isFullRequested);
        if (!plan || plan.kind === 'full') this.#isFullRequested = false;
        if (!plan) return;
        if (this.#isSuspended()) {
          this.lookSoon();
          return;
        }
        this.#start(plan).then(
          () => this.look(),
          (error) => this.#onFailure(error),
        );
      }
    } catch (error) {
      this.#onFailure(error);
    }
  }

  /** Turning them off also stops those under way. */
  async setEnabled(isEnabled: boolean): Promise<void> {
    this.#isEnabled = isEnabled;
    if (isEnabled) this.look();
    else if (this.#exclusiveCount === 0) await this.#stopAll();
  }

  /** Merges all files once `after` has resolved, whether or not background compactions are on. */
  compactFully(after?: Promise<void>): Promise<void> {
    after?.catch(ignore);
    return this.exclusively(async () => {
      await after;
      if (this.#isSuspended()) {
        const path = join(this.store.directory, STOP_FILE_NAME);
        throw new MarquiseError('COMPACTION_SUSPENDED', `Nothing is compacted while ${path} exists. Remove it.`);
      }
      await this.store.reconcileIfInDoubt();
      const state = { isCold: true, maxFileBytes: this.settings.maxFileBytes };
      for (const plan of planEverything(generationsOf(this.store), state)) {
        await this.#start(plan);
      }
    });
  }

  /** Runs a task while no background compaction does. */
  async exclusively<T>(task: () => Promise<T>): Promise<T> {
    this.#exclusiveCount++;
    try {
      return await this.#exclusive.run(async () => {
        if (this.#isClosed) throw closedError(this.store.directory);
        await this.#stopAll();
        return task();
      });
    } finally {
      this.#exclusiveCount--;
      this.lookSoon();
    }
  }

  /** Ends all background work for good. Tasks that a caller waits for finish first. */
  async stop(): Promise<void> {
    await this.exclusively(async () => {
      this.#isClosed = true;
      this.#timer.clear();
    });
  }

  /** Runs the small merges that are due, so that many short runs of a program do not pile up files. */
  async tidy(): Promise<void> {
    const isWorthTheWait = ({ generations }: Plan): boolean =>
      this.store.files.length > MANY_FILES ||
      generations.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0) <= QUICK_MERGE_BYTES;
    try {
      while (this.#isEnabled) {
        const plan = this.#plan(false).find(isWorthTheWait);
        if (!plan || this.#isSuspended()) return;
        await this.#start(plan);
      }
    } catch (error) {
      this.#onFailure(error);
    }
  }

  /** Nothing is merged across a damaged file, so the stretches on either side are planned apart. */
  #plan(isCold: boolean): Plan[] {
    const damagedIds = this.store.files.filter((file) => this.#damaged.has(file.reader.path)).map(generationOf);
    const stretches: Generation[][] = [[]];
    for (const generation of generationsOf(this.store)) {
      if (damagedIds.includes(generation.id)) stretches.push([]);
      else stretches[stretches.length - 1].push(generation);
    }
    return stretches.flatMap((stretch) =>
      planCompactions(stretch, { isCold, maxFileBytes: this.settings.maxFileBytes }),
    );
  }

  #start(plan: Plan): Promise<void> {
    const abort = new AbortController();
    const result = this.#merge(plan, abort.signal).finally(() => this.#running.delete(running));
    const running = { abort, done: result.catch(ignore) };
    this.#running.add(running);
    return result;
  }

  async #merge(plan: Plan, signal: AbortSignal): Promise<void> {
    const { store } = this;
    const { clock, keep, maxFileBytes } = this.settings;
    const inputs = store.files.filter((file) => plan.generations.some(({ id }) => id === generationOf(file)));
    const { generation, sequence } = inputs[inputs.length - 1].id;
    const claim = store.claim(inputs);
    const pacer = new Pacer(clock);
    const throttle = async (sizeBytes: number): Promise<void> => {
      const untilMs = clock.monotonic() + this.#throttle.spend(sizeBytes);
      // In short naps, so that a stop need not wait for a slow limit.
      while (clock.monotonic() < untilMs) {
        signal.throwIfAborted();
        await pacer.pause(Math.min(100, Math.ceil(untilMs - clock.monotonic())));
      }
    };
    try {
      // The folder may hold more than the plan knew, such as the output of an earlier attempt.
      if (await store.reconcileIfInDoubt()) return;
      const isFast = plan.kind.startsWith('level');
      const firstId = { generation, sequence: sequence + 1 };
      await writeGeneration(store, { firstId, maxFileBytes, claim, throttle }, (output) =>
        mergeFiles(inputs, output, { keep, isFast, pacer, signal }),
      );
      this.completed++;
    } finally {
      store.release(claim);
    }
  }

  #onFailure(error: unknown): void {
    if (error instanceof Error && error.name === 'AbortError') return;
    this.failed++;
    this.settings.logger.error(
      `A compaction in ${this.store.directory} failed, and no point was lost by it: ${messageOf(error)}`,
    );
    if (error instanceof DamagedFileError) this.#damaged.add(error.path);
    this.#retryAtMs = this.settings.clock.monotonic() + RETRY_DELAY_MS;
    this.lookSoon();
  }

  async #stopAll(): Promise<void> {
    const running = [...this.#running];
    for (const { abort } of running) abort.abort();
    await Promise.all(running.map(({ done }) => done));
  }

  #isSuspended(): boolean {
    return this.store.disk.stat(join(this.store.directory, STOP_FILE_NAME)) !== undefined;
  }
}

export function generationsOf(store: FileStore): Generation[] {
  return [...new Set(store.files.map(generationOf))].map((id) => {
    const files = store.files.filter((file) => generationOf(file) === id);
    return {
      id,
      level: Math.max(1, Math.min(files[0].id.sequence, TOP_LEVEL)),
      sizeBytes: files.reduce((sum, file) => sum + file.reader.sizeBytes, 0),
      hasTombstones: files.some((file) => file.tombstoneBytes > 0),
      isBusy: files.some((file) => store.isClaimed(file)),
    };
  });
}

function generationOf(file: DataFile): number {
  return file.id.generation;
}
