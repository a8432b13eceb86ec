import { COUNTER, FLOAT, INT, type Run, UINT } from '../../scan/run.js';
import type { ColumnBuilder } from '../column-builder.js';
import { Reducer } from './reducer.js';

export class Count extends Reducer {
  constructor() {
    super(1);
  }

  add(slot: number, _run: Run, _kind: number, start: number, end: number): void {
    this.cells[slot] += end - start;
  }

  emit(slot: number, era: number, time: number, out: ColumnBuilder): void {
    out.addNumber(era, time, INT, this.cells[slot]);
  }
}

const [COUNT, KIND, NUMBERS, INTEGERS] = [0, 1, 2, 3];

/** Integers are summed exactly: in a double while that holds them, and then in a BigInt. */
export class Sum extends Reducer {
  readonly #large = new Map<number, bigint>();

  constructor(private readonly isMean: boolean) {
    super(4);
  }

  override clear(): void {
    super.clear();
    if (this.#large.size > 0) this.#large.clear();
  }

  add(slot: number, run: Run, kind: number, start: number, end: number): void {
    const { cells } = this;
    const at = 4 * slot;
    const resultKind = kind === FLOAT || kind === COUNTER ? kind : INT;
    cells[at + KIND] = cells[at + COUNT] === 0 || cells[at + KIND] === resultKind ? resultKind : FLOAT;
    cells[at + COUNT] += end - start;
    const known = run.summaryOf(kind, start, end)?.sum ?? Number.NaN;
    if (kind !== INT && kind !== UINT) {
      cells[at + NUMBERS] = Number.isNaN(known)
        ? sumOf(run.numbers(kind), start, end, cells[at + NUMBERS])
        : cells[at + NUMBERS] + known;
      return;
    }
    const sum = Number.isNaN(known) ? exactSumOf(run.numbers(kind), start, end) : known;
    if (Math.abs(cells[at + INTEGERS] + sum) < 2 ** 53) cells[at + INTEGERS] += sum;
    else {
      const exact = Number.isNaN(sum) ? sumOfWords(run.payloads().halves, kind, start, end) : BigInt(sum);
      this.#large.set(slot, (this.#large.get(slot) ?? 0n) + exact);
    }
  }

  emit(slot: number, era: number, time: number, out: ColumnBuilder): void {
    const { cells } = this;
    const at = 4 * slot;
    const large = this.#large.size > 0 ? this.#large.get(slot) : undefined;
    const integers = large === undefined ? cells[at + INTEGERS] : large + BigInt(cells[at + INTEGERS]);
    const sum = cells[at + NUMBERS] + Number(integers);
    const kind = cells[at + KIND];
    if (this.isMean) out.addNumber(era, time, FLOAT, sum / cells[at + COUNT]);
    else if (kind !== INT || (large === undefined && Math.abs(sum) < 2 ** 53)) out.addNumber(era, time, kind, sum);
    else out.addValue(era, time, INT, BigInt(integers) + BigInt(cells[at + NUMBERS]));
  }
}

export function sumOf(numbers: Float64Array, start: number, end: number, initial: number): number {
  let sum = initial;
  for (let i = start; i < end; i++) sum += numbers[i];
  return sum;
}

/** NaN if some step on the way may have been rounded. */
function exactSumOf(numbers: Float64Array, start: number, end: number): number {
  let sum = 0;
  let size = 0;
  for (let i = start; i < end; i++) {
    sum += numbers[i];
    size += Math.abs(numbers[i]);
  }
  return size < 2 ** 53 ? sum : Number.NaN;
}

/** A run is far too short for the sums of its halves to be rounded. */
function sumOfWords(halves: Int32Array, kind: number, start: number, end: number): bigint {
  let [low, high] = [0, 0];
  for (let i = 2 * start; i < 2 * end; i += 2) {
    low += halves[i] >>> 0;
    high += kind === INT ? halves[i + 1] : halves[i + 1] >>> 0;
  }
  return (BigInt(high) << 32n) + BigInt(low);
}
