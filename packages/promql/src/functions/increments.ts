// Range functions over a series of increments. Its total is known at every moment, so nothing has to be estimated.
import { cleaned, totalsOf } from '../engine/samples.js';
import type { Series } from '../storage.js';
import { OVER_TIME, summing } from './over-time.js';
import { TRENDS } from './trends.js';
import { type Reducer, Window } from './window.js';

export function isRate(name: string): boolean {
  return name === 'rate' || name === 'increase';
}

/** The samples to slide over, and a reducer for every window from the series' first, even an empty one. */
export function overIncrements(name: string, increments: Series): { series: Series; reduce: Reducer } {
  if (isRate(name)) {
    const sum = summing();
    const reduce: Reducer = name === 'rate' ? (window) => sum(window) / (window.rangeMs / 1000) : sum;
    return { series: cleaned(increments, true), reduce };
  }
  const totals = totalsOf(increments);
  if (name in OVER_TIME) return { series: totals, reduce: orStandingTotal(OVER_TIME[name].start) };
  const series = cleaned(totals, false);
  return { series, reduce: name === 'delta' ? change : fromWindowStart(series, TRENDS[name].start) };
}

function change({ values, from, to }: Window): number {
  return values[to - 1] - (from > 0 ? values[from - 1] : 0);
}

/** A quiet window sees the total once. */
function orStandingTotal(start: () => Reducer): Reducer {
  const [reduce, reduceQuiet] = [start(), start()];
  return (window) => {
    if (window.from < window.to) return reduce(window);
    return reduceQuiet(Object.assign(new Window(window.times, window.values, 0), window, { from: window.to - 1 }));
  };
}

/** A window also sees the total at its start, which is 0 for a new series, and a quiet one that at its end. */
function fromWindowStart(totals: Series, start: () => Reducer): Reducer {
  const room = totals.times.length + 2;
  const [times, values] = [new Float64Array(room), new Float64Array(room)];
  return ({ from, to, endMs, rangeMs, timeMs, parameter }) => {
    times[0] = endMs - rangeMs;
    times[1] = endMs;
    values[0] = values[1] = from > 0 ? totals.values[from - 1] : 0;
    for (let i = from; i < to; i++) {
      times[i - from + 1] = totals.times[i];
      values[i - from + 1] = totals.values[i];
    }
    const end = Math.max(2, to - from + 1);
    return start()(Object.assign(new Window(times, values, rangeMs), { to: end, endMs, timeMs, parameter }));
  };
}
