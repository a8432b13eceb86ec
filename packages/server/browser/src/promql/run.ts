// Asks PromQL of the server.
import type { Tags } from '@marquise/types';
import { type Api, Refusal } from '../api.js';
import type { Line } from '../lines.js';
import type { Range } from '../range.js';
import { stepOf } from './chart.js';

const MAX_LINES = 100;
const MAX_ROWS = 1000;
const LOOKBACK_MS = 5 * 60_000;

type Sample = [seconds: number, value: string];

export interface Result {
  readonly metric: Tags;
  readonly value?: Sample;
  readonly values?: Sample[];
}

export interface Answer {
  readonly results: Result[];
  /** Warnings and infos. */
  readonly notes: string[];
  /** What is wrong with this query. It leaves the others alone. */
  readonly error?: string;
}

export function runInstant(api: Api, query: string, timeMs: number): Promise<Answer> {
  return run(api, 'query', { query, time: String(timeMs / 1000) }, MAX_ROWS);
}

/** Steps are round times, so that a live chart does not shimmer. */
export function runRange(api: Api, query: string, range: Range): Promise<Answer> {
  const stepMs = stepOf(range);
  const first = Math.floor(range.fromMs / stepMs);
  // A window that reaches into the future would show as a dip.
  const last = Math.max(first, Math.min(Math.ceil(range.toMs / stepMs), Math.floor(Date.now() / stepMs)));
  const [start, end, step, lookback] = [first * stepMs, last * stepMs, stepMs, Math.max(stepMs, LOOKBACK_MS)].map(
    (ms) => String(ms / 1000),
  );
  return run(api, 'query_range', { query, start, end, step, lookback_delta: lookback }, MAX_LINES);
}

async function run(api: Api, path: string, params: Record<string, string>, limit: number): Promise<Answer> {
  type Body = { data: { resultType: string; result: Result[] | Sample }; warnings?: string[]; infos?: string[] };
  try {
    const { data, warnings = [], infos = [] } = await api.prometheus<Body>(path, { ...params, limit: String(limit) });
    const isSingle = data.resultType === 'scalar' || data.resultType === 'string';
    const results = isSingle ? [{ metric: {}, value: data.result as Sample }] : (data.result as Result[]);
    return { results, notes: [...warnings, ...infos] };
  } catch (error) {
    if (error instanceof Refusal && [400, 422].includes(error.status))
      return { results: [], notes: [], error: error.message };
    throw error;
  }
}

/** A step without a sample breaks the line. */
export function lineOfResult({ values = [] }: Result, stepMs: number): Line {
  const line: Line = { xs: [], ys: [], values: [] };
  const add = (x: number, value: number | undefined): void => {
    line.xs.push(x);
    line.ys.push(Number.isFinite(value) ? (value as number) : null);
    line.values.push(value);
  };
  for (const [seconds, text] of values) {
    const x = Math.round(seconds * 1000);
    const nextX = (line.xs.at(-1) ?? x) + stepMs;
    if (x > nextX) add(nextX, undefined);
    add(x, Number(text.replace('Inf', 'Infinity')));
  }
  return line;
}
