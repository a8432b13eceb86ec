import { type Clock, systemClock, type TimeRange } from '@marquise/types';
import { INCOMPLETE, incompleteAnswer, Pacer, setImmediate } from '@marquise/types/internal';
import type { ScanRequest } from '../scan/cursor.js';

export interface QueryOptions {
  readonly signal?: AbortSignal;
  /**
   * Hears, once for each cause, that damage has cost points which belong in the answer. Without it, the query gives
   * all that it can and then throws `DAMAGED_FILE`.
   */
  readonly onIncomplete?: (message: string) => void;
  /** Hears about how much memory the query holds, whenever that has changed by much. It may throw to end the query. */
  readonly onMemory?: (sizeBytes: number) => void;
}

const MEMORY_STEP_BYTES = 2 ** 20;
/** The clock is read after this much work, counted in points. A run costs as much as a few dozen, beside its own. */
const WORK_PER_LOOK = 4096;
const RUN_WORK = 64;

/** Queries that have used up their slice. One goes on in each turn of the event loop, so writes wait for one at most. */
const waiting: (() => void)[] = [];

function resumeNext(): void {
  waiting.shift()?.();
  if (waiting.length > 0) setImmediate(resumeNext);
}

const takingTurns: Clock = {
  ...systemClock,
  after(_, callback) {
    if (waiting.push(callback) === 1) setImmediate(resumeNext);
    return () => {};
  },
};

/** One query's share of the process: its turns on the event loop, its memory, and what it could not read. */
export class QueryContext extends Pacer {
  readonly #losses = new Set<string>();
  #heldBytes = 0;
  #reportedBytes = 0;
  #work = 0;

  constructor(readonly options: QueryOptions = {}) {
    super(takingTurns);
    options.signal?.throwIfAborted();
  }

  override async pause(): Promise<void> {
    await super.pause();
    this.options.signal?.throwIfAborted();
  }

  /** As `isDue`, for loops too quick to read the clock each time round. */
  isDueAfter(points: number): boolean {
    this.#work += points + RUN_WORK;
    if (this.#work < WORK_PER_LOOK) return false;
    this.#work = 0;
    return this.isDue;
  }

  /** Counts memory that the query takes, or with a negative size gives back. */
  hold(sizeBytes: number): void {
    this.#heldBytes += sizeBytes;
    if (Math.abs(this.#heldBytes - this.#reportedBytes) < MEMORY_STEP_BYTES) return;
    this.#reportedBytes = this.#heldBytes;
    this.options.onMemory?.(this.#heldBytes);
  }

  readonly onLoss = ({ message }: Error): void => {
    if (!this.#losses.has(message)) this.options.onIncomplete?.(INCOMPLETE + message);
    this.#losses.add(message);
  };

  requestFor(range: TimeRange, descending = false): ScanRequest {
    return { range, descending, signal: this.options.signal, onLoss: this.onLoss };
  }

  /** For the end of a query, so that no loss is silent. */
  throwIfIncomplete(): void {
    if (this.#losses.size === 0 || this.options.onIncomplete) return;
    throw incompleteAnswer([...this.#losses].map((loss) => INCOMPLETE + loss));
  }
}
