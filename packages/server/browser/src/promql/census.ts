// What metrics an origin has, and what their points look like.
import type { Tags } from '@marquise/types';
import type { Api, Params } from '../api.js';
import { chooseRange, recentRange } from '../auto-range.js';
import type { Range } from '../range.js';
import type { View } from '../view.js';

/** An answer is used again for this many times as long as it took, so that a live view does not keep counting. */
const KEEP_FACTOR = 30;
const MAX_KEPT = 50;
/** Of a metric with more series, only the newest is looked at. */
const MAX_PROBED = 500;

export interface Counted {
  readonly name: string;
  readonly series: number;
}

export interface Metric extends Counted {
  readonly isIncrements: boolean;
  readonly newest: Tags;
  readonly type?: string;
  readonly help?: string;
  readonly unit?: string;
}

export interface Label extends Counted {
  readonly valueCount: number;
  readonly values: Counted[];
}

export interface Census {
  readonly series: number;
  readonly metricCount: number;
  readonly metrics: Metric[];
  readonly labels: Label[];
}

const kept = new Map<string, { census: Census; untilMs: number }>();

export async function loadCensus(api: Api, params: Params): Promise<Census> {
  const key = JSON.stringify([api.origin, params]);
  const startMs = performance.now();
  const known = kept.get(key);
  if (known && known.untilMs > startMs) return known.census;
  const census = await api.json<Census>('census', params);
  // An incomplete answer is asked for again, so that its warning stays on the screen.
  if (api.warnings.size > 0) return census;
  if (kept.size >= MAX_KEPT) kept.clear();
  kept.set(key, { census, untilMs: startMs + KEEP_FACTOR * (performance.now() - startMs) });
  return census;
}

/** Those of the named metrics that there are. */
export function loadNamed(api: Api, names: readonly string[]): Promise<Census> {
  return loadCensus(api, [['limit', '50'], ...[...new Set(names)].map((name): Params[number] => ['name', name])]);
}

/** The times of some points, for each of a metric's series. */
export async function probe(api: Api, { newest, series }: Metric, query: Record<string, string>): Promise<number[][]> {
  const isWhole = series <= MAX_PROBED && newest.metric !== undefined;
  const tags = Object.entries(newest).filter(([key]) => !isWhole || key === 'metric' || key === 'field');
  const { columns } = await api.json<{ columns: { times: string[] }[] }>('query', [
    ...tags.map(([key, value]): Params[number] => [`tag.${key}`, value]),
    ...Object.entries({ ...query, ...(!isWhole && { exact: 'true' }) }),
  ]);
  return columns.map(({ times }) => times.map((time) => Number(BigInt(time) / 1000n) / 1000));
}

/** The view's range. Where that is left to the page, the points of these metrics decide. */
export async function rangeFor(api: Api, view: View, metrics: readonly Metric[]): Promise<Range> {
  const edges = async (query: Record<string, string>): Promise<number[]> =>
    (await Promise.all(metrics.map((metric) => probe(api, metric, { ...query, limit: '1' })))).flat(2);
  return (await chooseRange(view, edges)) ?? recentRange(view);
}

/** A few of the metrics whose names occur in these queries. */
export async function metricsIn(api: Api, queries: readonly string[]): Promise<Metric[]> {
  const words = new Set(queries.flatMap((query) => query.match(/[a-z_:][\w:.]{0,200}/gi) ?? []));
  return words.size > 0 ? (await loadNamed(api, [...words].slice(0, 40))).metrics.slice(0, 4) : [];
}
