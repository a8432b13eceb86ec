// How a program tells its figures. Batching, the spool and retries are the client's work, so none of them is here.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Marquise, Tags } from '@marquise/client';
import { hostSampler, METRICS, type Metric } from './host.js';

/** The first rates need some time to be measured over, and a timer that fires early must not repeat a round. */
const MARGIN_MS = 200;

export interface Collection {
  readonly intervalMs: number;
  /** What every series gets, beside its `metric` and `unit`. */
  readonly tags: Tags;
  /** A path on the disk to watch. */
  readonly disk: string;
  /** How long to go on for. Without it, until the signal. */
  readonly durationMs?: number;
}

export function tagsOf(metric: Metric, shared: Tags): Tags {
  return { ...shared, metric, unit: METRICS[metric].unit };
}

/** Tells this machine's figures once an interval, and yields the time of each round. */
export async function* collect(client: Marquise, collection: Collection, signal: AbortSignal): AsyncGenerator<Date> {
  const { intervalMs, tags, disk, durationMs = Number.POSITIVE_INFINITY } = collection;
  const sample = await hostSampler(disk);
  // A handle works out its tags once, which is the fast way to tell a series many times.
  const handles = (Object.keys(METRICS) as Metric[]).map((metric) => ({
    metric,
    series: client.series(tagsOf(metric, tags)),
  }));
  // Times on multiples of the interval compress to almost nothing, and line up across hosts.
  const aligned = (timeMs: number): number => timeMs - (timeMs % intervalMs);
  const endMs = performance.now() + durationMs;

  for (;;) {
    const nowMs = Date.now();
    const dueMs = aligned(nowMs + Math.min(MARGIN_MS, intervalMs / 5)) + intervalMs;
    const leftMs = Math.max(0, endMs - performance.now());
    await sleep(Math.min(dueMs - nowMs, leftMs), undefined, { signal }).catch(() => {});
    if (signal.aborted || leftMs < dueMs - nowMs) return;

    // A machine that was suspended wakes in a later interval.
    const time = new Date(aligned(Math.max(dueMs, Date.now())));
    const figures = await sample();
    for (const { metric, series } of handles) {
      const value = figures[metric];
      if (value !== undefined) series.tell(value, time);
    }
    yield time;
  }
}
