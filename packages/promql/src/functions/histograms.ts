import type { Evaluation } from '../engine/evaluation.js';
import type { Grid, Track, Tracks } from '../engine/track.js';
import { quote } from '../errors.js';
import { keyOf, labelOf, NAME, without } from '../labels.js';
import { Buckets } from '../math/buckets.js';
import { beyondRange } from '../math/quantile.js';
import { quantileLevels } from '../operators/quantiles.js';
import type { Labels } from '../storage.js';
import type { Call } from '../syntax/ast.js';

interface Histogram {
  readonly labels: Labels;
  readonly members: { readonly bound: number; readonly track: Track }[];
}

const NOT_MONOTONIC =
  'PromQL info: input to histogram_quantile needed to be fixed for monotonicity ' +
  '(see https://prometheus.io/docs/prometheus/latest/querying/functions/#histogram_quantile)';

/** `histogram_quantile` and `histogram_fraction`, over series that differ in their label `le`. */
export async function* overBuckets(run: Evaluation, { name, args }: Call, grid: Grid): Tracks {
  const isQuantile = name === 'histogram_quantile';
  const first = await (isQuantile ? quantileLevels(run, args[0], grid) : run.scalar(args[0], grid));
  const second = isQuantile ? first : await run.scalar(args[1], grid);
  const buckets = new Buckets();
  const result = run.track(grid);
  for (const { labels, members } of await histogramsOf(run, run.vector(args[args.length - 1], grid))) {
    members.sort((a, b) => a.bound - b.bound);
    let wasBroken = false;
    for (let step = 0; step < grid.count; step++) {
      buckets.size = 0;
      for (const { bound, track } of members) if (track.present[step]) buckets.add(bound, track.values[step]);
      result.present[step] = Number(buckets.size > 0);
      if (buckets.size === 0) continue;
      if (isQuantile && buckets.makeMonotonic()) wasBroken = true;
      const a = first[step];
      result.values[step] = isQuantile ? (beyondRange(a) ?? buckets.quantile(a)) : buckets.fraction(a, second[step]);
      if (run.isDueAfter(members.length)) await run.pause();
    }
    if (wasBroken) run.inform(NOT_MONOTONIC + forMetric(labels));
    for (const { track } of members) run.release(track);
    yield Object.assign(result, { labels, dropsName: true });
  }
}

async function histogramsOf(run: Evaluation, tracks: Tracks): Promise<Iterable<Histogram>> {
  const histograms = new Map<string, Histogram>();
  for await (const track of tracks) {
    if (!track.present.includes(1)) continue;
    const le = labelOf(track.labels, 'le');
    const bound = /^[+-]?inf(?:inity)?$/i.test(le) ? (le[0] === '-' ? -Infinity : Infinity) : Number(le.trim() || NaN);
    if (Number.isNaN(bound)) {
      const problem = `bucket label "le" is missing or has a malformed value of ${quote(le)}`;
      run.warn(`PromQL warning: ${problem}${forMetric(track.labels)}`);
      continue;
    }
    const labels = without(track.labels, ['le']);
    const key = keyOf(labels);
    const histogram = histograms.get(key) ?? { labels, members: [] };
    histograms.set(key, histogram);
    histogram.members.push({ bound, track: run.copy(track) });
  }
  return histograms.values();
}

function forMetric(labels: Labels): string {
  const name = labelOf(labels, NAME);
  return name && ` for metric name ${quote(name)}`;
}
