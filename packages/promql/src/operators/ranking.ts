// `topk`, `bottomk` and the sorts. NaN comes last in every order.
import type { Evaluation } from '../engine/evaluation.js';
import type { Grid, Track, Tracks } from '../engine/track.js';
import { failure } from '../errors.js';
import { selectNth } from '../math/quantile.js';
import type { Aggregation, Call, Expr } from '../syntax/ast.js';
import { Contest, type Direction } from './contest.js';
import { Groups } from './groups.js';

export async function* selectRanked(run: Evaluation, node: Aggregation, grid: Grid): Tracks {
  const direction = node.name === 'topk' ? -1 : 1;
  const sizes = await run.scalar(node.parameter as Expr, grid);
  if (sizes.some(Number.isNaN)) throw failure(`Parameter value is NaN. Give ${node.name} a number of series`);
  if (sizes.some((size) => size >= 2 ** 63)) throw failure(`the k of ${node.name} is too large. Give a smaller one`);
  const most = Math.trunc(sizes.reduce((a, b) => Math.max(a, b), 1));
  const groups = new Groups(node.grouping, () => new Contest(run, most, direction));
  for await (const track of run.vector(node.operand, grid)) groups.of(track).enter(track);
  for (const { state } of groups) {
    const tracks = state.finish();
    const keys = new Float64Array(tracks.length);
    for (let step = 0; step < grid.count; step++) {
      keepFirst(tracks, step, Math.max(0, Math.trunc(sizes[step])), direction, keys);
      if (run.isDueAfter(tracks.length)) await run.pause();
    }
    const kept: Track[] = [];
    for (const track of tracks) {
      if (track.present.includes(1)) kept.push(track);
      else run.release(track);
    }
    yield* run.handOver(grid.count === 1 ? inOrder(kept, direction) : kept);
  }
}

/** Finds the value in the last place, and drops what is beyond it. Among equals the earlier series stays. */
function keepFirst(tracks: Track[], step: number, size: number, direction: Direction, keys: Float64Array): void {
  let count = 0;
  for (const { values, present } of tracks) {
    if (present[step] && !Number.isNaN(values[step])) keys[count++] = direction * values[step];
  }
  const isFull = size <= count;
  const last = size === 0 ? -Infinity : isFull ? selectNth(keys, count, size - 1) : Infinity;
  let spare = size;
  for (let i = 0; i < Math.min(size, count); i++) if (!isFull || keys[i] < last) spare--;
  for (const { values, present } of tracks) {
    const key = direction * values[step];
    if (!present[step] || key < last || (!isFull && key === last)) continue;
    if (!((key === last || !isFull) && spare-- > 0)) present[step] = 0;
  }
}

export async function* sorted(run: Evaluation, { name, args }: Call, grid: Grid): Tracks {
  if (run.request.startMs !== run.request.endMs) {
    run.warn('PromQL warning: sort is ineffective for range queries since results are always ordered by labels');
  }
  if (grid.count > 1) return yield* run.vector(args[0], grid);
  const tracks: Track[] = [];
  for await (const track of run.vector(args[0], grid)) if (track.present[0]) tracks.push(run.copy(track));
  yield* run.handOver(inOrder(tracks, name === 'sort' ? 1 : -1));
}

function inOrder(tracks: Track[], direction: Direction): Track[] {
  return tracks.sort(
    (a, b) =>
      direction * (a.values[0] - b.values[0]) || Number(Number.isNaN(a.values[0])) - Number(Number.isNaN(b.values[0])),
  );
}
