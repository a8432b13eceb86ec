// From the tracks of a query's root to what its caller gets.
import { failure } from '../errors.js';
import { formatLabels, keyOf, withoutName } from '../labels.js';
import type { Labels } from '../storage.js';
import type { Expr, Range, Subquery } from '../syntax/ast.js';
import { type Evaluation, SERIES_WEIGHT } from './evaluation.js';
import { cleaned, countUpTo, totalsOf } from './samples.js';
import { pack, selectWindows } from './select.js';
import type { Grid, Track } from './track.js';
import { TrackSet } from './track-set.js';

export interface Sample {
  labels: Labels;
  time: number;
  value: number;
}

export interface ResultSeries {
  labels: Labels;
  times: Float64Array;
  values: Float64Array;
}

async function finalTracks(run: Evaluation, expr: Expr, grid: Grid): Promise<Map<string, Track>> {
  const set = new TrackSet(run);
  if (expr.type === 'scalar') {
    const values = await run.scalar(expr, grid);
    set.add({ labels: {}, dropsName: false, values, present: new Uint8Array(grid.count).fill(1) });
  } else {
    for await (const track of run.vector(expr, grid)) {
      set.add(track.dropsName ? { ...track, labels: withoutName(track.labels), dropsName: false } : track);
    }
  }
  return set.byKey;
}

export async function samplesOf(run: Evaluation, expr: Expr, grid: Grid): Promise<Sample[]> {
  const tracks = await finalTracks(run, expr, grid);
  return Array.from(tracks.values(), ({ labels, values }) => ({ labels, time: grid.startMs, value: values[0] }));
}

/** The steps of a range query, in the order of their labels. */
export async function seriesOfSteps(run: Evaluation, expr: Expr, grid: Grid): Promise<ResultSeries[]> {
  const series: ResultSeries[] = [];
  const times = run.column(grid);
  for (const track of inOrder(await finalTracks(run, expr, grid))) {
    const count = pack(track, grid, times);
    run.hold(count * times.BYTES_PER_ELEMENT);
    const values = count === grid.count ? track.values : track.values.slice(0, count);
    series.push({ labels: track.labels, times: times.slice(0, count), values });
    if (run.isDueAfter(grid.count)) await run.pause();
  }
  return series;
}

/** The samples of a range vector, in the order of their labels. */
export async function seriesOfWindow(run: Evaluation, expr: Range | Subquery, grid: Grid): Promise<ResultSeries[]> {
  const { ends, rangeMs, series } = selectWindows(run, expr, grid);
  const found = new Map<string, ResultSeries>();
  for await (const each of series) {
    const { times, values } = cleaned(each.before ? totalsOf(each) : each, false);
    const [from, to] = [countUpTo(times, ends.startMs - rangeMs), countUpTo(times, ends.startMs)];
    if (from === to && !(each.before && to > 0)) continue;
    const labels = each.dropsName ? withoutName(each.labels) : each.labels;
    const key = keyOf(labels);
    if (found.has(key)) throw failure(`two series have the labels ${formatLabels(labels)}. Aggregate them`);
    run.holdSamples(2 * (to - from) + SERIES_WEIGHT);
    // A total that has not moved is still there at the window's end.
    if (from === to) found.set(key, { labels, times: Float64Array.of(ends.startMs), values: values.slice(to - 1, to) });
    else found.set(key, { labels, times: times.slice(from, to), values: values.slice(from, to) });
  }
  return inOrder(found);
}

function inOrder<Item>(byKey: Map<string, Item>): Item[] {
  return [...byKey.keys()].sort().map((key) => byKey.get(key) as Item);
}
