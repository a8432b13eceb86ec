export { type ConformanceCheck, conformanceChecks } from './conformance/checks.js';
export type { TransportSubject } from './conformance/subject.js';
export { type Influxd, type InfluxdOptions, type InfluxSeries, type InfluxValue, startInfluxd } from './influxd.js';
export { freePort } from './ports.js';
export { findProgram, programOrSkip } from './programs.js';
export {
  startVictoriaMetrics,
  type VictoriaMetrics,
  type VictoriaMetricsOptions,
  type VictoriaSeries,
} from './victoria-metrics.js';
