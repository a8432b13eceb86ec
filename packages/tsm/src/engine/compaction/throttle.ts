import type { Clock } from '@marquise/types';

/** A token bucket that holds one second's worth of bytes. */
export class Throttle {
  readonly #clock: Clock;
  readonly #bytesPerMs: number;
  /** When the bytes spent so far will have been earned. */
  #paidUpMs = Number.NEGATIVE_INFINITY;

  constructor(clock: Clock, bytesPerSecond: number) {
    this.#clock = clock;
    this.#bytesPerMs = bytesPerSecond / 1000;
  }

  /** Counts bytes as written, and returns how many milliseconds to wait before writing more. */
  spend(sizeBytes: number): number {
    const nowMs = this.#clock.monotonic();
    this.#paidUpMs = Math.max(this.#paidUpMs, nowMs - 1000) + sizeBytes / this.#bytesPerMs;
    return Math.max(0, this.#paidUpMs - nowMs);
  }
}
