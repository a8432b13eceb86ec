import { QueryError } from '@marquise/types';
import { BOOL, FLOAT, type Run } from '../../scan/run.js';
import type { ColumnBuilder } from '../column-builder.js';
import type { QueryContext } from '../context.js';
import { Bag } from './bag.js';
import { isInexact, Reducer } from './reducer.js';

/** Exact percentiles need every value of their windows at once. This many take 160 MB. */
const MAX_HELD_VALUES = 20_000_000;
const WINDOW_BYTES = 300;

interface Window {
  kind: number;
  readonly values: Bag;
  /** For each integer that its double is only near to: that double, and the difference. */
  rounded?: Bag;
}

/** The value at the nearest rank, as InfluxDB picks it, so the answer is always one of the points. */
export class Percentile extends Reducer {
  #windows: Window[] = [];
  #heldValues = 0;
  #heldBytes = 0;

  constructor(
    private readonly percentile: number,
    private readonly context: QueryContext,
  ) {
    super(0);
  }

  override get heldValues(): number {
    return this.#heldValues;
  }

  override clear(): void {
    this.#hold(-this.#heldBytes);
    this.#windows = [];
    this.#heldValues = 0;
  }

  add(slot: number, run: Run, kind: number, start: number, end: number): void {
    this.#heldValues += end - start;
    if (this.#heldValues > MAX_HELD_VALUES) {
      throw new QueryError(
        'agg',
        'a percentile would have to hold over 20 million values. Use a shorter "every", or fewer series in a group.',
        'QUERY_TOO_LARGE',
      );
    }
    const resultKind = kind === BOOL ? FLOAT : kind;
    let sizeBytes = 8 * (end - start) + (this.#windows[slot] ? 0 : WINDOW_BYTES);
    this.#windows[slot] ??= { kind: resultKind, values: new Bag() };
    const window = this.#windows[slot];
    if (window.kind !== resultKind) window.kind = FLOAT;
    const numbers = run.numbers(kind);
    for (let i = start; i < end; i++) {
      const value = numbers[i];
      if (!Number.isNaN(value)) window.values.push(value);
      if (!isInexact(value, kind)) continue;
      window.rounded ??= new Bag();
      window.rounded.push(value);
      window.rounded.push(Number(run.integerAt(i, kind) - BigInt(value)));
      sizeBytes += 16;
    }
    this.#hold(sizeBytes);
  }

  emit(slot: number, era: number, time: number, out: ColumnBuilder): void | Promise<void> {
    const { kind, values, rounded } = this.#windows[slot];
    if (values.count === 0) return out.addNumber(era, time, kind, Number.NaN);
    const { count } = values;
    const rank = Math.max(0, Math.floor((count * this.percentile) / 100 + 0.5) - 1);
    const value = values.select(rank, this.context);
    if (typeof value === 'number' && !isInexact(value, kind)) return out.addNumber(era, time, kind, value);
    return Promise.resolve(value).then(async (near) => {
      if (!isInexact(near, kind)) out.addNumber(era, time, kind, near);
      else out.addValue(era, time, kind, await this.#exactly(near, near < 0 ? rank : rank - count, rounded as Bag));
    });
  }

  /** Among the integers that are the double `near`, the one of this rank. A negative rank counts from the top. */
  async #exactly(near: number, rank: number, rounded: Bag): Promise<bigint> {
    const differences = new Bag();
    let beyond = 0;
    await rounded.forEachChunk(this.context, (chunk, count) => {
      for (let i = 0; i < count; i += 2) {
        if (chunk[i] === near) differences.push(chunk[i + 1]);
        else if (chunk[i] < near === near < 0) beyond++;
      }
    });
    const place = rank < 0 ? differences.count + beyond + rank : rank - beyond;
    return BigInt(near) + BigInt(await differences.select(place, this.context));
  }

  #hold(sizeBytes: number): void {
    this.#heldBytes += sizeBytes;
    this.context.hold(sizeBytes);
  }
}
