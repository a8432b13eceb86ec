export {
  Batch,
  type Failure,
  type Kind,
  type Point,
  type Reader,
  type Tags,
  type TagsInput,
  type Transport,
  TransportError,
} from '@marquise/types';
export type { DropReason, MarquiseEvents } from './ledger.js';
export { Marquise, type ReadOptions, type WaitOptions } from './marquise.js';
export type { FullPolicy, MarquiseOptions } from './options.js';
export type { Stats } from './pipeline.js';
export type { SeriesInfo } from './reading.js';
export type { Series, SeriesOptions } from './series.js';
export { listSpools, readRejected, type SpoolStatus } from './spool/status.js';
export type { Tellable, Time } from './tell/arguments.js';
export { registerTransport, type TransportFactory } from './transports.js';
