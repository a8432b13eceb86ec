import { type Address, TimeStamp } from '@marquise/types';

const MAX_MOVE_NS = 1_000_000;
const GENERATION_SIZE = 50_000;

class Generation {
  /** For each time that is taken, how far past it the next free one may be. */
  readonly taken = new Map<string, number>();
  latest = -1n;
}

/**
 * Gives each increment at an explicit time a nanosecond of its own, since two at one address and time would
 * count once. Memory is bounded, so old times are forgotten. When it can no longer be sure that a time is free,
 * it starts a new `lap`, which the caller makes a new address. The same calls always give the same answers,
 * so a replay lands on the points of the first run.
 */
export class IncrementTimes {
  lap = 0;
  #recent = new Generation();
  #older = new Generation();
  #latestForgotten = -1n;

  claim(series: Address, time: bigint): bigint {
    const passed: [key: string, move: number][] = [];
    for (let move = 0; move < MAX_MOVE_NS; ) {
      const candidate = time + BigInt(move);
      if (candidate <= this.#latestForgotten || candidate > TimeStamp.MAX) break;
      const key = `${series}@${candidate}`;
      const skip = this.#lookUp(key);
      passed.push([key, move]);
      if (skip !== undefined) {
        move += skip;
        continue;
      }
      // Every time on the way learns how far the run reaches, so that no run is walked twice.
      for (const [passedKey, from] of passed) this.#recent.taken.set(passedKey, move + 1 - from);
      if (candidate > this.#recent.latest) this.#recent.latest = candidate;
      if (this.#recent.taken.size >= GENERATION_SIZE) this.#forgetOlder();
      return candidate;
    }
    this.lap++;
    this.#recent = new Generation();
    this.#older = new Generation();
    this.#latestForgotten = -1n;
    return this.claim(series, time);
  }

  #lookUp(key: string): number | undefined {
    return this.#recent.taken.get(key) ?? this.#older.taken.get(key);
  }

  #forgetOlder(): void {
    if (this.#older.latest > this.#latestForgotten) this.#latestForgotten = this.#older.latest;
    this.#older = this.#recent;
    this.#recent = new Generation();
  }
}
