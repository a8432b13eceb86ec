/** One window of one series. The same object moves on through the steps, and only ever forward. */
export class Window {
  /** The indexes of its samples, with `to` excluded. */
  from = 0;
  to = 0;
  endMs = 0;
  /** The step's own time, which `offset` and `@` do not move. */
  timeMs = 0;
  /** The function's scalar argument, if it has one. */
  parameter = 0;

  constructor(
    readonly times: Float64Array,
    readonly values: Float64Array,
    readonly rangeMs: number,
  ) {}
}

export type Reducer = (window: Window) => number;

export interface RangeFunction {
  /** With fewer samples than this, a window has no value. */
  readonly needs: number;
  /** A reducer for one series. It may keep what it learnt from the windows before. */
  start(): Reducer;
}
