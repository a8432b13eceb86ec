// What sort of thing a metric is, from its name and the rhythm of its points.
import type { Api } from '../api.js';
import { type Metric, probe } from './census.js';

const PROBED_POINTS = 24;
const LEAST_GAPS = 8;
/** Nobody samples a level more often than this. */
const DENSE_MS = 100;
/** Uneven points that are further apart are more likely a level that is told when it changes. */
const BUSY_MS = 5000;

export interface Nature {
  readonly sort: 'level' | 'counter' | 'observations' | 'buckets';
  /** The usual time between the samples of a total. */
  readonly gapMs?: number;
}

const known = new Map<string, Nature>();

/** It is remembered once there are enough points to tell, so that a live chart keeps its form. */
export async function natureOf(api: Api, metric: Metric): Promise<Nature> {
  if (metric.isIncrements) return { sort: 'counter' };
  const key = JSON.stringify([api.origin, metric.name]);
  const remembered = known.get(key);
  if (remembered) return remembered;
  const all = await probe(api, metric, { order: 'desc', limit: String(PROBED_POINTS) });
  const times = all.reduce((most, one) => (one.length > most.length ? one : most), []);
  const gaps = times.slice(1).map((time, i) => Math.abs(times[i] - time));
  const nature = judge(
    metric,
    gaps.sort((a, b) => a - b),
  );
  if (gaps.length >= LEAST_GAPS) known.set(key, nature);
  return nature;
}

function judge({ name, type, newest }: Metric, gaps: number[]): Nature {
  const [low, gapMs, high] = [0.25, 0.5, 0.75].map((share) => Math.round(gaps[Math.floor(share * gaps.length)] ?? 0));
  // Whole seconds, so that jitter does not make a new chart.
  const sampled = { gapMs: 1000 * Math.round(gapMs / 1000) };
  if (name.endsWith('_bucket') && newest.le !== undefined) return { sort: 'buckets', ...sampled };
  // prom-client names three of its gauges as if they were counters.
  if (type === 'gauge' || name.startsWith('nodejs_active_')) return { sort: 'level' };
  if (type === 'counter' || name.endsWith('_total')) return { sort: 'counter', ...sampled };
  if (/_(seconds|bytes)_(sum|count)$/.test(name)) return { sort: 'counter', ...sampled };
  const isTiming = /duration|latency/i.test(name);
  if (gaps.length < LEAST_GAPS) return { sort: isTiming ? 'observations' : 'level' };
  const isUneven = high - low > gapMs / 2;
  return { sort: gapMs < DENSE_MS || (isUneven && (isTiming || gapMs < BUSY_MS)) ? 'observations' : 'level' };
}

export function unitOf({ name, unit, newest }: Metric): string {
  return newest.unit || unit || (/_(seconds|bytes|percent|ratio)(_total|_sum|_bucket)?$/.exec(name)?.[1] ?? '');
}
