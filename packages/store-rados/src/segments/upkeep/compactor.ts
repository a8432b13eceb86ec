import { messageOf, SerialQueue } from '@marquise/types/internal';
import { lastSeqOf, loggedBytesOf, type SegmentInfo } from '../format/manifest.js';
import { fixedName } from '../format/names.js';
import type { Replica } from '../read/replica.js';
import { Chore, type ChoreSteps } from './chore.js';
import { flush } from './flush.js';
import { Lease } from './lease.js';
import { DamagedSegments, merge, planMerges } from './merge.js';
import { damageInSegments } from './verify.js';

/** A block has a fixed cost, so the more series there are, the more it takes to give each enough points. */
const SERIES_PER_STEP = 100_000;
const MAX_STEPS = 8;
/** At this many times the size for a flush, writers wait for one, whoever holds the lease. */
const MAX_LAG = 4;
/** A merge of up to this size is finished at a stop, or a program that runs only briefly would never do any. */
const QUICK_BYTES = 8 * 2 ** 20;
const FINAL_FLUSH_TRIES = 2;

interface Merge {
  readonly key: string;
  readonly segments: readonly SegmentInfo[];
}

/** Decides when an origin is flushed and merged. The two have a lease each, so a long merge holds up no flush. */
export class Compactor {
  readonly #flushes = new SerialQueue();
  readonly #chores: Record<'flush' | 'merge', Chore>;
  readonly #damaged = new Set<string>();
  readonly #stop = new AbortController();
  /** The entries up to this one are to be flushed, however few they are. */
  #dueSeq = 0;
  #flushedAtLastPatrol: number | undefined;

  constructor(private readonly replica: Replica) {
    const { head } = replica;
    const choreOf = (job: 'flush' | 'merge', steps: Pick<ChoreSteps, 'isDue' | 'work'>): Chore =>
      new Chore(
        { ...steps, description: `${job} the origin ${head.origin}`, refresh: () => head.refresh() },
        new Lease(fixedName(head.origin, `${job}-lease`), head.context),
        head.context,
      );
    const isFlushDue = (): boolean => this.#lag >= 1 || head.contents.manifest.flushed < this.#dueSeq;
    this.#chores = {
      flush: choreOf('flush', { isDue: isFlushDue, work: () => this.#flushWhile(isFlushDue) }),
      merge: choreOf('merge', { isDue: () => this.#plan(false).length > 0, work: () => this.#mergeNext() }),
    };
  }

  afterCommit(): void {
    this.replica.logged.trim();
    this.#chores.flush.consider();
  }

  afterDelete(): void {
    this.#chores.merge.consider();
  }

  /** Bounds the head, and the memory that readers need for its entries. */
  async beforeCommit(): Promise<void> {
    if (this.#lag >= MAX_LAG) await this.#flushWhile(() => this.#lag >= MAX_LAG);
  }

  /**
   * Takes up what a server that has stopped has left, and flushes logs that fill too slowly.
   * @param isUsed If false, the origin is left to the servers that use it, for as long as they are seen to flush it.
   */
  patrol(isUsed: boolean): void {
    const { contents } = this.replica.head;
    const { flushed } = contents.manifest;
    const before = this.#flushedAtLastPatrol;
    this.#flushedAtLastPatrol = flushed;
    if (!isUsed && before !== flushed) return;
    if ((before ?? flushed) === flushed) this.#dueSeq = lastSeqOf(contents);
    this.afterCommit();
    this.#chores.merge.consider();
  }

  /** Resolves once all that was acknowledged before the call is in segments. */
  async flushAll(): Promise<void> {
    const { head } = this.replica;
    const seq = lastSeqOf(await head.refresh());
    await this.#flushWhile(() => head.contents.manifest.flushed < seq);
  }

  /**
   * Flushes what is known, and merges as far as can be. What another server's work has spoilt it does again under the
   * lease, since busy servers would otherwise spoil it every time.
   */
  async compact(acceptLoss: boolean): Promise<void> {
    const { head, series } = this.replica;
    if (acceptLoss) await series.catchUp();
    const flushFinally = (): Promise<boolean> => this.#flushes.run(() => flush(this.replica, true));
    if (head.exists && !(await flushFinally())) {
      await this.#chores.flush.lease.seize(async () => {
        // Writers that are far ahead flush without the lease. Only accepting a loss cannot do without the snapshot.
        for (let tries = 0; tries < FINAL_FLUSH_TRIES || acceptLoss; tries++) if (await flushFinally()) return;
        await this.flushAll();
      });
    }
    const damaged = new Set<string>();
    let failure: unknown;
    const mergeAll = async (): Promise<boolean> => {
      let isDone = true;
      for (const { key, segments } of this.#plan(true, damaged)) {
        try {
          if (!(await merge(head, key, segments, { acceptLoss }))) isDone = false;
        } catch (error) {
          if (!(error instanceof DamagedSegments)) throw error;
          for (const name of error.names) damaged.add(name);
          [failure, isDone] = [error, false];
        }
      }
      return isDone;
    };
    if (!(await mergeAll())) {
      await this.#chores.merge.lease.seize(async () => {
        while (!(await mergeAll()));
      });
    }
    if (failure) throw failure;
    if (acceptLoss) await this.#acceptLoss();
  }

