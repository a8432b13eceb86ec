// The aggregations that take in a series at a time, and keep a few numbers for each step.
import type { Track } from '../engine/track.js';
import { roundingError } from '../math/sums.js';

type Columns = readonly Float64Array[];

export interface Fold {
  /** How many columns it needs beside the values of its result. */
  readonly extras: number;
  /** The result's `present` tells which steps have had a value before. */
  add(track: Track, result: Track, extras: Columns): void;
  finish?(values: Float64Array, extras: Columns): void;
}

const sum: Fold = {
  extras: 1,
  add({ values, present }, { values: sums }, [errors]) {
    for (let i = 0; i < values.length; i++) {
      if (!present[i]) continue;
      errors[i] += roundingError(sums[i], values[i]);
      sums[i] += values[i];
    }
  },
  finish(sums, [errors]) {
    for (let i = 0; i < sums.length; i++) sums[i] += errors[i];
  },
};

const count: Fold = {
  extras: 0,
  add({ present }, { values: counts }) {
    for (let i = 0; i < counts.length; i++) counts[i] += present[i];
  },
};

/** Values so large that their sum might overflow are added apart, scaled down by an exact factor. */
const [HUGE, SCALE] = [2 ** 960, 2 ** 64];

const avg: Fold = {
  extras: 3,
  add({ values, present }, { values: sums }, [errors, counts, scaled]) {
    for (let i = 0; i < values.length; i++) {
      if (!present[i]) continue;
      counts[i]++;
      if (Math.abs(values[i]) > HUGE) scaled[i] += values[i] / SCALE;
      else {
        errors[i] += roundingError(sums[i], values[i]);
        sums[i] += values[i];
      }
    }
  },
  finish(sums, [errors, counts, scaled]) {
    for (let i = 0; i < sums.length; i++) sums[i] = (sums[i] + errors[i]) / counts[i] + (scaled[i] / counts[i]) * SCALE;
  },
};

/** NaN wins only if there is nothing else. */
function extreme(sign: 1 | -1): Fold {
  return {
    extras: 0,
    add({ values, present }, { values: best, present: seen }) {
      for (let i = 0; i < values.length; i++) {
        if (present[i] && (!seen[i] || sign * values[i] > sign * best[i] || Number.isNaN(best[i]))) best[i] = values[i];
      }
    },
  };
}

/** By Welford's method. */
function spread(ofVariance: (variance: number) => number): Fold {
  return {
    extras: 2,
    add({ values, present }, { values: squares }, [means, counts]) {
      for (let i = 0; i < values.length; i++) {
        if (!present[i]) continue;
        const distance = values[i] - means[i];
        means[i] += distance / ++counts[i];
        squares[i] += distance * (values[i] - means[i]);
      }
    },
    finish(squares, [, counts]) {
      for (let i = 0; i < squares.length; i++) squares[i] = ofVariance(squares[i] / counts[i]);
    },
  };
}

export const FOLDS: Record<string, Fold> = {
  sum,
  count,
  avg,
  min: extreme(-1),
  max: extreme(1),
  group: { extras: 0, add() {}, finish: (values) => values.fill(1) },
  stdvar: spread((variance) => variance),
  stddev: spread(Math.sqrt),
};
