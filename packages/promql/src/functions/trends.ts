// The functions that tell how a series moves. They see the last sample of each millisecond.
import type { RangeFunction, Reducer, Window } from './window.js';

/**
 * The factor that stretches a change from the span of its samples to the window. A series that stops well short of an
 * edge is taken to end half an interval after its sample, and a counter to start no earlier than it was zero.
 */
function stretch({ times, from, to, endMs, rangeMs }: Window, shareSinceZero: number): number {
  const spanMs = times[to - 1] - times[from];
  const intervalMs = spanMs / (to - from - 1);
  const beforeMs = reach(times[from] - (endMs - rangeMs), intervalMs);
  const zeroMs = spanMs * shareSinceZero;
  return (spanMs + Math.min(zeroMs, beforeMs) + reach(endMs - times[to - 1], intervalMs)) / spanMs;
}

function reach(gapMs: number, intervalMs: number): number {
  if (gapMs < intervalMs) return gapMs;
  // In seconds, so that a gap of just 1.1 intervals is rounded to the side that it is in Prometheus.
  return gapMs / 1000 >= (intervalMs / 1000) * 1.1 ? intervalMs / 2 : gapMs;
}

/** Each sample is looked at once, and the few resets are remembered. */
function increasing(isPerSecond: boolean): Reducer {
  const resets: number[] = [];
  let oldest = 0;
  let seen = 0;
  return (window) => {
    const { values, from, to } = window;
    for (let i = Math.max(seen, from + 1); i < to; i++) if (values[i] < values[i - 1]) resets.push(i);
    seen = to;
    while (oldest < resets.length && resets[oldest] <= from) oldest++;
    let rise = values[to - 1] - values[from];
    for (let i = oldest; i < resets.length; i++) rise += values[resets[i] - 1];
    const factor = stretch(window, rise > 0 && values[from] >= 0 ? values[from] / rise : Infinity);
    return rise * (isPerSecond ? factor / (window.rangeMs / 1000) : factor);
  };
}

/** Counts the neighbours in a window that pass a test, as they come in and go out. */
function counting(test: (earlier: number, later: number) => boolean): Reducer {
  let count = 0;
  let first = 0;
  let last = 0;
  return ({ values, from, to }) => {
    if (from >= last) {
      count = 0;
      first = last = from;
    }
    for (; first < from; first++) if (test(values[first], values[first + 1])) count--;
    for (; last < to - 1; last++) if (test(values[last], values[last + 1])) count++;
    return count;
  };
}

function instantRate({ times, values, to }: Window): number {
  const rise = values[to - 1] < values[to - 2] ? values[to - 1] : values[to - 1] - values[to - 2];
  return rise / ((times[to - 1] - times[to - 2]) / 1000);
}

/** The line of least squares: its slope for each second, or its value at a time. */
function fit({ times, values, from, to }: Window, atMs?: number): number {
  let meanMs = 0;
  let mean = 0;
  for (let i = from; i < to; i++) {
    meanMs += times[i] - times[from];
    mean += values[i] - values[from];
  }
  meanMs /= to - from;
  mean /= to - from;
  let covariance = 0;
  let variance = 0;
  for (let i = from; i < to; i++) {
    const distanceMs = times[i] - times[from] - meanMs;
    covariance += distanceMs * (values[i] - values[from] - mean);
    variance += distanceMs * distanceMs;
  }
  const slope = covariance / variance;
  return atMs === undefined ? slope * 1000 : values[from] + mean + slope * (atMs - times[from] - meanMs);
}

const plain = (reduce: Reducer): RangeFunction => ({ needs: 2, start: () => reduce });

export const TRENDS: Record<string, RangeFunction> = {
  rate: { needs: 2, start: () => increasing(true) },
  increase: { needs: 2, start: () => increasing(false) },
  delta: plain((window) => (window.values[window.to - 1] - window.values[window.from]) * stretch(window, Infinity)),
  irate: plain(instantRate),
  idelta: plain(({ values, to }) => values[to - 1] - values[to - 2]),
  deriv: plain((window) => fit(window)),
  predict_linear: plain((window) => fit(window, window.timeMs + window.parameter * 1000)),
  changes: { needs: 1, start: () => counting((a, b) => a !== b && !Object.is(a, b)) },
  resets: { needs: 1, start: () => counting((a, b) => b < a) },
};
