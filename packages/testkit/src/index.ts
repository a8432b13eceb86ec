export { type Ceph, type CephOptions, startCeph } from './ceph.js';
export { type ConformanceCheck, conformanceChecks } from './conformance/checks.js';
export type { TransportSubject } from './conformance/subject.js';
export { type Influxd, type InfluxdOptions, startInfluxd } from './influxd.js';
export { freePort } from './ports.js';
export { findProgram, programOrSkip } from './programs.js';
export { type Prometheus, type PrometheusOptions, startPrometheus } from './prometheus.js';
export {
  startVictoriaMetrics,
  type VictoriaMetrics,
  type VictoriaMetricsOptions,
} from './victoria-metrics.js';
