import { type IntervalHistogram, monitorEventLoopDelay, performance } from 'node:perf_hooks';
import { setImmediate } from 'node:timers/promises';
import type { Sampler } from '../sampling.js';

/** As in prom-client, the delays include this, so an idle loop reads about 10 ms. */
const RESOLUTION_MS = 10;

export function eventLoop(): Sampler {
  let delays: IntervalHistogram | undefined;
  return {
    async sample(put) {
      if (!delays) {
        delays = monitorEventLoopDelay({ resolution: RESOLUTION_MS });
        delays.enable();
      } else if (delays.count > 0) {
        for (const figure of ['min', 'max', 'mean', 'stddev'] as const) {
          put(`nodejs_eventloop_lag_${figure}_seconds`, delays[figure] / 1e9);
        }
        for (const rank of [50, 90, 99]) put(`nodejs_eventloop_lag_p${rank}_seconds`, delays.percentile(rank) / 1e9);
        delays.reset();
      }
      const startMs = performance.now();
      await setImmediate();
      put('nodejs_eventloop_lag_seconds', (performance.now() - startMs) / 1000);
    },
    close: () => delays?.disable(),
  };
}
