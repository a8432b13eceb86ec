export { collectHttpMetrics, type HttpMetricsOptions } from './http/collect.js';
export type { InstanceOptions } from './instance.js';
export type { Instrument, Target } from './instrument.js';
export { type PromRegistry, pushRegistry } from './prom-client.js';
export { collectRuntimeMetrics } from './runtime/collect.js';
export type { SamplingOptions } from './sampling.js';
