// Bounds the queries that are computed at once, and so their memory and their share of the event loop.
import { namingLimit, type ServerLimits } from '../limits.js';
import { type Call, HttpError } from './call.js';

/** A socket with room drains well within this, so only a reader that is really behind loses its place. */
const SLOW_READER_MS = 10;
/** Node fires a longer timer at once. */
const MAX_DELAY_MS = 2 ** 31 - 1;

type Limits = Pick<ServerLimits, 'queriesAtOnce' | 'queriesWaiting' | 'requestMs'>;
/** Each waiter is woken by a call, in the order of their coming. */
type Line = Set<() => void>;

export class QueryQueue {
  #running = 0;
  readonly #newcomers: Line = new Set();
  /** Answers whose readers have caught up. They go first, since they already hold memory, and are never refused. */
  readonly #resuming: Line = new Set();

  constructor(private readonly limits: Limits) {}

  /** Answers a call once there is a place for it, or throws a 503. */
  async run(call: Call, answer: (call: Call) => void | Promise<void>): Promise<void> {
    await this.#enter(call.signal);
    let hasPlace = true;
    const leave = (): void => {
      if (hasPlace) this.#leave();
      hasPlace = false;
    };
    const awaitReader = async (drained: Promise<unknown>): Promise<void> => {
      const timer = setTimeout(leave, SLOW_READER_MS);
      await drained.finally(() => clearTimeout(timer));
      if (hasPlace) return;
      call.extend();
      await this.#takePlace(this.#resuming, call.signal);
      hasPlace = true;
      call.extend();
    };
    try {
      // The wait is not held against the query.
      call.extend();
      await answer({ ...call, awaitReader });
    } finally {
      leave();
    }
  }

  async #enter(signal: AbortSignal): Promise<void> {
    const { queriesAtOnce, queriesWaiting, requestMs } = this.limits;
    if (this.#newcomers.size >= queriesWaiting) {
      throw busy('queriesWaiting', `The server is busy, and its queue of ${queriesWaiting} queries is full.`);
    }
    // It ends before the call's own time does, which would blame the query.
    const patienceMs = Math.min(Math.ceil(requestMs / 2), MAX_DELAY_MS);
    const problem = `The server runs ${queriesAtOnce} queries at once, and this one waited ${patienceMs} ms without getting its turn.`;
    await this.#takePlace(this.#newcomers, signal, { patienceMs, error: () => busy('queriesAtOnce', problem) });
  }

  async #takePlace(line: Line, signal: AbortSignal, limit?: { patienceMs: number; error(): Error }): Promise<void> {
    signal.throwIfAborted();
    if (this.#running < this.limits.queriesAtOnce) {
      this.#running++;
      return;
    }
    await new Promise<void>((resolve, reject) => {
      const end = (error?: unknown): void => {
        line.delete(wake);
        clearTimeout(timer);
        signal.removeEventListener('abort', abort);
        if (error) reject(error);
        else resolve();
      };
      const wake = (): void => end();
      const abort = (): void => end(signal.reason);
      const timer = limit && setTimeout(() => end(limit.error()), limit.patienceMs);
      signal.addEventListener('abort', abort);
      line.add(wake);
    });
  }

  /** The place passes straight to a waiter, so that no newcomer gets in between. */
  #leave(): void {
    const [wake] = this.#resuming.size > 0 ? this.#resuming : this.#newcomers;
    if (wake) wake();
    else this.#running--;
  }
}

function busy(limit: keyof Limits, problem: string): HttpError {
  return new HttpError(503, 'BUSY', namingLimit(limit, `${problem} Try again shortly.`), { 'retry-after': '1' });
}
