import type { Clock } from '@marquise/types';

/** Several tasks may each take a slice in one turn of the event loop, and together they should stay under 50 ms. */
const SLICE_MS = 5;

/** Lets long work share the event loop: `if (pacer.isDue) await pacer.pause()`. */
export class Pacer {
  readonly #clock: Clock;
  #dueMs: number;

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#dueMs = clock.monotonic() + SLICE_MS;
  }

  get isDue(): boolean {
    return this.#clock.monotonic() >= this.#dueMs;
  }

  async pause(delayMs = 0): Promise<void> {
    await new Promise<void>((resolve) => this.#clock.after(delayMs, resolve, { keepAlive: true }));
    this.restart();
  }

  /** Starts a new slice, for work that knows that the event loop has just had a turn. */
  restart(): void {
    this.#dueMs = this.#clock.monotonic() + SLICE_MS;
  }
}
