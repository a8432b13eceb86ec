import { type Evaluation, SERIES_WEIGHT } from '../engine/evaluation.js';
import { cleaned, countUpTo, totalsOf } from '../engine/samples.js';
import { selectWindows } from '../engine/select.js';
import { type Grid, type Track, type Tracks, timeAt } from '../engine/track.js';
import { formatNumber } from '../math/format.js';
import { quantileInSlices, quantileOf } from '../math/quantile.js';
import type { Series } from '../storage.js';
import type { Aggregation, Expr, Range, Subquery } from '../syntax/ast.js';
import { Groups } from './groups.js';

/** The φ of a quantile at each step, with a warning if it is out of range. */
export async function quantileLevels(run: Evaluation, expr: Expr, grid: Grid): Promise<Float64Array> {
  const levels = await run.scalar(expr, grid);
  const bad = levels.find((level) => !(level >= 0 && level <= 1));
  if (bad !== undefined) run.warn(`PromQL warning: quantile value should be between 0 and 1, got ${formatNumber(bad)}`);
  return levels;
}

/** `quantile`: over one value of each series. */
export async function* quantileAcross(run: Evaluation, node: Aggregation, grid: Grid): Tracks {
  const levels = await quantileLevels(run, node.parameter as Expr, grid);
  const groups = new Groups<Track[]>(node.grouping, () => []);
  for await (const track of run.vector(node.operand, grid)) groups.of(track).push(run.copy(track));
  const result = run.track(grid);
  for (const { labels, dropsName, state: tracks } of groups) {
    const pool = new Float64Array(tracks.length);
    for (let step = 0; step < grid.count; step++) {
      let count = 0;
      for (const { values, present } of tracks) if (present[step]) pool[count++] = values[step];
      result.present[step] = Number(count > 0);
      if (count > 0) result.values[step] = quantileOf(pool, count, levels[step]);
      if (run.isDueAfter(tracks.length)) await run.pause();
    }
    for (const track of tracks) run.release(track);
    yield Object.assign(result, { labels, dropsName });
  }
}

/** A series, and the indexes of its samples in the current window. */
interface Member extends Pick<Series, 'times' | 'values'> {
  from: number;
  to: number;
}

/** Our own aggregation: over every observation that any series of a group has in the window. */
export async function* pooledQuantile(run: Evaluation, node: Aggregation, grid: Grid): Tracks {
  const levels = await quantileLevels(run, node.parameter as Expr, grid);
  const { ends, rangeMs, series } = selectWindows(run, node.operand as Range | Subquery, grid);
  const groups = new Groups<Member[]>(node.grouping, () => []);
  const weightOf = (count: number): number => 2 * count + SERIES_WEIGHT;
  for await (const each of series) {
    const { times, values } = each.before ? totalsOf(each) : cleaned(each, true);
    run.holdSamples(weightOf(times.length));
    groups.of(each).push({ times: times.slice(), values: values.slice(), from: 0, to: 0 });
  }
  const result = run.track(grid);
  for (const { labels, state: members } of groups) {
    const size = members.reduce((sum, { times }) => sum + times.length, 0);
    run.holdSamples(size);
    const pool = new Float64Array(size);
    for (let step = 0; step < grid.count; step++) {
      let count = 0;
      for (const member of members) {
        const before = count;
        count = pour(member, timeAt(ends, step), rangeMs, pool, count);
        if (run.isDueAfter(count - before)) await run.pause();
      }
      result.present[step] = Number(count > 0);
      if (count > 0) result.values[step] = await quantileInSlices(pool, count, levels[step], run);
    }
    run.holdSamples(-members.reduce((sum, { times }) => sum + weightOf(times.length), size));
    yield Object.assign(result, { labels, dropsName: true });
  }
}

/** Adds a member's window to the `count` values in the pool, and gives their new count. */
function pour(member: Member, endMs: number, rangeMs: number, pool: Float64Array, count: number): number {
  const { times, values } = member;
  member.from = countUpTo(times, endMs - rangeMs, member.from);
  member.to = countUpTo(times, endMs, member.to);
  for (let i = member.from; i < member.to; i++) pool[count++] = values[i];
  return count;
}
