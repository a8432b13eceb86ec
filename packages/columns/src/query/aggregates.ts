// Each aggregate as an accumulator for one window. It is fed runs of columns, series after series.
import { type Aggregate, type Kind, type Point, QueryError, type SeriesColumn, type Value } from '@marquise/types';
import { halvesOf, percentileOf, pointAt } from '@marquise/types/internal';
import { wordsToNumbers } from './series-columns.js';

/** Exact percentiles need every value of their windows at once. This many take 160 MB. */
const MAX_HELD_VALUES = 20_000_000;
/** Sums of this many 32-bit halves are exact in a double. */
const EXACT_SUM_POINTS = 2 ** 20;

export interface Result {
  readonly kind: Kind;
  readonly value: Value;
  /** If it is not the window's. */
  readonly time?: bigint;
}

/** A column on its way into windows. */
export class Input {
  #numbers: Float64Array | undefined;

  constructor(
    readonly column: SeriesColumn,
    /** Tells the series of a group apart. */
    readonly series: number,
    /** The point of the same series before this column. */
    readonly previous: Point | undefined,
  ) {}

  get numbers(): Float64Array {
    const { words, column } = this;
    this.#numbers ??= words
      ? wordsToNumbers(words)
      : column.values instanceof Float64Array
        ? column.values
        : Float64Array.from(column.values as Uint8Array);
    return this.#numbers;
  }

  /** The values, if they are integers that a double may not hold. */
  get words(): BigInt64Array | BigUint64Array | undefined {
    const { values } = this.column;
    return values instanceof BigInt64Array || values instanceof BigUint64Array ? values : undefined;
  }
}

export interface Accumulator {
  add(input: Input, start: number, end: number): void;
  /** Called once. */
  results(): Result[];
}

class Count implements Accumulator {
  #count = 0;

  add(_: Input, start: number, end: number): void {
    this.#count += end - start;
  }

