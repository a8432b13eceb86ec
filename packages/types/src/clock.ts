import { clearTimeout, setTimeout } from './real-timers.js';

/** The seam to time, so that a simulation can own it. */
export interface Clock {
  /** The wall clock as Unix time in milliseconds. It can step either way. */
  now(): number;
  /** Fractional milliseconds since an arbitrary moment. It never steps, and may stand still while the machine sleeps. */
  monotonic(): number;
  /** Calls back once, and returns a function that cancels that. Only with `keepAlive` does it hold the process open. */
  after(delayMs: number, callback: () => void, options?: { keepAlive?: boolean }): () => void;
}

/** Node fires a longer timer at once. */
const MAX_DELAY_MS = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => Date.now(),
  monotonic: () => performance.now(),
  after(delayMs, callback, options) {
    const timer = setTimeout(callback, Math.min(delayMs, MAX_DELAY_MS));
    if (!options?.keepAlive) timer.unref();
    return () => clearTimeout(timer);
  },
};
