import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import {
  type Address,
  columnToBurst,
  makeOrigin,
  makeSourceDict,
  type Origin,
  type Tags,
  type TimeRange,
  TimeStamp,
} from '@marquise/types';
import type { Keep, ReadOptions, Store } from '../store.js';

/** The kind of store that is checked. */
export interface StoreSubject {
  /**
   * Opens a store. Within one check, the same `keep` must lead to the same data. The store need not be empty, since
   * each check uses origins of its own.
   */
  open(keep: Keep): Promise<Store>;
}

/** A word for a simple address, and bytes as Latin-1 text for an extended one. */
export type Point = readonly [time: bigint, payload: bigint | string];

const MAX_PIECE_BYTES = 8 * 2 ** 20;

export function newOrigin(): Origin {
  return makeOrigin(randomBytes(4).toString('hex'));
}

export function bodyOf(address: Address, points: readonly Point[]): Uint8Array {
  const times = BigUint64Array.from(points, ([time]) => time);
  const payloads =
    address % 2n === 0n
      ? BigUint64Array.from(points, ([, payload]) => BigInt(payload))
      : points.map(([, payload]) => Buffer.from(String(payload), 'latin1'));
  return columnToBurst(address, { times, payloads });
}

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

/** One check's store, with an origin that nothing has used. */
export class Trial {
  readonly origin = newOrigin();

  private constructor(
    private readonly subject: StoreSubject,
    public store: Store,
  ) {}

  static async run(subject: StoreSubject, keep: Keep, check: (trial: Trial) => Promise<void>): Promise<void> {
    const trial = new Trial(subject, await subject.open(keep));
    try {
      assert.equal(trial.store.keep, keep);
      await check(trial);
    } finally {
      await trial.store.close();
    }
  }

  async reopen(): Promise<void> {
    await this.store.close();
    this.store = await this.subject.open(this.store.keep);
  }

  write(address: Address, points: readonly Point[]): Promise<void> {
    return this.store.write(this.origin, bodyOf(address, points));
  }

  /** Also checks the size of each piece. */
  async read(address: Address, options: Partial<TimeRange> & ReadOptions & { origin?: Origin } = {}): Promise<Point[]> {
    const { origin = this.origin, from = TimeStamp.MIN, to = TimeStamp.MAX, descending } = options;
    // They are gathered first, since a piece must stay as it is while later ones are read.
    const pieces = await collect(this.store.points(origin, address, { from, to }, { descending }));
    return pieces.flatMap((piece) => {
      assert.ok(piece.times.length > 0, 'a piece is empty');
      assert.ok(columnToBurst(address, piece).length <= MAX_PIECE_BYTES, 'a piece is too large');
      return Array.from(piece.times, (time, index): Point => {
        const payload = piece.payloads[index];
        return [time, typeof payload === 'bigint' ? payload : Buffer.from(payload).toString('latin1')];
      });
    });
  }

  setDict(address: Address, pairs: Record<string, string>): Promise<void> {
    return this.store.changeSource(this.origin, address, () => makeSourceDict(pairs));
  }

  /** The text of each dict that matches, by address. */
  async dicts(match: Tags = {}, origin = this.origin): Promise<Map<bigint, string>> {
    const sources = await collect(this.store.sources(origin, match));
    const dicts = new Map(sources.map(({ address, dictText }) => [address, dictText]));
    assert.equal(dicts.size, sources.length, 'an address is listed twice');
    return dicts;
  }
}
