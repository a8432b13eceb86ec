import { STRING } from './grammar.js';
import type { LineField } from './line-field.js';
import type { Names } from './names.js';
import type { BadLine } from './problems.js';
import type { ValueReader } from './values.js';

/**
 * The points of some lines, side by side and in the order written. Each field of a line is one point. Point `i` has its
 * value in `floats`, `integers`, `words` or `strings`, as `fields[i].type` says. A batch is the caller's to keep.
 */
export interface LineBatch {
  readonly length: number;
  readonly fields: readonly LineField[];
  /** Nanoseconds since 1970. */
  readonly times: BigInt64Array;
  /** The 64 bits of each value: the unsigned ones themselves, and 1 or 0 for booleans. */
  readonly words: BigUint64Array;
  /** The memory of `words`, read as floats. */
  readonly floats: Float64Array;
  /** The memory of `words`, read as signed integers. */
  readonly integers: BigInt64Array;
  /** The bytes of the points that are strings, by index. */
  readonly strings: ReadonlyMap<number, Uint8Array>;
  /** The line that each point came from, counted from 1. */
  readonly lines: Float64Array;
  readonly errors: readonly BadLine[];
  /** What follows the `#` of each comment. InfluxDB's exports name their database in one. */
  readonly comments: readonly { readonly line: number; readonly text: string }[];
}

/** The arrays of a batch, which one that is done with can leave to the next. */
export class PointArrays {
  readonly fields: Int32Array;
  /** Indexes of `FIELD_TYPES`. */
  readonly types: Uint8Array;
  /** In halves. */
  readonly times: Int32Array;
  readonly values: Int32Array;
  /** The memory of `values`. */
  readonly floats: Float64Array;
  readonly lines: Float64Array;

  constructor(capacity: number, from?: PointArrays) {
    this.fields = new Int32Array(capacity);
    this.types = new Uint8Array(capacity);
    this.times = new Int32Array(2 * capacity);
    this.values = new Int32Array(2 * capacity);
    this.floats = new Float64Array(this.values.buffer);
    this.lines = new Float64Array(capacity);
    if (!from) return;
    for (const array of ['fields', 'types', 'times', 'values', 'lines'] as const) this[array].set(from[array]);
  }
}

/** Collects one batch. Its fields are numbers of `names`. */
export class LineBatchBuilder {
  readonly strings = new Map<number, Uint8Array>();
  readonly errors: BadLine[] = [];
  readonly comments: { line: number; text: string }[] = [];
  length = 0;

  /** If `points` run out, room is made for at least `expectedPoints`. */
  constructor(
    readonly names: Names,
    public points: PointArrays,
    private readonly expectedPoints: number,
  ) {}

  /** The index for a point of the line that starts at `firstPoint`. Of a field that a line repeats, the last value counts. */
  placeFor(firstPoint: number, field: number): number {
    const last = this.names.lastPointOf(field);
    if (last >= firstPoint && last < this.length && this.points.fields[last] === field) {
      this.strings.delete(last);
      return last;
    }
    const index = this.length++;
    if (index === this.points.fields.length) this.grow();
    this.names.setLastPoint(field, index);
    this.points.fields[index] = field;
    return index;
  }

  setValue(index: number, { type, halves, text }: ValueReader): void {
    const { types, values } = this.points;
    const isString = type === STRING;
    if (isString) this.strings.set(index, text);
    types[index] = type;
    values[2 * index] = isString ? 0 : halves[0];
    values[2 * index + 1] = isString ? 0 : halves[1];
  }

  /** Gives the points from `start` on their line and time. */
  stamp(start: number, line: number, time: Int32Array): void {
    const { times, lines } = this.points;
    for (let index = start; index < this.length; index++) {
      times[2 * index] = time[0];
      times[2 * index + 1] = time[1];
      lines[index] = line;
    }
  }

  /** Takes back the points from `start` on. */
  truncate(start: number): void {
    for (let index = start; index < this.length; index++) this.strings.delete(index);
    this.length = start;
  }

  /** The batch takes the arrays with it. */
  finish(): LineBatch {
    const { length, strings, errors, comments } = this;
    const { fields, types, times, values, lines } = this.points;
    return {
      length,
      fields: Array.from({ length }, (_, index) => this.names.lineField(fields[index], types[index])),
      times: new BigInt64Array(times.buffer, 0, length),
      words: new BigUint64Array(values.buffer, 0, length),
      floats: new Float64Array(values.buffer, 0, length),
      integers: new BigInt64Array(values.buffer, 0, length),
      strings,
      lines: lines.subarray(0, length),
      errors,
      comments,
    };
  }

  private grow(): void {
    this.points = new PointArrays(Math.max(2 * this.length, this.expectedPoints), this.points);
  }
}
