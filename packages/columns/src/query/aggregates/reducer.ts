import { INT, type Run, UINT } from '../../scan/run.js';
import { withRoom } from '../../series/arrays.js';
import type { ColumnBuilder } from '../column-builder.js';

/** Whether a value is an integer that its double may only be near to. */
export function isInexact(value: number, kind: number): boolean {
  return (kind === INT || kind === UINT) && Math.abs(value) >= 2 ** 53;
}

/** One aggregate for all the windows of a group. It is fed stretches of runs, series after series. */
export abstract class Reducer {
  /** `width` numbers for each window, which start as 0. */
  protected cells = new Float64Array(64);
  #slotCount = 0;

  constructor(readonly width: number) {}

  /** How many values it holds beside its cells. */
  get heldValues(): number {
    return 0;
  }

  reserve(slotCount: number): void {
    this.cells = withRoom(this.cells, slotCount * this.width);
    this.#slotCount = slotCount;
  }

  clear(): void {
    for (let at = 0, end = this.#slotCount * this.width; at < end; at++) this.cells[at] = 0;
    this.#slotCount = 0;
  }

  /** The points that follow are of another series, whose floats may be increments. */
  beginSeries(_isIncrements: boolean): void {}

  abstract add(slot: number, run: Run, kind: number, start: number, end: number): void;

  /** Gives the result of a window that starts at this time. One that takes long does so in slices. */
  abstract emit(slot: number, era: number, time: number, out: ColumnBuilder): void | Promise<void>;
}
