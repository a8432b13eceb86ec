import type { Clock } from '@marquise/types';

/** One timer for background work. It never keeps the process alive. */
export class Timer {
  #cancel: (() => void) | undefined;
  #dueMs = Number.POSITIVE_INFINITY;

  constructor(
    private readonly clock: Clock,
    private readonly callback: () => void,
  ) {}

  /** Fires after this delay, unless it is already set to fire sooner. */
  within(delayMs: number): void {
    const dueMs = this.clock.monotonic() + delayMs;
    if (dueMs >= this.#dueMs) return;
    this.clear();
    this.#dueMs = dueMs;
    this.#cancel = this.clock.after(delayMs, () => {
      this.clear();
      this.callback();
    });
  }

  clear(): void {
    this.#cancel?.();
    this.#cancel = undefined;
    this.#dueMs = Number.POSITIVE_INFINITY;
  }
}
