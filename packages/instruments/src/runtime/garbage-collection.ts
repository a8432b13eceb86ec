import { constants, type PerformanceEntry, PerformanceObserver } from 'node:perf_hooks';
import type { Sampler } from '../sampling.js';

const NAME = 'nodejs_gc_duration_seconds';
const BOUNDS = [0.001, 0.01, 0.1, 1, 2, 5];
const KINDS: [code: number, kind: string][] = [
  [constants.NODE_PERFORMANCE_GC_MINOR, 'minor'],
  [constants.NODE_PERFORMANCE_GC_MAJOR, 'major'],
  [constants.NODE_PERFORMANCE_GC_INCREMENTAL, 'incremental'],
  [constants.NODE_PERFORMANCE_GC_WEAKCB, 'weakcb'],
];

export function garbageCollection(): Sampler {
  // Each starts at 0, so that a rate sees its first collection.
  const totals = new Map(KINDS.map(([code, kind]) => [code, { kind, count: 0, sum: 0, below: BOUNDS.map(() => 0) }]));
  const count = (entries: PerformanceEntry[]): void => {
    for (const { detail, duration } of entries as (PerformanceEntry & { detail: { kind: number } })[]) {
      const total = totals.get(detail.kind);
      if (!total) continue;
      const seconds = duration / 1000;
      total.count++;
      total.sum += seconds;
      for (const [at, bound] of BOUNDS.entries()) if (seconds <= bound) total.below[at]++;
    }
  };
  let observer: PerformanceObserver | undefined;
  return {
    async sample(put) {
      if (!observer) {
        observer = new PerformanceObserver((list) => count(list.getEntries()));
        observer.observe({ entryTypes: ['gc'] });
      }
      for (const { kind, count, sum, below } of totals.values()) {
        for (const [at, le] of BOUNDS.entries()) put(`${NAME}_bucket`, below[at], { kind, le });
        put(`${NAME}_bucket`, count, { kind, le: '+Inf' });
        put(`${NAME}_count`, count, { kind });
        put(`${NAME}_sum`, sum, { kind });
      }
    },
    close: () => observer?.disconnect(),
  };
}
