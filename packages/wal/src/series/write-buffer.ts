import { messageOf } from '@marquise/types/internal';
import { addToRuns, type Runs } from './points.js';
import type { Settings } from './settings.js';

/** Someone who waits for a promise to settle. */
interface Waiter {
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

/** Added points that become one entry. */
interface PendingBatch {
  readonly runs: Runs;
  points: number;
  /** Callers of `add` whose points found no room. They go on when there is. */
  readonly blocked: Waiter[];
}

/** A write that is not buffered, or a flush, which waits for the batches before it. */
interface Follower extends Waiter {
  readonly write: () => Promise<unknown>;
}

/** Gathers points into batches, and writes those and all else in the order of the calls. A failed batch is kept. */
export class WriteBuffer {
  readonly #settings: Settings;
  readonly #write: (runs: Runs) => Promise<unknown>;
  /** What is due to be written, oldest first. */
  #queue: (PendingBatch | Follower)[] = [];
  #filling = emptyBatch();
  #pendingPoints = 0;
  #state: 'idle' | 'writing' | 'failed' | 'abandoned' = 'idle';
  #cancelTimer: (() => void) | undefined;

  constructor(settings: Settings, write: (runs: Runs) => Promise<unknown>) {
    this.#settings = settings;
    this.#write = write;
  }

  /** Points that were added and are not durable yet. */
  get pendingPoints(): number {
    return this.#pendingPoints;
  }

  /** Resolves once there is room: for one batch that is being written, and one that is filling. */
  add(key: string, seconds: number, value: number): Promise<void> {
    const { maxBufferPoints } = this.#settings;
    const batch = this.#filling;
    addToRuns(batch.runs, key, seconds, value);
    batch.points++;
    const room =
      ++this.#pendingPoints > 2 * maxBufferPoints
        ? new Promise<void>((resolve, reject) => batch.blocked.push({ resolve, reject }))
        : Promise.resolve();
    if (batch.points >= maxBufferPoints) {
      this.#seal();
      if (this.#state === 'idle') void this.#drain();
    }
    this.#setTimer();
    return room;
  }

  /** Calls `write` once the points added so far are durable. If they fail, so does this, and they stay. */
  writeBehind(write: () => Promise<unknown>): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#seal();
      this.#queue.push({ write, resolve, reject });
      if (this.#state !== 'writing') void this.#drain();
    });
  }

  flush(): Promise<void> {
    return this.writeBehind(async () => {});
  }

  /** After a last flush: gives up on what is left, and tells those who wait. */
  abandon(reason: unknown): void {
    this.#state = 'abandoned';
    this.#clearTimer();
    for (const { blocked } of this.#batches()) for (const waiter of blocked.splice(0)) waiter.reject(reason);
  }

  #seal(): void {
    if (this.#filling.points === 0) return;
    this.#queue.push(this.#filling);
    this.#filling = emptyBatch();
    if (this.#state !== 'failed') this.#clearTimer();
  }

  #batches(): PendingBatch[] {
    return [...this.#queue.filter((item) => 'runs' in item), this.#filling];
  }

  async #drain(): Promise<void> {
    this.#state = 'writing';
    while (this.#queue.length > 0) {
      const [item] = this.#queue;
      if ('write' in item) {
        // It takes its place in the log at once, and need not be waited for: those behind it share its fsync.
        item.write().then(item.resolve, item.reject);
      } else {
        try {
          await this.#write(item.runs);
        } catch (error) {
          return this.#fail(error);
        }
        this.#pendingPoints -= item.points;
      }
      this.#queue.shift();
      if ('runs' in item) this.#unblock();
    }
    this.#state = 'idle';
  }

  #unblock(): void {
    let room = 2 * this.#settings.maxBufferPoints;
    for (const { points, blocked } of this.#batches()) {
      room -= points;
      if (room < 0) return;
      for (const waiter of blocked.splice(0)) waiter.resolve();
    }
  }

  #fail(error: unknown): void {
    const { logger, directory } = this.#settings;
    for (const item of this.#queue) if ('write' in item) item.reject(error);
    this.#queue = this.#queue.filter((item) => 'runs' in item);
    this.#state = 'failed';
    this.#setTimer();
    logger.error(`Cannot write to ${directory}, so ${this.#pendingPoints} points wait in memory: ${messageOf(error)}`);
  }

  /** The timer runs from the first point of a batch, so a steady trickle cannot put the write off. */
  #setTimer(): void {
    if (this.#cancelTimer || (this.#filling.points === 0 && this.#state !== 'failed')) return;
    const onTime = (): void => {
      this.#cancelTimer = undefined;
      this.#seal();
      if (this.#state !== 'writing') void this.#drain();
    };
    this.#cancelTimer = this.#settings.clock.after(this.#settings.syncIntervalMs, onTime, { keepAlive: true });
  }

  #clearTimer(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
  }
}

function emptyBatch(): PendingBatch {
  return { runs: new Map(), points: 0, blocked: [] };
}
