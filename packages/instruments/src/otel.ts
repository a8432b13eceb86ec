import type { Scope } from '@marquise/client';
import { labelOfAttribute, metricNameOfOtlp, optionCheck, showBound } from '@marquise/types/internal';
import type { Histogram, MetricData, PushMetricExporter, ResourceMetrics } from '@opentelemetry/sdk-metrics';
import { type InstanceOptions, instanceName } from './instance.js';
import { scopeOf, type Target, warnerFor } from './instrument.js';
import { type Labels, type Put, putter } from './samples.js';

const OWNER = 'MarquiseMetricExporter';
const IDENTITY = ['service.namespace', 'service.name', 'service.instance.id'];
/** The SDK's `ExportResultCode`, which would otherwise be all that is loaded of it. */
const [SUCCESS, FAILED] = [0, 1];

const checkOptions = optionCheck<InstanceOptions>()(OWNER, ['instance']);

/** Takes cumulative metrics from OpenTelemetry's SDK, and names them as a Marquise server does those of OTLP. */
export class MarquiseMetricExporter implements PushMetricExporter {
  readonly #scope: Scope;
  readonly #instance: string | undefined;
  readonly #warn = warnerFor(OWNER);

  constructor(target: Target, options: InstanceOptions = {}) {
    checkOptions(options);
    this.#scope = scopeOf(OWNER, target);
    this.#instance = options.instance;
  }

  export({ resource, scopeMetrics }: ResourceMetrics, done: Parameters<PushMetricExporter['export']>[1]): void {
    let error: Error | undefined;
    const fail = (what: string, cause: unknown): void => {
      error ??= cause as Error;
      this.#warn(what, cause);
    };
    try {
      const put = putter(this.#scopeFor(resource.attributes), new Date(), fail);
      const others = Object.entries(resource.attributes).filter(([key]) => !IDENTITY.includes(key));
      if (others.length > 0) put('target_info', 1, labelsOf(Object.fromEntries(others)));
      for (const metric of scopeMetrics.flatMap(({ metrics }) => metrics)) this.#putMetric(put, metric);
    } catch (cause) {
      fail('an export', cause);
    }
    done(error ? { code: FAILED, error } : { code: SUCCESS });
  }

  /** What was exported is in the spool already. To wait for its delivery, use the client's `flush`. */
  async forceFlush(): Promise<void> {}

  /** The client stays open. */
  async shutdown(): Promise<void> {}

  #scopeFor(attributes: Labels): Scope {
    const [namespace, service, id] = IDENTITY.map((key) => attributes[key]?.toString());
    const { tags } = this.#scope;
    // The SDK makes up a name for a service that has none.
    const isNamed = service && !(tags.job && service.startsWith('unknown_service'));
    return this.#scope.child({
      ...(isNamed && { job: namespace ? `${namespace}/${service}` : service }),
      instance: instanceName(this.#instance ?? id ?? tags.instance),
    });
  }

  #putMetric(put: Put, metric: MetricData): void {
    const { name: given, unit } = metric.descriptor;
    const isCounter = 'isMonotonic' in metric && metric.isMonotonic;
    for (const { attributes, value } of metric.dataPoints) {
      const labels = labelsOf(attributes);
      if (typeof value === 'number') {
        put(metricNameOfOtlp(given, unit, isCounter ? 'counter' : 'gauge'), value, labels);
        continue;
      }
      const name = metricNameOfOtlp(given, unit, 'histogram');
      put(`${name}_count`, value.count, labels);
      if (value.sum !== undefined) put(`${name}_sum`, value.sum, labels);
      if ('buckets' in value) putBuckets(put, name, value, labels);
      else this.#warn(`the buckets of ${given}`, 'It is an exponential histogram. Use explicit buckets.');
    }
  }
}

function putBuckets(put: Put, name: string, { buckets, count }: Histogram, labels: Labels): void {
  let below = 0;
  for (const [at, bound] of buckets.boundaries.entries()) {
    below += buckets.counts[at];
    if (bound !== Number.POSITIVE_INFINITY) put(`${name}_bucket`, below, { ...labels, le: showBound(bound) });
  }
  put(`${name}_bucket`, count, { ...labels, le: '+Inf' });
}

/** Attributes that come to the same label are joined by `;` in the order of their keys, as Prometheus joins them. */
function labelsOf(attributes: Labels): Labels {
  const labels = new Map<string, string>();
  for (const key of Object.keys(attributes).sort()) {
    const value = attributes[key];
    if (value === undefined || value === null) continue;
    const [label, text] = [labelOfAttribute(key), typeof value === 'object' ? JSON.stringify(value) : String(value)];
    labels.set(label, labels.has(label) ? `${labels.get(label)};${text}` : text);
  }
  return Object.fromEntries(labels);
}
