import type { Evaluation } from '../engine/evaluation.js';
import { selectLatest } from '../engine/select.js';
import { addSteps, type Grid, type Tracks, timeAt } from '../engine/track.js';
import { NAME } from '../labels.js';
import { sorted } from '../operators/ranking.js';
import type { Labels } from '../storage.js';
import type { Call, Expr } from '../syntax/ast.js';
import { overBuckets } from './histograms.js';
import { POINTWISE, pointwise } from './pointwise.js';
import { relabel } from './relabel.js';
import { slide } from './slide.js';

const OTHERS: Record<string, (run: Evaluation, call: Call, grid: Grid) => Tracks> = {
  absent,
  absent_over_time: absent,
  histogram_fraction: overBuckets,
  histogram_quantile: overBuckets,
  label_join: relabel,
  label_replace: relabel,
  sort: sorted,
  sort_desc: sorted,
  timestamp,
  vector,
};

export function callVector(run: Evaluation, call: Call, grid: Grid): Tracks {
  return (OTHERS[call.name] ?? (call.name in POINTWISE ? pointwise : slide))(run, call, grid);
}

export async function callScalar(run: Evaluation, { name, args }: Call, grid: Grid): Promise<Float64Array> {
  const result = run.column(grid);
  if (name === 'pi') return result.fill(Math.PI);
  if (name === 'time') return fillWithTimes(result, grid);
  // `scalar` has a value where its vector has just one.
  result.fill(NaN);
  const seen = new Uint8Array(grid.count);
  for await (const { values, present } of run.vector(args[0], grid)) {
    for (let i = 0; i < grid.count; i++) if (present[i]) result[i] = seen[i] ? NaN : values[i];
    addSteps(seen, present);
  }
  return result;
}

function fillWithTimes(values: Float64Array, grid: Grid): Float64Array {
  for (let step = 0; step < grid.count; step++) values[step] = timeAt(grid, step) / 1000;
  return values;
}

async function* vector(run: Evaluation, { args }: Call, grid: Grid): Tracks {
  const values = await run.scalar(args[0], grid);
  yield { labels: {}, dropsName: false, values, present: new Uint8Array(grid.count).fill(1) };
}

/** Only a selector's samples have times of their own. Anything computed has the time of its step. */
async function* timestamp(run: Evaluation, { args: [operand] }: Call, grid: Grid): Tracks {
  if (operand.kind === 'selector') return yield* selectLatest(run, operand, grid, true);
  for await (const track of run.vector(operand, grid)) {
    fillWithTimes(track.values, grid);
    track.dropsName = true;
    yield track;
  }
}

async function* absent(run: Evaluation, call: Call, grid: Grid): Tracks {
  const [operand] = call.args;
  const result = run.track(grid, { labels: impliedLabels(operand), dropsName: false });
  const tracks = run.vector(call.name === 'absent' ? operand : { ...call, name: 'present_over_time' }, grid);
  for await (const { present } of tracks) addSteps(result.present, present);
  for (let i = 0; i < grid.count; i++) result.present[i] ^= 1;
  result.values.fill(1);
  yield* run.handOver([result]);
}

/** The labels that a selector fixes: those with one matcher, which is `=`. */
function impliedLabels(expr: Expr): Labels {
  const values = new Map<string, string>();
  for (const { name, op, value } of 'matchers' in expr ? expr.matchers : []) {
    values.set(name, op === '=' && !values.has(name) ? value : '');
  }
  return Object.fromEntries([...values].filter(([name, value]) => name !== NAME && value !== ''));
}
