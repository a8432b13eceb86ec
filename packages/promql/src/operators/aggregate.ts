import type { Evaluation } from '../engine/evaluation.js';
import { addSteps, type Grid, type Track, type Tracks } from '../engine/track.js';
import { failure } from '../errors.js';
import { groupLabels, keyOf, withLabel } from '../labels.js';
import { formatNumber } from '../math/format.js';
import type { Aggregation, StringLiteral } from '../syntax/ast.js';
import { POOLED_QUANTILE } from '../syntax/signatures.js';
import { FOLDS } from './folds.js';
import { Groups } from './groups.js';
import { pooledQuantile, quantileAcross } from './quantiles.js';
import { selectRanked } from './ranking.js';

export function aggregate(run: Evaluation, node: Aggregation, grid: Grid): Tracks {
  if (node.name === 'topk' || node.name === 'bottomk') return selectRanked(run, node, grid);
  if (node.name === 'quantile') return quantileAcross(run, node, grid);
  if (node.name === POOLED_QUANTILE) return pooledQuantile(run, node, grid);
  return (node.name === 'count_values' ? countValues : folded)(run, node, grid);
}

async function* folded(run: Evaluation, { name, grouping, operand }: Aggregation, grid: Grid): Tracks {
  const fold = FOLDS[name];
  const groups = new Groups(grouping, () => ({
    result: run.track(grid),
    extras: Array.from({ length: fold.extras }, () => run.column(grid)),
  }));
  for await (const track of run.vector(operand, grid)) {
    if (!track.present.includes(1)) continue;
    const { result, extras } = groups.of(track);
    fold.add(track, result, extras);
    addSteps(result.present, track.present);
  }
  for (const { labels, dropsName, state } of groups) {
    fold.finish?.(state.result.values, state.extras);
    run.holdSamples(-fold.extras * grid.count);
    run.release(state.result);
    yield Object.assign(state.result, { labels, dropsName });
    if (run.isDueAfter(grid.count)) await run.pause();
  }
}

async function* countValues(run: Evaluation, { grouping, parameter, operand }: Aggregation, grid: Grid): Tracks {
  const label = (parameter as StringLiteral).value;
  if (label === '')
    throw failure('count_values got an invalid label name "". Name the label that is to hold the values');
  const counts = new Map<string, Track>();
  for await (const { labels: own, values, present } of run.vector(operand, grid)) {
    const shared = groupLabels(own, grouping);
    let [result, last]: [Track | undefined, number] = [undefined, 0];
    for (let i = 0; i < grid.count; i++) {
      if (!present[i]) continue;
      if (!result || !Object.is(values[i], last)) {
        last = values[i];
        const labelled = withLabel(shared, label, formatNumber(last));
        const labels = grouping.excludes ? groupLabels(labelled, grouping) : labelled;
        const key = keyOf(labels);
        result = counts.get(key) ?? run.track(grid, { labels, dropsName: false });
        counts.set(key, result);
        if (run.isDueAfter(0)) await run.pause();
      }
      result.values[i]++;
      result.present[i] = 1;
    }
  }
  yield* run.handOver(counts.values());
}
