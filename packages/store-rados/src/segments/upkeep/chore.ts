import { messageOf } from '@marquise/types/internal';
import type { Context } from '../context.js';
import type { Lease } from './lease.js';

export interface ChoreSteps {
  /** Completes "Could not …". */
  readonly description: string;
  /** By what this server knows of the head. */
  isDue(): boolean;
  refresh(): Promise<unknown>;
  work(): Promise<void>;
}

/** Work in the background that any server may do, and one at a time should. It is tried for as long as it is due. */
export class Chore {
  #running: Promise<void> | undefined;
  #cancel: (() => void) | undefined;
  #isFailing = false;
  #isClosed = false;

  constructor(
    private readonly steps: ChoreSteps,
    readonly lease: Lease,
    private readonly context: Context,
  ) {}

  consider(): void {
    if (this.#isClosed || this.#running || this.#cancel || !this.steps.isDue()) return;
    this.#running = this.#attempt().then((waitMs) => {
      this.#running = undefined;
      if (waitMs === 0 || this.#isClosed) return this.consider();
      this.#cancel = this.context.clock.after(waitMs, () => {
        this.#cancel = undefined;
        this.consider();
      });
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#cancel?.();
    await this.#running;
  }

  /** Resolves with how long to wait before the next. */
  async #attempt(): Promise<number> {
    const { steps } = this;
    const { logger, tuning } = this.context;
    try {
      await steps.refresh();
      const isDone = !steps.isDue() || (await this.lease.hold(() => steps.work()));
      this.#isFailing = false;
      return isDone ? 0 : tuning.leaseMs / 5;
    } catch (error) {
      if (!this.#isFailing && !this.#isClosed) {
        logger.warn(`Could not ${steps.description}: ${messageOf(error)} Nothing is lost, and it will be tried again.`);
      }
      this.#isFailing = true;
      return tuning.leaseMs;
    }
  }
}
