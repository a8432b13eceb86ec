import { SlidingQuantile } from '../math/sliding-quantile.js';
import { SlidingSum, sumOf } from '../math/sums.js';
import type { RangeFunction, Reducer, Window } from './window.js';

export function summing(): Reducer {
  const sum = new SlidingSum();
  return ({ values, from, to }) => sum.of(values, from, to);
}

function averaging(): Reducer {
  const sum = new SlidingSum();
  return ({ values, from, to }) => {
    const mean = sum.of(values, from, to) / (to - from);
    // The sum may have overflowed where the mean does not.
    return Number.isFinite(mean) ? mean : (sumOf(values, from, to, 2 ** -64) / (to - from)) * 2 ** 64;
  };
}

/** Keeps a queue of the samples that no later one beats. NaN wins only if there is nothing else. */
function extreme(sign: 1 | -1): Reducer {
  const queue: number[] = [];
  let head = 0;
  let tail = 0;
  let seen = 0;
  return ({ values, from, to }) => {
    while (head < tail && queue[head] < from) head++;
    if (head === tail) head = tail = 0;
    for (let i = Math.max(seen, from); i < to; i++) {
      if (Number.isNaN(values[i])) continue;
      while (tail > head && sign * values[queue[tail - 1]] < sign * values[i]) tail--;
      queue[tail++] = i;
    }
    seen = to;
    return head < tail ? values[queue[head]] : NaN;
  };
}

/** In two passes, and measured from the first value, so that equal values give exactly 0. */
function variance({ values, from, to }: Window): number {
  const origin = values[from];
  let sum = 0;
  for (let i = from; i < to; i++) sum += values[i] - origin;
  const mean = sum / (to - from);
  let squares = 0;
  for (let i = from; i < to; i++) squares += (values[i] - origin - mean) ** 2;
  return squares / (to - from);
}

function ranking(): Reducer {
  const quantile = new SlidingQuantile();
  return ({ values, from, to, parameter }) => quantile.of(values, from, to, parameter);
}

const plain = (reduce: Reducer): RangeFunction => ({ needs: 1, start: () => reduce });

/** These see every sample, even several in one millisecond. */
export const OVER_TIME: Record<string, RangeFunction> = {
  sum_over_time: { needs: 1, start: summing },
  avg_over_time: { needs: 1, start: averaging },
  min_over_time: { needs: 1, start: () => extreme(-1) },
  max_over_time: { needs: 1, start: () => extreme(1) },
  quantile_over_time: { needs: 1, start: ranking },
  stdvar_over_time: plain(variance),
  stddev_over_time: plain((window) => Math.sqrt(variance(window))),
  count_over_time: plain(({ from, to }) => to - from),
  first_over_time: plain(({ values, from }) => values[from]),
  last_over_time: plain(({ values, to }) => values[to - 1]),
  present_over_time: plain(() => 1),
};
