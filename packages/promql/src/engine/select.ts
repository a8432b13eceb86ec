// Where samples enter a query: selectors and subqueries.
import { PromqlError } from '../errors.js';
import type { Series } from '../storage.js';
import type { Range, Selector, Subquery } from '../syntax/ast.js';
import type { Evaluation } from './evaluation.js';
import { countUpTo, isStale, totalsOf } from './samples.js';
import { type Grid, type Track, type Tracks, timeAt } from './track.js';

/** A series of a range vector, on loan as a track is. */
export type RangeSeries = Series & { readonly dropsName?: boolean };

const DEFAULT_SUBQUERY_STEP_MS = 60_000;

/** The times that a node looks back from, after `offset` and `@`. With `@` they are all the same. */
function shifted(run: Evaluation, node: Selector | Range | Subquery, grid: Grid): Grid {
  const offsetMs = run.durationMs(node.offset ?? 0, 'offset', node);
  const atMs = typeof node.at === 'string' ? run.request[`${node.at}Ms`] : node.at;
  return {
    startMs: (atMs ?? grid.startMs) - offsetMs,
    stepMs: atMs === undefined ? grid.stepMs : 0,
    count: grid.count,
  };
}

async function* stored(run: Evaluation, node: Selector | Range, ends: Grid, backMs: number, needsTotals: boolean) {
  const [startMs, endMs] = [ends.startMs - backMs + 1, timeAt(ends, ends.count - 1)];
  const hints = { startMs, endMs, needsTotals, signal: run.options.signal, warn: run.warn };
  for await (const batch of run.request.storage.select(node.matchers, hints)) {
    for (const series of batch) {
      if (series.times.length > 0 || series.before?.exists) yield series;
      if (run.isDueAfter(series.times.length + ends.count)) await run.pause();
    }
    if (run.isDue) await run.pause();
  }
}

/** The latest sample at each step: its value, or its time in seconds. */
export async function* selectLatest(run: Evaluation, node: Selector, grid: Grid, wantsTimes = false): Tracks {
  const { lookbackMs } = run.request;
  const ends = shifted(run, node, grid);
  const track = run.track(grid);
  for await (const series of stored(run, node, ends, lookbackMs, true)) {
    if (!fillLatest(track, series.before ? totalsOf(series) : series, ends, lookbackMs, wantsTimes)) continue;
    track.labels = series.labels;
    track.dropsName = wantsTimes;
    yield track;
  }
  run.release(track);
}

function fillLatest(track: Track, series: Series, ends: Grid, lookbackMs: number, wantsTimes: boolean): boolean {
  const { times, values, before } = series;
  const { values: latest, present } = track;
  const { startMs, stepMs, count } = ends;
  let found = false;
  for (let step = 0, seen = 0, stride = 0; step < count; step++) {
    const endMs = startMs + step * stepMs;
    // Samples mostly come at a steady pace, so a step first tries the stride of the one before.
    const next = seen + stride;
    if (!(next > 0 && next < times.length && times[next - 1] <= endMs && times[next] > endMs)) {
      stride = countUpTo(times, endMs, seen) - seen;
    }
    seen += stride;
    present[step] = 0;
    if (seen === 0) continue;
    // A total of increments holds at every moment, so it is never old.
    const timeMs = before ? endMs : times[seen - 1];
    if (timeMs <= endMs - lookbackMs || isStale(values, seen - 1)) continue;
    latest[step] = wantsTimes ? timeMs / 1000 : values[seen - 1];
    present[step] = 1;
    found = true;
  }
  return found;
}

export interface Windows {
  /** A window includes its end, and not its start. */
  readonly ends: Grid;
  readonly rangeMs: number;
  /** Each has the samples of all the windows. */
  readonly series: AsyncIterable<RangeSeries>;
}

export function selectWindows(run: Evaluation, node: Range | Subquery, grid: Grid, needsTotals = true): Windows {
  const ends = shifted(run, node, grid);
  const rangeMs = run.durationMs(node.range, 'range', node);
  if (node.kind === 'range') return { ends, rangeMs, series: stored(run, node, ends, rangeMs, needsTotals) };
  return { ends, rangeMs, series: computed(run, node, subqueryGrid(run, node, ends, rangeMs)) };
}

/** A subquery's steps are multiples of its step since 1970, whenever the query starts. */
function subqueryGrid(run: Evaluation, node: Subquery, ends: Grid, rangeMs: number): Grid {
  const stepMs = node.step === undefined ? DEFAULT_SUBQUERY_STEP_MS : run.durationMs(node.step, 'step', node);
  const first = Math.floor((ends.startMs - rangeMs) / stepMs) + 1;
  const count = Math.floor(timeAt(ends, ends.count - 1) / stepMs) - first + 1;
  const { maxSubquerySteps } = run.request.limits;
  if (count > maxSubquerySteps) {
    const message = `A subquery has ${count} steps, and the limit is ${maxSubquerySteps}. Give it a longer step.`;
    throw new PromqlError('QUERY_TOO_LARGE', message, node.position);
  }
  return { startMs: first * stepMs, stepMs, count };
}

async function* computed(run: Evaluation, node: Subquery, grid: Grid): AsyncIterable<RangeSeries> {
  if (grid.count === 0) return;
  const times = run.column(grid);
  for await (const track of run.vector(node.operand, grid)) {
    const count = pack(track, grid, times);
    const { labels, dropsName, values } = track;
    if (count > 0) yield { labels, dropsName, times: times.subarray(0, count), values: values.subarray(0, count) };
  }
}

/** Moves a track's values to its front, writes their times, and tells how many there are. */
export function pack({ values, present }: Track, grid: Grid, times: Float64Array): number {
  let count = 0;
  for (let step = 0; step < grid.count; step++) {
    if (!present[step]) continue;
    times[count] = timeAt(grid, step);
    values[count++] = values[step];
  }
  return count;
}
