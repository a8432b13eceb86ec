import { FLOAT, idRange, joinTime, type QueryContext, type Run, sortIds } from '@marquise/columns/internal';
import { type TimeRange, TimeStamp } from '@marquise/types';

const MS = 1_000_000;
const SAMPLE_BYTES = 16;

/** The nanoseconds of some milliseconds, both ends included, as far as times reach. It may be empty. */
export function rangeOf(startMs: number, endMs: number): TimeRange {
  const nsOf = (ms: number): bigint => BigInt(Math.min(Math.max(ms, -1), 2 ** 45)) * BigInt(MS);
  const [from, to] = [nsOf(Math.max(0, Math.ceil(startMs))), nsOf(Math.floor(endMs)) + BigInt(MS - 1)];
  return { from, to: to > TimeStamp.MAX ? TimeStamp.MAX : to };
}

/** The samples of a batch of series, end to end, in memory that the next batch uses again. */
export class Samples {
  times = new Float64Array(0);
  values = new Float64Array(0);
  count = 0;
  /** For a series of several sources, beside each of its samples: the nanoseconds past the millisecond, and the kind. */
  #ties: number[] = [];
  #era = -1;
  /** The first whole millisecond of that era, and its offset. */
  #eraMs = 0;
  #eraOffset = 0;

  constructor(private readonly context: QueryContext) {}

  /** With `keepsTies`, `sort` can later tell the order within a millisecond. */
  add(run: Run, kind: number, keepsTies: boolean): void {
    const { start, end, block } = run;
    const at = this.count - start;
    const { times, values } = this.#reserve(this.count + end - start);
    if (run.era !== this.#era) this.#enter(run.era);
    if (block && block.step > 0 && block.step % MS === 0 && !keepsTies) {
      const [first, step] = [this.#msOf(block.firstTime), block.step / MS];
      for (let i = start, time = first + start * step; i < end; i++, time += step) times[at + i] = time;
    } else {
      const offsets = run.times();
      for (let i = start; i < end; i++) times[at + i] = this.#msOf(offsets[i]);
      for (let i = start; keepsTies && i < end; i++) {
        this.#ties.push(8 * (offsets[i] - this.#eraOffset - (times[at + i] - this.#eraMs) * MS) + kind);
      }
    }
    // A copy of memory keeps the bits of a staleness marker, which an assignment may not.
    values.set((kind === FLOAT ? run.payloads().floats : run.numbers(kind)).subarray(start, end), this.count);
    this.count += end - start;
  }

  /** Puts the samples from `first` on in time order. If ties were kept, the first kind wins among those of one nanosecond. */
  async sort(first: number): Promise<void> {
    const ties = this.#ties;
    const count = this.count - first;
    this.#ties = [];
    this.context.hold(2 * SAMPLE_BYTES * count);
    const times = this.times.slice(first, this.count);
    const bits = new BigUint64Array(this.values.buffer);
    const oldBits = bits.slice(first, this.count);
    const compare = (a: number, b: number): number => times[a] - times[b] || (ties.length > 0 ? ties[a] - ties[b] : 0);
    const order = await sortIds(idRange(0, count), compare, this.context);
    this.count = first;
    for (let i = 0; i < count; i++) {
      const [index, before] = [order[i], order[Math.max(i - 1, 0)]];
      if (i > 0 && ties.length > 0 && times[index] === times[before] && ties[index] >> 3 === ties[before] >> 3)
        continue;
      this.times[this.count] = times[index];
      bits[this.count++] = oldBits[index];
    }
    this.context.hold(-2 * SAMPLE_BYTES * count);
  }

  #enter(era: number): void {
    const start = joinTime(era, 0);
    const ms = (start + BigInt(MS - 1)) / BigInt(MS);
    [this.#era, this.#eraMs, this.#eraOffset] = [era, Number(ms), Number(ms * BigInt(MS) - start)];
  }

  #msOf(offset: number): number {
    const ns = offset - this.#eraOffset;
    const ms = Math.floor(ns / MS);
    // The quotient can be rounded up to the next whole number.
    return this.#eraMs + (ms * MS > ns ? ms - 1 : ms);
  }

  #reserve(count: number): this {
    if (count <= this.times.length) return this;
    const capacity = Math.max(count, 2 * this.times.length, 1024);
    this.context.hold(SAMPLE_BYTES * (capacity - this.times.length));
    const [times, values] = [new Float64Array(capacity), new Float64Array(capacity)];
    times.set(this.times);
    values.set(this.values);
    [this.times, this.values] = [times, values];
    return this;
  }
}