  results(): Result[] {
    return [{ kind: 'int', value: BigInt(this.#count) }];
  }
}

class Sum implements Accumulator {
  #count = 0;
  #numbers = 0;
  #integers = 0n;
  #kind: 'int' | 'counter' | 'float' | undefined;

  constructor(private readonly isMean: boolean) {}

  add(input: Input, start: number, end: number): void {
    const kind = input.column.kind === 'float' || input.column.kind === 'counter' ? input.column.kind : 'int';
    this.#kind = (this.#kind ?? kind) === kind ? kind : 'float';
    this.#count += end - start;
    const { words } = input;
    if (words) {
      for (let at = start; at < end; at += EXACT_SUM_POINTS)
        this.#integers += sumWords(words, at, Math.min(end, at + EXACT_SUM_POINTS));
      return;
    }
    const { numbers } = input;
    let sum = this.#numbers;
    for (let i = start; i < end; i++) sum += numbers[i];
    this.#numbers = sum;
  }

  results(): Result[] {
    const sum = this.#numbers + Number(this.#integers);
    if (this.isMean) return [{ kind: 'float', value: sum / this.#count }];
    return [
      this.#kind === 'int'
        ? { kind: 'int', value: this.#integers + BigInt(this.#numbers) }
        : { kind: this.#kind ?? 'float', value: sum },
    ];
  }
}

function sumWords(words: BigInt64Array | BigUint64Array, start: number, end: number): bigint {
  const halves = halvesOf(words);
  const isSigned = words instanceof BigInt64Array;
  let [low, high] = [0, 0];
  for (let i = 2 * start; i < 2 * end; i += 2) {
    low += halves[i] >>> 0;
    high += isSigned ? halves[i + 1] : halves[i + 1] >>> 0;
  }
  return (BigInt(high) << 32n) + BigInt(low);
}

/** The earliest lowest point, and the earliest highest. NaN counts only where there is nothing else. */
class Extremes implements Accumulator {
  #low: Point | undefined;
  #high: Point | undefined;

  constructor(private readonly which: 'min' | 'max' | 'extremes') {}

  add({ column, numbers, words }: Input, start: number, end: number): void {
    let [low, high] = extremesOf(numbers, start, end);
    // Large integers that differ can be the same double.
    if (words && Math.max(-numbers[low], numbers[high]) >= 2 ** 53) {
      for (let i = start; i < end; i++) {
        if (numbers[i] === numbers[low] && words[i] < words[low]) low = i;
        if (numbers[i] === numbers[high] && words[i] > words[high]) high = i;
      }
    }
    const [newLow, newHigh] = [pointAt(column, low), pointAt(column, high)];
    if (!this.#low || Number.isNaN(this.#low.value) || newLow.value < this.#low.value) this.#low = newLow;
    if (!this.#high || Number.isNaN(this.#high.value) || newHigh.value > this.#high.value) this.#high = newHigh;
  }

  results(): Result[] {
    const [low, high] = [this.#low, this.#high] as Point[];
    if (this.which !== 'extremes') return [withoutTime(this.which === 'min' ? low : high)];
    if (low.time === high.time && Object.is(low.value, high.value)) return [low];
    return low.time <= high.time ? [low, high] : [high, low];
  }
}

/** The indexes of the first lowest and first highest. It was measured: inside `add`, this loop takes twice as long. */
function extremesOf(numbers: Float64Array, start: number, end: number): [low: number, high: number] {
  let low = start;
  while (low < end - 1 && Number.isNaN(numbers[low])) low++;
  let high = low;
  let lowest = numbers[low];
  let highest = lowest;
  for (let i = low + 1; i < end; i++) {
    const number = numbers[i];
    if (number < lowest) {
      low = i;
      lowest = number;
    } else if (number > highest) {
      high = i;
      highest = number;
    }
  }
  return [low, high];
}

class Edge implements Accumulator {
  #point: Point | undefined;

  constructor(private readonly which: 'first' | 'last') {}

  add({ column }: Input, start: number, end: number): void {
    const point = pointAt(column, this.which === 'first' ? start : end - 1);
    if (!this.#point || (this.which === 'first' ? point.time < this.#point.time : point.time >= this.#point.time))
      this.#point = point;
  }

  results(): Result[] {
    return [withoutTime(this.#point as Point)];
  }
}

function withoutTime({ kind, value }: Point): Result {
  return { kind, value };
}

/**
 * Growth in a second, summed over a group's series. For increments that is their number over the window's length.
 * Other kinds are running totals: each step between two points counts in the window of the later one, and a step
 * down is a restart from zero.
 */
class Rate implements Accumulator {
  #total: number | undefined;
  #series = -1;
  #rise = 0;
  #spanNs = 0n;
  #increments: { count: number; from: bigint; to: bigint } | undefined;

  constructor(private readonly windowNs: bigint | undefined) {}

  add(input: Input, start: number, end: number): void {
    const { column, numbers, words } = input;
    const { times } = column;
    if (column.kind === 'counter') {
      const { count, from, to } = this.#increments ?? { count: 0, from: times[start], to: times[start] };
      const sum = numbers.subarray(start, end).reduce((a, b) => a + b, count);
      this.#increments = { count: sum, from, to };
      if (times[start] < from) this.#increments.from = times[start];
      if (times[end - 1] > to) this.#increments.to = times[end - 1];
      return;
    }
    if (input.series !== this.#series) this.#closeSeries();
    this.#series = input.series;
    const before = start > 0 ? pointAt(column, start - 1) : input.previous;
    if (before) this.#rise += stepBetween(before.value, pointAt(column, start).value);
    for (let i = start + 1; i < end; i++) {
      if (words && Math.abs(numbers[i]) + Math.abs(numbers[i - 1]) >= 2 ** 53)
        this.#rise += stepBetween(words[i - 1], words[i]);
      else this.#rise += numbers[i] < numbers[i - 1] ? numbers[i] : numbers[i] - numbers[i - 1];
    }
    this.#spanNs += times[end - 1] - (before?.time ?? times[start]);
  }

  results(): Result[] {
    this.#closeSeries();
    if (this.#increments)
      this.#addRate(this.#increments.count, this.windowNs ?? this.#increments.to - this.#increments.from);
    return this.#total === undefined ? [] : [{ kind: 'float', value: this.#total }];
  }

  #closeSeries(): void {
    this.#addRate(this.#rise, this.#spanNs);
    this.#rise = 0;
    this.#spanNs = 0n;
  }

  #addRate(rise: number, spanNs: bigint): void {
    if (spanNs > 0n) this.#total = (this.#total ?? 0) + rise / (Number(spanNs) / 1e9);
  }
}

function stepBetween(before: Value, after: Value): number {
  if (after < before) return Number(after);
  return typeof before === 'bigint' && typeof after === 'bigint'
    ? Number(after - before)
    : Number(after) - Number(before);
}

/** The value at the nearest rank, as InfluxDB picks it, so the answer is always one of the points. */
class Percentile implements Accumulator {
  readonly #parts: (Float64Array | BigInt64Array | BigUint64Array)[] = [];
  #kind: Kind | undefined;
  #count = 0;

  constructor(
    private readonly percentile: number,
    private readonly held: { values: number },
  ) {}

  add(input: Input, start: number, end: number): void {
    const kind = input.column.kind === 'bool' ? 'float' : input.column.kind;
    this.#kind = (this.#kind ?? kind) === kind ? kind : 'float';
    this.#parts.push((input.words ?? input.numbers).subarray(start, end));
    this.#count += end - start;
    this.held.values += end - start;
    if (this.held.values > MAX_HELD_VALUES) {
      throw new QueryError(
        'agg',
        'a percentile would have to hold over 20 million values. Use a shorter "every", or fewer series in a group.',
        'QUERY_TOO_LARGE',
      );
    }
  }

  results(): Result[] {
    this.held.values -= this.#count;
    const kind = this.#kind as Kind;
    const all = new (kind === 'int' ? BigInt64Array : kind === 'uint' ? BigUint64Array : Float64Array)(this.#count);
    let length = 0;
    for (const part of this.#parts) {
      all.set(
        (all instanceof Float64Array && !(part instanceof Float64Array) ? wordsToNumbers(part) : part) as never,
        length,
      );
      length += part.length;
    }
    // Sorting puts NaN last.
    all.sort();
    while (length > 1 && Number.isNaN(all[length - 1])) length--;
    return [{ kind, value: all[Math.max(0, Math.floor((length * this.percentile) / 100 + 0.5) - 1)] }];
  }
}

/** Whether an aggregate means anything for text and binary points. Those that do not pass them over. */
export function takesAnyKind(aggregate: Aggregate): boolean {
  return aggregate === 'count' || aggregate === 'first' || aggregate === 'last';
}

/** @param windowNs The length of each window, where that is known. */
export function accumulatorsFor(aggregate: Aggregate, windowNs: bigint | undefined): () => Accumulator {
  const held = { values: 0 };
  switch (aggregate) {
    case 'count':
      return () => new Count();
    case 'sum':
    case 'mean':
      return () => new Sum(aggregate === 'mean');
    case 'min':
    case 'max':
    case 'extremes':
      return () => new Extremes(aggregate);
    case 'first':
    case 'last':
      return () => new Edge(aggregate);
    case 'rate':
      return () => new Rate(windowNs);
    default:
      return () => new Percentile(percentileOf(aggregate) as number, held);
  }
}
