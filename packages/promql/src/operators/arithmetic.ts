import type { Evaluation } from '../engine/evaluation.js';
import type { Grid, Tracks } from '../engine/track.js';
import { type Binary, isComparison, type Operator } from '../syntax/ast.js';

/** Writes `a op b` to `out`, which may be either of them. A comparison gives 0 or 1. */
export function compute(op: Operator, a: Float64Array, b: Float64Array, out: Float64Array): void {
  const { length } = out;
  if (op === '+') for (let i = 0; i < length; i++) out[i] = a[i] + b[i];
  else if (op === '-') for (let i = 0; i < length; i++) out[i] = a[i] - b[i];
  else if (op === '*') for (let i = 0; i < length; i++) out[i] = a[i] * b[i];
  else if (op === '/') for (let i = 0; i < length; i++) out[i] = a[i] / b[i];
  else if (op === '%') for (let i = 0; i < length; i++) out[i] = a[i] % b[i];
  else if (op === '^') for (let i = 0; i < length; i++) out[i] = power(a[i], b[i]);
  else if (op === 'atan2') for (let i = 0; i < length; i++) out[i] = Math.atan2(a[i], b[i]);
  else if (op === '==') for (let i = 0; i < length; i++) out[i] = Number(a[i] === b[i]);
  else if (op === '!=') for (let i = 0; i < length; i++) out[i] = Number(a[i] !== b[i]);
  else if (op === '<') for (let i = 0; i < length; i++) out[i] = Number(a[i] < b[i]);
  else if (op === '<=') for (let i = 0; i < length; i++) out[i] = Number(a[i] <= b[i]);
  else if (op === '>') for (let i = 0; i < length; i++) out[i] = Number(a[i] > b[i]);
  else for (let i = 0; i < length; i++) out[i] = Number(a[i] >= b[i]);
}

/** IEEE 754 has 1 for these, where JavaScript has NaN. */
function power(base: number, exponent: number): number {
  return base === 1 || (base === -1 && Math.abs(exponent) === Infinity) ? 1 : base ** exponent;
}

export function isFilter({ op, bool }: Binary): boolean {
  return isComparison(op) && !bool;
}

export function keepWhere(present: Uint8Array, verdicts: Float64Array): void {
  for (let i = 0; i < present.length; i++) present[i] &= verdicts[i];
}

export async function combineScalars(run: Evaluation, { op, left, right }: Binary, grid: Grid): Promise<Float64Array> {
  const values = await run.scalar(left, grid);
  compute(op, values, await run.scalar(right, grid), values);
  if (run.isDueAfter(grid.count)) await run.pause();
  return values;
}

export async function* combineWithScalar(run: Evaluation, node: Binary, grid: Grid): Tracks {
  const isScalarFirst = node.left.type === 'scalar';
  const scalar = await run.scalar(isScalarFirst ? node.left : node.right, grid);
  const verdicts = isFilter(node) ? run.column(grid) : undefined;
  for await (const track of run.vector(isScalarFirst ? node.right : node.left, grid)) {
    const { values } = track;
    compute(node.op, isScalarFirst ? scalar : values, isScalarFirst ? values : scalar, verdicts ?? values);
    if (verdicts) keepWhere(track.present, verdicts);
    else track.dropsName = true;
    yield track;
  }
}
