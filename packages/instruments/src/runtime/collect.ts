import type { Instrument, Target } from '../instrument.js';
import { type Sampler, type SamplingOptions, startSampling } from '../sampling.js';
import { eventLoop } from './event-loop.js';
import { garbageCollection } from './garbage-collection.js';
import { handles } from './handles.js';
import { cpu, heap, identity, linux } from './process.js';

/** Samples the CPU, memory, heap, garbage collection, event loop and handles of this process, under prom-client's names. */
export function collectRuntimeMetrics(target: Target, options: SamplingOptions = {}): Instrument {
  return startSampling('collectRuntimeMetrics', target, options, () => {
    const parts: Record<string, Sampler> = {
      'the version': identity,
      'the CPU time': cpu,
      'the heap': heap,
      'the metrics in /proc': linux,
      'the handles': handles(),
      'garbage collection': garbageCollection(),
      'the event loop': eventLoop(),
    };
    return {
      // Another runtime, or Node's permission model, may withhold one part.
      async sample(put, warn) {
        await Promise.all(
          Object.entries(parts).map(([what, part]) => part.sample(put, warn).catch((error) => warn(what, error))),
        );
      },
      close() {
        for (const part of Object.values(parts)) part.close?.();
      },
    };
  });
}
