import { setImmediate } from 'node:timers/promises';
import type { Clock } from '@marquise/types';
import { rangeError } from '@marquise/types/internal';

interface Timer {
  readonly dueMs: number;
  readonly callback: () => void;
}

export const SIMULATION_START_MS = Date.UTC(2026, 0, 1);

/** A clock that moves only when it is told to. */
export class SimulatedClock implements Clock {
  #wallOffsetMs: number;
  #elapsedMs = 0;
  /** In firing order: by due time, then by age. */
  readonly #timers: Timer[] = [];

  /** The wall clock starts at `nowMs`, by default the start of 2026. */
  constructor({ nowMs = SIMULATION_START_MS }: { nowMs?: number } = {}) {
    this.#wallOffsetMs = nowMs;
  }

  get pendingTimers(): number {
    return this.#timers.length;
  }

  now(): number {
    return Math.floor(this.#wallOffsetMs + this.#elapsedMs);
  }

  monotonic(): number {
    return this.#elapsedMs;
  }

  after(delayMs: number, callback: () => void, _options?: { keepAlive?: boolean }): () => void {
    const timer = { dueMs: this.#elapsedMs + Math.max(delayMs || 0, 0), callback };
    this.#timers.splice(this.#timers.findLastIndex(({ dueMs }) => dueMs <= timer.dueMs) + 1, 0, timer);
    return () => {
      const index = this.#timers.indexOf(timer);
      if (index >= 0) this.#timers.splice(index, 1);
    };
  }

  /** Lets time pass. Timers fire in order, and promises settle before the first and after each. */
  async advance(ms: number): Promise<void> {
    if (!(ms >= 0))
      throw rangeError('BAD_DURATION', `Time cannot advance by ${ms} ms. Use step to set the clock back.`);
    const targetMs = this.#elapsedMs + ms;
    await setImmediate();
    while (this.#timers.length > 0 && this.#timers[0].dueMs <= targetMs) {
      const [timer] = this.#timers.splice(0, 1);
      this.#elapsedMs = Math.max(this.#elapsedMs, timer.dueMs);
      timer.callback();
      await setImmediate();
    }
    this.#elapsedMs = Math.max(this.#elapsedMs, targetMs);
  }

  /** Moves the wall clock alone, either way, as a correction or a laptop's sleep does. */
  step(ms: number): void {
    this.#wallOffsetMs += ms;
  }
}
