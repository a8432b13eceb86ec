// A chart as a recipe, which dashboards list and a link can hold.
import { type Range, ROUND_WIDTHS_MS, showDuration, spanOf, windowMs } from '../range.js';

/** In a query, it stands for a window that suits the range on the screen. */
export const WINDOW = '[$window]';
/** It divides by the seconds of that window. */
export const PER_SECOND = ' / $seconds';
const STEPS = 300;
const STEPS_PER_WINDOW = 4;
const LEAST_WINDOW_MS = 15_000;

export interface Chart {
  readonly title: string;
  readonly queries: readonly string[];
  /** What the legend calls the lines of each query, before their labels. */
  readonly names?: readonly string[];
  readonly unit?: string;
  /** A rate of sampled totals needs a window that holds several samples. */
  readonly leastWindowMs?: number;
}

/** Undefined for a text that is no chart. */
export function readChart(text: string): Chart | undefined {
  const areTexts = (list: unknown): boolean => Array.isArray(list) && list.every((one) => typeof one === 'string');
  try {
    const chart = JSON.parse(text);
    const { title, queries, names = [], unit = '', leastWindowMs = 0 } = chart;
    return [[title, unit], queries, names].every(areTexts) && Number.isFinite(leastWindowMs) ? chart : undefined;
  } catch {
    return undefined;
  }
}

export function stepOf(range: Range): number {
  return Math.max(windowMs(range, STEPS), spanOf(range) >= 10_000 ? 1000 : 1);
}

/** The chart's queries as plain PromQL. */
export function queriesOf({ queries, leastWindowMs = 0 }: Chart, range: Range): string[] {
  const leastMs = Math.max(STEPS_PER_WINDOW * stepOf(range), leastWindowMs, LEAST_WINDOW_MS);
  const widthMs = ROUND_WIDTHS_MS.find((width) => width >= leastMs) ?? Math.ceil(leastMs);
  const meanings = new Map([
    [WINDOW, `[${showDuration(widthMs)}]`],
    [PER_SECOND, ` / ${widthMs / 1000}`],
  ]);
  // Strings are matched too, so that a label's value stays as it is.
  return queries.map((query) =>
    query.replace(/"(?:\\.|[^"\\])*"|\[\$window\]| \/ \$seconds/g, (part) => meanings.get(part) ?? part),
  );
}
