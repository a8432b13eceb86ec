// Aggregates whose result is one of the points.
import { KINDS, payloadToValue, type Value } from '@marquise/types';
import { FLOAT, type Run, TEXT } from '../../scan/run.js';
import type { ColumnBuilder } from '../column-builder.js';
import { isInexact, Reducer } from './reducer.js';

/** The cells of a picked point. Its kind is stored plus 1, so that 0 means none yet. */
const [KIND, VALUE, ERA, TIME] = [0, 1, 2, 3];
const PICK_WIDTH = 4;

abstract class Picker extends Reducer {
  /** By the first cell of a pick: text, bytes, or an integer that the double is only near to. */
  readonly #exact = new Map<number, Value>();

  override clear(): void {
    super.clear();
    if (this.#exact.size > 0) this.#exact.clear();
  }

  protected pick(at: number, kind: number, value: number, exact: Value | undefined): void {
    this.cells[at + KIND] = kind + 1;
    this.cells[at + VALUE] = value;
    if (exact !== undefined) this.#exact.set(at, exact);
    else if (this.#exact.size > 0) this.#exact.delete(at);
  }

  protected setTime(at: number, era: number, time: number): void {
    this.cells[at + ERA] = era;
    this.cells[at + TIME] = time;
  }

  /** Negative if the pick is earlier than this time. */
  protected compareTime(at: number, era: number, time: number): number {
    return this.cells[at + ERA] - era || this.cells[at + TIME] - time;
  }

  protected valueAt(at: number): Value {
    return this.#exact.get(at) ?? this.cells[at + VALUE];
  }

  protected emitPick(at: number, era: number, time: number, out: ColumnBuilder): void {
    const exact = this.#exact.size > 0 ? this.#exact.get(at) : undefined;
    if (exact === undefined) out.addNumber(era, time, this.cells[at + KIND] - 1, this.cells[at + VALUE]);
    else out.addValue(era, time, this.cells[at + KIND] - 1, exact);
  }

  /** Picks the point at `index` if it is lower (-1) or higher (1) than the pick so far. NaN loses to anything. */
  protected challenge(at: number, sign: number, run: Run, kind: number, index: number): boolean {
    const value = run.numbers(kind)[index];
    const exact = isInexact(value, kind) ? run.integerAt(index, kind) : undefined;
    const [challenger, holder] = [exact ?? value, this.valueAt(at) as number | bigint];
    const wins =
      this.cells[at + KIND] === 0 || Number.isNaN(holder) || (sign > 0 ? challenger > holder : challenger < holder);
    if (wins) this.pick(at, kind, value, exact);
    return wins;
  }
}

export class Edge extends Picker {
  constructor(private readonly which: 'first' | 'last') {
    super(PICK_WIDTH);
  }

  add(slot: number, run: Run, kind: number, start: number, end: number): void {
    const at = PICK_WIDTH * slot;
    const index = this.which === 'first' ? start : end - 1;
    const time = run.timeAt(index);
    const isLater = this.compareTime(at, run.era, time) <= 0;
    if (this.cells[at + KIND] > 0 && isLater === (this.which === 'first')) return;
    this.setTime(at, run.era, time);
    if (kind >= TEXT) this.pick(at, kind, 0, payloadToValue(KINDS[kind], run.payloads().texts[index]));
    else {
      const known = this.which === 'last' ? run.summaryOf(kind, 0, end)?.last : undefined;
      const value = known ?? run.numbers(kind)[index];
      this.pick(at, kind, value, isInexact(value, kind) ? run.integerAt(index, kind) : undefined);
    }
  }

  emit(slot: number, era: number, time: number, out: ColumnBuilder): void {
    this.emitPick(PICK_WIDTH * slot, era, time, out);
  }
}

/** The minimum (-1) or the maximum (1). NaN counts only where there is nothing else. */
export class Bound extends Picker {
  constructor(private readonly sign: 1 | -1) {
    super(2);
  }

  add(slot: number, run: Run, kind: number, start: number, end: number): void {
    const { cells, sign } = this;
    const at = 2 * slot;
    const summary = run.summaryOf(kind, start, end);
    const holder = cells[at + KIND] === 0 ? Number.NaN : cells[at + VALUE];
    const isHolderPlain = Math.abs(holder) < 2 ** 53;
    if (summary && (isHolderPlain || Number.isNaN(holder))) {
      const value = sign > 0 ? summary.max : summary.min;
      if (!(sign * value <= sign * holder)) this.pick(at, kind, value, undefined);
      return;
    }
    // In a group most stretches change nothing, and this loop has no branch that is hard to predict.
    const numbers = run.numbers(kind);
    const bar = sign * holder;
    let first = start;
    if (isHolderPlain) while (first < end && sign * numbers[first] <= bar) first++;
    if (first < end) this.challenge(at, sign, run, kind, indexOfBound(run, kind, sign, first, end));
  }

  emit(slot: number, era: number, time: number, out: ColumnBuilder): void {
    this.emitPick(2 * slot, era, time, out);
  }
}

/** The earliest lowest point and the earliest highest, at their own times. */
export class Extremes extends Picker {
  constructor(private readonly descending: boolean) {
    super(2 * PICK_WIDTH);
  }

  add(slot: number, run: Run, kind: number, start: number, end: number): void {
    const summary = run.summaryOf(kind, start, end);
    for (let at = 2 * PICK_WIDTH * slot, sign = -1; sign <= 1; at += PICK_WIDTH, sign += 2) {
      const bound = sign > 0 ? summary?.max : summary?.min;
      if (bound !== undefined && this.cells[at + KIND] > 0 && sign * bound < sign * this.cells[at + VALUE]) continue;
      const index = indexOfBound(run, kind, sign, start, end);
      if (this.challenge(at, sign, run, kind, index)) this.setTime(at, run.era, run.timeAt(index));
    }
  }

  emit(slot: number, _era: number, _time: number, out: ColumnBuilder): void {
    const { cells } = this;
    const low = 2 * PICK_WIDTH * slot;
    const high = low + PICK_WIDTH;
    const order = this.compareTime(low, cells[high + ERA], cells[high + TIME]);
    const isOnePoint = order === 0 && Object.is(this.valueAt(low), this.valueAt(high));
    const picks = isOnePoint ? [low] : order <= 0 !== this.descending ? [low, high] : [high, low];
    for (const at of picks) this.emitPick(at, cells[at + ERA], cells[at + TIME], out);
  }
}

/** The index of the first lowest (-1) or highest (1) value that is not NaN, or else of the last. */
function indexOfBound(run: Run, kind: number, sign: number, start: number, end: number): number {
  const numbers = run.numbers(kind);
  let best = start;
  if (kind === FLOAT) while (best < end - 1 && Number.isNaN(numbers[best])) best++;
  let bound = sign * numbers[best];
  for (let i = best + 1; i < end; i++) {
    if (sign * numbers[i] > bound) {
      best = i;
      bound = sign * numbers[i];
    }
  }
  if (!isInexact(bound, kind)) return best;
  // Large integers that differ can be the same double.
  for (let i = best + 1; i < end; i++) {
    const difference = numbers[i] === numbers[best] ? run.integerAt(i, kind) - run.integerAt(best, kind) : 0n;
    if (sign * Number(difference) > 0) best = i;
  }
  return best;
}
