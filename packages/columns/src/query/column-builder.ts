import { KINDS, payloadToValue, type SeriesColumn, type Tags, type Value } from '@marquise/types';
import { makeSeriesColumn } from '@marquise/types/internal';
import { BOOL, COUNTER, FLOAT, INT, type Run, TEXT } from '../scan/run.js';
import { joinTime, storeTime } from '../scan/time.js';

const COLUMN_POINTS = 4096;
const COLUMN_TEXT_BYTES = 256 * 1024;

/** Gathers the points of one series after another into the columns of an answer, up to the query's limit for each. */
export class ColumnBuilder {
  /** Finished, for the caller to take. */
  readonly columns: SeriesColumn[] = [];
  /** How many more points this series may have. */
  room = 0;
  #tagsOf: () => Tags = () => ({});
  #tags: Tags | undefined;
  #kind = FLOAT;
  #count = 0;
  readonly #times = new BigUint64Array(COLUMN_POINTS);
  readonly #timeHalves = new Int32Array(this.#times.buffer);
  readonly #floats = new Float64Array(COLUMN_POINTS);
  readonly #halves = new Int32Array(this.#floats.buffer);
  readonly #ints = new BigInt64Array(this.#floats.buffer);
  readonly #uints = new BigUint64Array(this.#floats.buffer);
  #texts: Value[] = [];
  #textBytes = 0;

  constructor(private readonly limit = Number.POSITIVE_INFINITY) {}

  /** The tags are asked for only if the series has a point. */
  begin(tagsOf: () => Tags): void {
    this.#tagsOf = tagsOf;
    this.#tags = undefined;
    this.room = this.limit;
  }

  /** For an integer, the number must be exact. */
  addNumber(era: number, time: number, kind: number, value: number): void {
    const at = this.#place(era, time, kind);
    if (at < 0) return;
    if (kind === FLOAT || kind === COUNTER || kind === BOOL) this.#floats[at] = value;
    else {
      this.#halves[2 * at] = value;
      this.#halves[2 * at + 1] = Math.floor(value / 2 ** 32);
    }
  }

  /** For text, bytes, and integers that a double does not hold. */
  addValue(era: number, time: number, kind: number, value: Value): void {
    if (this.room > 0 && kind === INT && BigInt.asIntN(64, value as bigint) !== value) {
      this.finish();
      this.room--;
      this.columns.push(makeSeriesColumn(this.#seriesTags(), 'int', [joinTime(era, time)], [value]));
      return;
    }
    const at = this.#place(era, time, kind);
    if (at >= 0 && typeof value === 'bigint') this.#ints[at] = value;
    else if (at >= 0) {
      this.#texts.push(value);
      this.#textBytes += (value as string | Uint8Array).length;
    }
  }

  addRun(run: Run, kind: number, descending: boolean): void {
    const { era, start, end } = run;
    const count = Math.min(end - start, this.room);
    const [first, step] = descending ? [end - 1, -1] : [start, 1];
    const lastOfBlock = count === 1 && descending ? run.summaryOf(kind, 0, end)?.last : undefined;
    if (lastOfBlock !== undefined) this.addNumber(era, run.timeAt(first), kind, lastOfBlock);
    else if (kind >= TEXT) {
      const { texts } = run.payloads();
      for (let n = 0, i = first; n < count; n++, i += step) {
        this.addValue(era, run.timeAt(i), kind, payloadToValue(KINDS[kind], texts[i]));
      }
    } else if (kind === COUNTER || kind === BOOL) {
      const numbers = run.numbers(kind);
      for (let n = 0, i = first; n < count; n++, i += step) this.addNumber(era, run.timeAt(i), kind, numbers[i]);
    } else {
      const { halves } = run.payloads();
      for (let n = 0, i = first; n < count; n++, i += step) {
        const at = this.#place(era, run.timeAt(i), kind);
        this.#halves[2 * at] = halves[2 * i];
        this.#halves[2 * at + 1] = halves[2 * i + 1];
      }
    }
  }

  /** Ends the column that is under way. */
  finish(): void {
    const count = this.#count;
    if (count === 0) return;
    const column = {
      tags: this.#seriesTags(),
      kind: KINDS[this.#kind],
      times: this.#times.slice(0, count),
      values: this.#takeValues(count),
    };
    this.columns.push(column as SeriesColumn);
    this.#count = 0;
  }

  #seriesTags(): Tags {
    this.#tags ??= this.#tagsOf();
    return this.#tags;
  }

  #takeValues(count: number): unknown {
    const kind = this.#kind;
    if (kind === FLOAT || kind === COUNTER) return this.#floats.slice(0, count);
    if (kind === BOOL) return new Uint8Array(this.#floats.subarray(0, count));
    if (kind < TEXT) return (kind === INT ? this.#ints : this.#uints).slice(0, count);
    const texts = this.#texts;
    this.#texts = [];
    this.#textBytes = 0;
    return texts;
  }

  /** Where the next value goes, or -1 if the series has all that it may. */
  #place(era: number, time: number, kind: number): number {
    if (this.room <= 0) return -1;
    if (kind !== this.#kind || this.#count === COLUMN_POINTS || this.#textBytes >= COLUMN_TEXT_BYTES) this.finish();
    this.#kind = kind;
    this.room--;
    storeTime(this.#timeHalves, this.#count, era, time);
    return this.#count++;
  }
}
