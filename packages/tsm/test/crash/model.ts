// What a store may hold after some changes, of which those that failed may or may not have happened.
export type Keep = 'first' | 'last';

export interface Point {
  readonly key: number;
  readonly time: number;
  readonly value: number;
}

export type Change =
  | { readonly points: readonly Point[] }
  | { readonly keys: readonly number[]; readonly from: number; readonly to: number };

const ABSENT = -1;

function covers({ keys, from, to }: Exclude<Change, { points: unknown }>, { key, time }: Point): boolean {
  return keys.includes(key) && from <= time && time <= to;
}

export class Model {
  /** By key and time, the values that a read may give. */
  #possible = new Map<number, Map<number, readonly number[]>>();
  /** The writes that may have lost to an earlier one, and have not been deleted since. */
  #losers: readonly Point[] = [];

  constructor(private readonly keep: Keep) {}

  clone(): Model {
    const copy = new Model(this.keep);
    copy.#possible = new Map(Array.from(this.#possible, ([key, times]) => [key, new Map(times)]));
    copy.#losers = this.#losers;
    return copy;
  }

  apply(change: Change, isCertain: boolean): void {
    const update = (key: number, time: number, next: (value: number) => number): void => {
      const before = this.#timesOf(key).get(time) ?? [ABSENT];
      this.#timesOf(key).set(time, [...new Set([...(isCertain ? [] : before), ...before.map(next)])]);
    };
    if ('points' in change) {
      const losers: Point[] = [];
      for (const point of change.points) {
        const { key, time, value } = point;
        update(key, time, (old) => {
          if (this.keep === 'last' || old === ABSENT) return value;
          losers.push(point);
          return old;
        });
      }
      this.#losers = [...this.#losers, ...new Set(losers)];
      return;
    }
    if (isCertain) this.#losers = this.#losers.filter((point) => !covers(change, point));
    for (const key of change.keys) {
      for (const time of this.#timesOf(key).keys()) {
        if (time >= change.from && time <= change.to) update(key, time, () => ABSENT);
      }
    }
  }

  /**
   * For a change that a read-only store may or may not see. That has its own copy of the log, so a delete may take
   * a point out of its files, and leave it a later write of the same time which had lost to that point.
   */
  applyBesideReader(change: Change): void {
    this.apply(change, false);
    if ('points' in change) return;
    for (const { key, time, value } of this.#losers.filter((point) => covers(change, point))) {
      this.#timesOf(key).set(time, [...(this.#timesOf(key).get(time) ?? [ABSENT]), value]);
    }
  }

  /** Throws unless these could be all the points of a key in a range, in ascending order. */
  check(key: number, found: readonly Point[], from = 0, to = Number.POSITIVE_INFINITY): void {
    if (found.some(({ time }, i) => time < from || time > to || (i > 0 && time <= found[i - 1].time))) {
      throw new Error(`Mismatch: key ${key} has times out of order or out of range`);
    }
    const values = new Map(found.map(({ time, value }) => [time, value]));
    for (const time of new Set([...values.keys(), ...this.#timesOf(key).keys()])) {
      const possible = this.#timesOf(key).get(time) ?? [ABSENT];
      const value = values.get(time) ?? ABSENT;
      if (time >= from && time <= to && !possible.includes(value)) {
        throw new Error(`Mismatch: key ${key} at ${time} has ${value}, not ${possible.join(' or ')} (-1 is absent)`);
      }
    }
  }

  /** What a read gives after a power cut is no longer in doubt. */
  settle(key: number, found: readonly Point[]): void {
    this.#possible.set(key, new Map(found.map(({ time, value }) => [time, [value]])));
  }

  #timesOf(key: number): Map<number, readonly number[]> {
    const times = this.#possible.get(key) ?? new Map();
    this.#possible.set(key, times);
    return times;
  }
}
