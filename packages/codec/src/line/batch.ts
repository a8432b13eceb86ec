import type { LineField } from './names.js';
import type { BadLine } from './problems.js';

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

/** Collects one batch. */
export class BatchBuilder {
  readonly fields: LineField[] = [];
  readonly strings = new Map<number, Uint8Array>();
  readonly errors: BadLine[] = [];
  readonly comments: { line: number; text: string }[] = [];
  times = new Int32Array(0);
  values = new Int32Array(0);
  lines = new Float64Array(0);

  /** Room for `expectedPoints` is made when the first one comes. */
  constructor(private readonly expectedPoints: number) {}

  /** Adds a point whose value and time are still to be set, and returns its index. */
  add(field: LineField): number {
    if (this.fields.length === this.lines.length) this.grow();
    return this.fields.push(field) - 1;
  }

  /** Gives the points from `start` on their line and time. */
  stamp(start: number, line: number, time: Int32Array): void {
    for (let index = start; index < this.fields.length; index++) {
      this.times[2 * index] = time[0];
      this.times[2 * index + 1] = time[1];
      this.lines[index] = line;
    }
  }

  /** Takes back the points from `start` on. */
  truncate(start: number): void {
    for (let index = start; index < this.fields.length; index++) this.strings.delete(index);
    this.fields.length = start;
  }

  finish(): LineBatch {
    const { fields, strings, errors, comments } = this;
    const { length } = fields;
    return {
      length,
      fields,
      times: new BigInt64Array(this.times.buffer, 0, length),
      words: new BigUint64Array(this.values.buffer, 0, length),
      floats: new Float64Array(this.values.buffer, 0, length),
      integers: new BigInt64Array(this.values.buffer, 0, length),
      strings,
      lines: this.lines.subarray(0, length),
      errors,
      comments,
    };
  }

  private grow(): void {
    const { times, values, lines } = this;
    const capacity = Math.max(2 * lines.length, this.expectedPoints, 1);
    this.times = new Int32Array(2 * capacity);
    this.values = new Int32Array(2 * capacity);
    this.lines = new Float64Array(capacity);
    this.times.set(times);
    this.values.set(values);
    this.lines.set(lines);
  }
}