  async close(): Promise<void> {
    this.#stop.abort();
    await Promise.all([this.#chores.flush.close(), this.#chores.merge.close()]);
  }

  /** How many flushes the head's entries would make. */
  get #lag(): number {
    const { contents, context } = this.replica.head;
    const { flushEntries, flushBytes } = context.tuning;
    return Math.max(contents.entries.length / flushEntries, loggedBytesOf(contents) / (flushBytes * this.#scale));
  }

  get #scale(): number {
    const seriesCount = this.replica.head.contents.manifest.snapshot?.count ?? 0;
    return Math.min(MAX_STEPS, Math.max(1, seriesCount / SERIES_PER_STEP));
  }

  async #flushWhile(isDue: () => boolean): Promise<void> {
    await this.#flushes.run(async () => {
      // Once is enough unless it fails: steady writes would keep it due for ever.
      while (isDue() && !(await flush(this.replica, false)));
    });
    this.replica.logged.trim();
    this.#chores.merge.consider();
  }

  #plan(isFinal: boolean, skipped = this.#damaged): Merge[] {
    const { contents, context } = this.replica.head;
    const { mergeBytes, coldMs } = context.tuning;
    return Object.entries(contents.manifest.shards).flatMap(([key, all]) => {
      const isCold = isFinal || context.clock.now() - all[all.length - 1].flushedMs >= coldMs;
      return planMerges(all, { maxBytes: mergeBytes * this.#scale, isCold, skipped }).map((segments) => ({
        key,
        segments,
      }));
    });
  }

  async #mergeNext(): Promise<void> {
    const { head } = this.replica;
    for (const { key, segments } of this.#plan(false).slice(0, 1)) {
      const isQuick = segments.reduce((sum, { sizeBytes }) => sum + sizeBytes, 0) <= QUICK_BYTES;
      await merge(head, key, segments, { signal: isQuick ? undefined : this.#stop.signal }).catch((error) => {
        if (!(error instanceof DamagedSegments)) throw error;
        for (const name of error.names) this.#damaged.add(name);
        head.context.logger.warn(messageOf(error));
      });
    }
  }

  async #acceptLoss(): Promise<void> {
    const { head } = this.replica;
    const accepted = new Set(head.contents.manifest.losses.map(({ name }) => name));
    for await (const { key, segment } of damageInSegments(head))
      await merge(head, key, [segment], { acceptLoss: true });
    if (accepted.size === 0) return;
    await head.edit((manifest) => ({ ...manifest, losses: manifest.losses.filter(({ name }) => !accepted.has(name)) }));
  }
}
