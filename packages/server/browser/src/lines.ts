// From the points of a track to what uPlot draws.
import type { JsonValue } from './api.js';
import type { Track } from './load.js';
import type { Range } from './range.js';

/** A silence this many times the usual step breaks the line. */
const GAP_STEPS = 5;

export interface Line {
  readonly xs: number[];
  /** Null breaks the line. */
  readonly ys: (number | null)[];
  /** What the reader is told at each x, which a double may not hold. */
  readonly values: (JsonValue | undefined)[];
}

export function lineOf(track: Track, range: Range): Line {
  return track.role === 'counter' ? counts(track, range) : levels(track);
}

/** A window without increments counts none. */
function counts({ points, windowMs }: Track, { fromMs, toMs }: Range): Line {
  const sums = new Map(points.map(({ timeMs, value }) => [timeMs, Number(value)]));
  const startMs = fromMs - (fromMs % windowMs);
  const xs = Array.from({ length: Math.floor((toMs - startMs) / windowMs) + 1 }, (_, i) => startMs + i * windowMs);
  const values = xs.map((x) => sums.get(x) ?? 0);
  // One more corner gives the last window its width.
  return { xs: [...xs, startMs + xs.length * windowMs], ys: [...values, ...values.slice(-1)], values };
}

function levels({ points, latest, neighbours = [], windowMs }: Track): Line {
  const last = latest && latest.timeMs > (points.at(-1)?.timeMs ?? -1) ? [latest] : [];
  const all = [...points, ...last, ...neighbours].sort((a, b) => a.timeMs - b.timeMs);
  const steps = all.slice(1).map(({ timeMs }, i) => timeMs - all[i].timeMs);
  const usualMs = steps.sort((a, b) => a - b)[steps.length >> 1] ?? 0;
  // A state holds until it changes, however long that takes.
  const gapMs = latest?.kind === 'bool' ? Number.POSITIVE_INFINITY : Math.max(GAP_STEPS * usualMs, 3 * windowMs);
  const line: Line = { xs: [], ys: [], values: [] };
  const add = (x: number, value: JsonValue | undefined): void => {
    // Points a nanosecond apart can be the same double, and uPlot would keep only one of them.
    line.xs.push(Math.max(x, (line.xs.at(-1) ?? -1) * (1 + 2 * Number.EPSILON)));
    line.ys.push(Number.isFinite(Number(value)) ? Number(value) : null);
    line.values.push(value);
  };
  for (const [i, { timeMs, value }] of all.entries()) {
    if (i > 0 && timeMs - all[i - 1].timeMs > gapMs) add((all[i - 1].timeMs + timeMs) / 2, undefined);
    add(timeMs, value);
  }
  return line;
}

/** The index of the point nearest to a time, or of the window that holds it. */
export function indexAt({ xs, values }: Line, timeMs: number, role: Track['role']): number {
  const before = xs.findLastIndex((x, i) => x <= timeMs && values[i] !== undefined);
  if (role === 'counter') return before;
  const after = xs.findIndex((x, i) => x > timeMs && values[i] !== undefined);
  return before < 0 || (after >= 0 && xs[after] - timeMs < timeMs - xs[before]) ? after : before;
}
