// The parameters of Prometheus's API. An empty one counts as missing, and an unknown one is ignored.
import { type LabelMatcher, parseDuration, parseSelector } from '@marquise/promql';
import { QueryError } from '@marquise/types';
import { describeValue } from '@marquise/types/internal';
import { decodeSegment } from './call.js';

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const RFC_3339 = /^(\d{4}-\d\d-(\d\d))T\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;
/** What Prometheus's Go client sends for the open ends of a range. */
const ENDLESS = new Map([
  ['-292273086-05-16T16:47:06Z', Number.NEGATIVE_INFINITY],
  ['292277025-08-18T07:12:54.999999999Z', Number.POSITIVE_INFINITY],
]);
/** The last millisecond in which a point can lie. */
export const LAST_MS = 18_446_744_073_709;
const MAX_DATE_MS = 8.64e15;

export function required<T>(name: string, value: T | undefined): T {
  if (value === undefined) throw new QueryError(name, 'it is missing.');
  return value;
}

/** A time at which to evaluate, in ms. */
export function timeOf(params: URLSearchParams, name: string): number | undefined {
  const timeMs = anyTimeOf(params, name);
  if (timeMs === undefined || Math.abs(timeMs) <= MAX_DATE_MS) return timeMs;
  throw new QueryError(name, `${describeValue(params.get(name))} is too far from now. Give Unix time in seconds.`);
}

/** The range of a listing. Its ends may lie anywhere, and are moved to where points can be. */
export function listedRangeOf(params: URLSearchParams): { startMs?: number; endMs?: number } {
  const [startMs, endMs] = ['start', 'end'].map((name) => {
    const timeMs = anyTimeOf(params, name);
    return timeMs === undefined ? undefined : Math.min(Math.max(timeMs, 0), LAST_MS);
  });
  return { startMs, endMs };
}

function anyTimeOf(params: URLSearchParams, name: string): number | undefined {
  const text = params.get(name);
  if (!text) return undefined;
  if (DECIMAL.test(text)) return Math.round(Number(text) * 1000);
  const [, date, day] = RFC_3339.exec(text) ?? [];
  // Date takes 30 February for a day in March.
  const timeMs = date && new Date(date).getUTCDate() === Number(day) ? Date.parse(text) : ENDLESS.get(text);
  if (timeMs !== undefined && !Number.isNaN(timeMs)) return timeMs;
  throw new QueryError(name, `give Unix seconds or a time such as 2026-09-21T14:13:20Z, not ${describeValue(text)}.`);
}

/** In ms, from seconds or from text such as `1m30s`. */
export function durationOf(params: URLSearchParams, name: string): number | undefined {
  const text = params.get(name);
  if (!text) return undefined;
  const durationMs = DECIMAL.test(text) ? Math.round(Number(text) * 1000) : tryDuration(text);
  if (durationMs >= 1 && durationMs <= MAX_DATE_MS) return durationMs;
  throw new QueryError(name, `give seconds or a duration such as 1m, of 1ms or more, not ${describeValue(text)}.`);
}

function tryDuration(text: string): number {
  try {
    return parseDuration(text);
  } catch {
    return Number.NaN;
  }
}

/** Infinite if there is none, which 0 also means. */
export function limitOf(params: URLSearchParams): number {
  const text = params.get('limit') || '0';
  if (/^\d+$/.test(text)) return Number(text) || Number.POSITIVE_INFINITY;
  throw new QueryError('limit', `give a whole number, or 0 for no limit, not ${describeValue(text)}.`);
}

export function cutToLimit<T>(items: T[], limit: number, warnings: string[]): T[] {
  if (items.length <= limit) return items;
  // Grafana looks for these words.
  warnings.push('results truncated due to limit');
  return items.slice(0, limit);
}

export function selectorsOf(params: URLSearchParams): LabelMatcher[][] {
  return params.getAll('match[]').map((text) => parseSelector(text));
}

/** In a path, `c.d_e` may be written `U__c_2e_d__e`. A name that only looks so stands for itself. */
export function labelNameOf(segment: string): string {
  const name = decodeSegment(segment);
  if (!/^U__([^_]|__|_[\da-fA-F]{1,6}_)+$/.test(name)) return name;
  try {
    return name.slice(3).replace(/_([\da-f]*)_/gi, (_, hex) => (hex ? String.fromCodePoint(Number(`0x${hex}`)) : '_'));
  } catch {
    return name;
  }
}
