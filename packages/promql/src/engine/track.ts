import type { Labels } from '../storage.js';

/** The times at which an expression is evaluated. */
export interface Grid {
  readonly startMs: number;
  readonly stepMs: number;
  readonly count: number;
}

export interface Identity {
  labels: Labels;
  /** The metric's name goes when the query ends. Until then it keeps series apart, and `label_replace` can read it. */
  dropsName: boolean;
}

/** One series of an instant vector, at every step of a grid. Native histograms would be a third column. */
export interface Track extends Identity {
  readonly values: Float64Array;
  /** 1 at the steps that have a value. */
  readonly present: Uint8Array;
}

/**
 * An instant vector, a series at a time. A track is on loan until the next is asked for: the taker may change it in
 * place and pass it on, or must copy it. So `sum(rate(x[5m]))` holds two tracks, however many series there are.
 */
export type Tracks = AsyncIterable<Track>;

export function timeAt({ startMs, stepMs }: Grid, step: number): number {
  return startMs + step * stepMs;
}

/** Adds the steps of `more` to `steps`, and tells whether any was in both. */
export function addSteps(steps: Uint8Array, more: Uint8Array): boolean {
  let shared = 0;
  for (let i = 0; i < steps.length; i++) {
    shared |= steps[i] & more[i];
    steps[i] |= more[i];
  }
  return shared !== 0;
}
