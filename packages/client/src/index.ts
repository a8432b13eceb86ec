export {
  type Aggregate,
  Batch,
  type Failure,
  type Kind,
  type Match,
  type Point,
  QueryError,
  type Reader,
  type SeriesColumn,
  type SeriesInfo,
  type Tags,
  type TagsInput,
  type Transport,
  TransportError,
} from '@marquise/types';
export type { DropReason, MarquiseEvents } from './ledger.js';
export type { ListOptions } from './listing.js';
export { Marquise, type WaitOptions } from './marquise.js';
export type { Observable, Observation, ObserveOptions } from './observe.js';
export type { FullPolicy, MarquiseOptions, RepeatPolicy } from './options.js';
export type { CrashSafety, FlushResult, Stats } from './pipeline.js';
export type { QueryOptions, QueryRangeOptions, QuerySample, QuerySeries } from './promql.js';
export type { ReadOptions } from './reading.js';
export type { Scope, StopTimer, Timed } from './scope.js';
export type { Series, SeriesOptions } from './series.js';
export { listSpools, readRejected, type SpoolStatus } from './spool/status.js';
export type { Tellable, Time } from './tell/arguments.js';
export type { TimePrecision } from './tell/default-times.js';
export { registerTransport, type TransportFactory } from './transports.js';
