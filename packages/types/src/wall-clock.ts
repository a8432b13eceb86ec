import { type Clock, systemClock } from './clock.js';
import type { TimeStamp } from './vaultaire/timestamp.js';

/**
 * The wall clock, finer than its milliseconds. The monotonic clock supplies the fraction, and is tied to the
 * wall clock afresh whenever the two part, as they do after a sleep or a step.
 */
export class WallClock {
  /** Unix time in whole milliseconds, as of the last `read`. */
  ms = 0;
  /** Nanoseconds past `ms`, under a million. */
  ns = 0;
  #anchorMs = 0;
  #anchorMonotonicMs = Number.NaN;

  constructor(private readonly clock: Clock = systemClock) {}

  /** Sets `ms` and `ns`, and allocates nothing. */
  read(): void {
    const monotonicMs = this.clock.monotonic();
    const wallMs = this.clock.now();
    let elapsedMs = monotonicMs - this.#anchorMonotonicMs;
    // The wall clock is truncated and read a moment later, so up to a millisecond past it is agreement.
    // Falling behind it is not: no reading may be earlier than a Date made before it.
    const aheadMs = this.#anchorMs - wallMs + elapsedMs;
    if (!(aheadMs >= 0 && aheadMs < 1.25)) {
      // The odd fraction keeps two processes that tie their clocks in one millisecond from giving the same time.
      elapsedMs = (monotonicMs % 1) / 8;
      this.#anchorMs = wallMs;
      this.#anchorMonotonicMs = monotonicMs - elapsedMs;
    }
    const wholeMs = Math.floor(elapsedMs);
    this.ms = this.#anchorMs + wholeMs;
    this.ns = Math.floor((elapsedMs - wholeMs) * 1e6);
  }
}

const wallClock = new WallClock();

export function getCurrentTimeNanoseconds(): TimeStamp {
  wallClock.read();
  return (BigInt(wallClock.ms) * 1_000_000n + BigInt(wallClock.ns)) as TimeStamp;
}
