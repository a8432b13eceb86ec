import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Marquise } from '@marquise/client';
import { hostSampler, METRICS, type Metric } from './host.js';

const INTERVAL_MS = 1000;

/** Tells this machine's figures every second until `signal`, and yields after each round. */
export async function* collect(client: Marquise, diskPath: string, signal: AbortSignal): AsyncGenerator<void> {
  const sample = await hostSampler(diskPath);
  const handles = Object.entries(METRICS).map(([metric, { unit }]) => ({
    metric: metric as Metric,
    series: client.series({ metric, unit, host: hostname() }),
  }));
  for (;;) {
    // Times on the whole second compress to almost nothing. The margin gives the first rates some time to be measured over.
    const dueMs = Math.ceil((Date.now() + INTERVAL_MS / 5) / INTERVAL_MS) * INTERVAL_MS;
    await sleep(dueMs - Date.now(), undefined, { signal }).catch(() => {});
    if (signal.aborted) return;
    const figures = await sample();
    for (const { metric, series } of handles) series.tell(figures[metric], new Date(dueMs));
    yield;
  }
}
