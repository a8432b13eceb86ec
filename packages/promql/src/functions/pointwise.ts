// The functions that take one value at a time.
import type { Evaluation } from '../engine/evaluation.js';
import type { Grid, Tracks } from '../engine/track.js';
import type { Call, Expr } from '../syntax/ast.js';

const DAY_MS = 86_400_000;
const date = new Date(0);

/** A part of the date, in UTC, of some seconds since 1970. */
function calendar(part: () => number): (seconds: number) => number {
  return (seconds) => {
    date.setTime(Math.trunc(seconds) * 1000);
    return part();
  };
}

/** After the value come the function's scalar arguments. */
export const POINTWISE: Record<string, (value: number, a: number, b: number) => number> = {
  abs: Math.abs,
  ceil: Math.ceil,
  floor: Math.floor,
  exp: Math.exp,
  sqrt: Math.sqrt,
  ln: Math.log,
  log2: Math.log2,
  log10: Math.log10,
  sgn: Math.sign,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  asinh: Math.asinh,
  acosh: Math.acosh,
  atanh: Math.atanh,
  deg: (value) => (value * 180) / Math.PI,
  rad: (value) => (value * Math.PI) / 180,
  // Dividing by the inverse gives 0.3 where multiplying by 0.1 would give 0.30000000000000004.
  round: (value, nearest) => Math.floor(value * (1 / nearest) + 0.5) / (1 / nearest),
  clamp: (value, least, most) => Math.max(least, Math.min(most, value)),
  clamp_min: (value, least) => Math.max(least, value),
  clamp_max: (value, most) => Math.min(most, value),
  minute: calendar(() => date.getUTCMinutes()),
  hour: calendar(() => date.getUTCHours()),
  day_of_week: calendar(() => date.getUTCDay()),
  day_of_month: calendar(() => date.getUTCDate()),
  day_of_year: calendar(() => (date.getTime() - date.setUTCMonth(0, 0)) / DAY_MS),
  days_in_month: calendar(() => {
    date.setUTCMonth(date.getUTCMonth() + 1, 0);
    return date.getUTCDate();
  }),
  month: calendar(() => date.getUTCMonth() + 1),
  year: calendar(() => date.getUTCFullYear()),
};

const TIME: Expr = { kind: 'call', type: 'scalar', position: 0, name: 'time', args: [] };
const NOW: Expr = { kind: 'call', type: 'vector', position: 0, name: 'vector', args: [TIME] };
const ONE: Expr = { kind: 'number', type: 'scalar', position: 0, value: 1 };

export async function* pointwise(run: Evaluation, { name, args }: Call, grid: Grid): Tracks {
  const [operand = NOW, first = ONE, second] = args;
  const apply = POINTWISE[name];
  const a = await run.scalar(first, grid);
  const b = second ? await run.scalar(second, grid) : a;
  for await (const track of run.vector(operand, grid)) {
    const { values, present } = track;
    for (let i = 0; i < values.length; i++) if (present[i]) values[i] = apply(values[i], a[i], b[i]);
    if (name === 'clamp') for (let i = 0; i < values.length; i++) if (a[i] > b[i]) present[i] = 0;
    track.dropsName = true;
    yield track;
  }
}
