import { describeValue, typeError } from '@marquise/types/internal';
import type { Instrument, Target } from './instrument.js';
import type { Labels, Put } from './samples.js';
import { type SamplingOptions, startSampling } from './sampling.js';

/** What is needed of prom-client's `Registry`, so that its types need not be installed. */
export interface PromRegistry {
  readonly contentType: string;
  getMetricsAsArray(): readonly { readonly name: string }[];
}

interface PromMetric {
  readonly name: string;
  get(): Promise<{ name: string; type: string; values: { value: number; labels?: Labels; metricName?: string }[] }>;
}

/** Records the metrics of a prom-client registry as a scrape would. */
export function pushRegistry(target: Target, registry: PromRegistry, options: SamplingOptions = {}): Instrument {
  if (typeof registry?.getMetricsAsArray !== 'function') {
    throw typeError(
      'BAD_ARGUMENTS',
      `pushRegistry takes a prom-client registry, such as its "register", not ${describeValue(registry)}.`,
    );
  }
  return startSampling('pushRegistry', target, options, () => ({
    // One by one, since the registry's own methods give nothing if a single `collect` throws.
    async sample(put, warn) {
      const metrics = registry.getMetricsAsArray() as PromMetric[];
      await Promise.all(metrics.map((each) => putMetric(put, registry, each).catch((error) => warn(each.name, error))));
    },
  }));
}

async function putMetric(put: Put, registry: PromRegistry, metric: PromMetric): Promise<void> {
  const { name, type, values } = await metric.get();
  const defaults = (registry as { _defaultLabels?: Labels })._defaultLabels;
  const needsTotal = type === 'counter' && registry.contentType.includes('openmetrics') && !name.endsWith('_total');
  for (const { value, labels, metricName } of values) {
    put(metricName ?? (needsTotal ? `${name}_total` : name), value, { ...defaults, ...labels });
  }
}
