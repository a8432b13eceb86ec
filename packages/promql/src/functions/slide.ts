// Moves a window over each series of a range vector as it arrives, and so reduces it to its steps.
import type { Evaluation } from '../engine/evaluation.js';
import { cleaned } from '../engine/samples.js';
import { type RangeSeries, selectWindows } from '../engine/select.js';
import { type Grid, type Track, type Tracks, timeAt } from '../engine/track.js';
import { quote } from '../errors.js';
import { labelOf, NAME } from '../labels.js';
import { quantileInSlices, VALUES_PER_SLICE } from '../math/quantile.js';
import { quantileLevels } from '../operators/quantiles.js';
import type { Call, Range, Subquery } from '../syntax/ast.js';
import { isRate, overIncrements } from './increments.js';
import { OVER_TIME } from './over-time.js';
import { TRENDS } from './trends.js';
import { type Reducer, Window } from './window.js';

interface Plan {
  readonly grid: Grid;
  readonly ends: Grid;
  readonly parameters?: Float64Array;
  readonly track: Track;
}

interface Pass {
  readonly window: Window;
  readonly reduce: Reducer;
  readonly needs: number;
  /** The series has no value before this time. */
  readonly sinceMs: number;
}

/** Samples in windows between two looks at the clock. */
const WORK_PER_STRETCH = 2 ** 16;

export async function* slide(run: Evaluation, { name, args }: Call, grid: Grid): Tracks {
  const isQuantile = name === 'quantile_over_time';
  const parameters = isQuantile
    ? await quantileLevels(run, args[0], grid)
    : args[1] && (await run.scalar(args[1], grid));
  const operand = args[isQuantile ? 1 : 0] as Range | Subquery;
  const { ends, rangeMs, series } = selectWindows(run, operand, grid, !isRate(name));
  const keepsName = name === 'last_over_time' || name === 'first_over_time';
  const track = run.track(grid);
  const plan = { grid, ends, parameters, track };
  let checkedName = '';
  for await (const each of series) {
    const pass = passOver(each, name, rangeMs);
    const longest = isQuantile ? VALUES_PER_SLICE : Infinity;
    for (let step = reduceSteps(plan, pass, 0, longest); step < grid.count; ) {
      if (run.isDue) await run.pause();
      const { values, from, to, parameter } = pass.window;
      if (to - from > longest) {
        track.values[step] = await quantileInSlices(values.slice(from, to), to - from, parameter, run);
        track.present[step++] = 1;
      }
      step = reduceSteps(plan, pass, step, longest);
    }
    if (!track.present.includes(1)) continue;
    if (isRate(name) && operand.kind === 'range' && !each.before && labelOf(each.labels, NAME) !== checkedName) {
      checkedName = labelOf(each.labels, NAME);
      checkCounterName(run, checkedName);
    }
    track.labels = each.labels;
    track.dropsName = !keepsName || each.dropsName === true;
    yield track;
  }
  run.release(track);
}

function passOver(series: RangeSeries, name: string, rangeMs: number): Pass {
  if (series.before) {
    const { series: samples, reduce } = overIncrements(name, series);
    const sinceMs = series.before.exists ? -Infinity : (samples.times[0] ?? Infinity);
    return { window: new Window(samples.times, samples.values, rangeMs), reduce, needs: 0, sinceMs };
  }
  const { needs, start } = OVER_TIME[name] ?? TRENDS[name];
  const { times, values } = cleaned(series, name in OVER_TIME);
  return { window: new Window(times, values, rangeMs), reduce: start(), needs, sinceMs: -Infinity };
}

/** Goes on until it has done a stretch of work, or is on a window of over `longest` samples. Gives the next step. */
function reduceSteps(plan: Plan, { window, reduce, needs, sinceMs }: Pass, first: number, longest: number): number {
  const { grid, ends, parameters } = plan;
  const { values, present } = plan.track;
  const { times, rangeMs } = window;
  let { from, to } = window;
  let step = first;
  for (let work = 0, stride = 1; step < values.length && work < WORK_PER_STRETCH; step++) {
    const endMs = timeAt(ends, step);
    const startMs = endMs - rangeMs;
    // Samples mostly come at a steady pace, so each edge first tries the stride that it took before.
    const before = to;
    if (to + stride <= times.length && times[to + stride - 1] <= endMs) to += stride;
    while (to < times.length && times[to] <= endMs) to++;
    if (from + stride <= to && times[from + stride - 1] <= startMs) from += stride;
    while (from < to && times[from] <= startMs) from++;
    stride = Math.max(1, to - before);
    window.from = from;
    window.to = to;
    window.endMs = endMs;
    window.timeMs = timeAt(grid, step);
    if (parameters) window.parameter = parameters[step];
    if (to - from > longest) break;
    const hasValue = to - from >= needs && endMs >= sinceMs;
    present[step] = hasValue ? 1 : 0;
    if (hasValue) values[step] = reduce(window);
    work += to - from + 1;
  }
  return step;
}

function checkCounterName(run: Evaluation, name: string): void {
  if (name === '' || /_(?:total|sum|count|bucket)$/.test(name)) return;
  const doubt = 'metric might not be a counter, name does not end in _total/_sum/_count/_bucket';
  run.inform(`PromQL info: ${doubt}: ${quote(name)}`);
}
