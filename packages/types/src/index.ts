export { type Clock, systemClock } from './clock.js';
export type { Column, ColumnType, ColumnValues, PayloadColumn, TimeRange } from './column.js';
export { MarquiseError, WireError } from './errors.js';
export { type Logger, silentLogger } from './logger.js';
export { Batch } from './model/batch.js';
export { type Failure, failureOf, TransportError } from './model/failure.js';
export { prometheusLabels } from './model/labels.js';
export { type DataLimits, DEFAULT_DATA_LIMITS, LimitError } from './model/limits.js';
export type { MetricMetadata, MetricType } from './model/metadata.js';
export {
  isKind,
  KINDS,
  type Kind,
  type KindValues,
  type Point,
  payloadToValue,
  pointToJson,
  type Value,
  valueToPayload,
} from './model/point.js';
export { interpretSource, Source } from './model/source.js';
export { makeTags, matchesTags, showTags, type Tags, type TagsInput } from './model/tags.js';
export type { Reader, Transport, TransportState } from './model/transport.js';
export type { Match, Selector, TagCondition } from './query/match.js';
export type { PromqlAnswer, PromqlRequest } from './query/promql.js';
export { type Aggregate, checkQuery, type Query, QueryError } from './query/query.js';
export type { KindColumns, SeriesColumn, SeriesInfo } from './query/series-column.js';
export { readDuration, readTime } from './query/time-text.js';
export { Address, calculateBucketNumber, hashIdentifier, isAddressExtended } from './vaultaire/address.js';
export { AddressMap } from './vaultaire/address-map.js';
export { burstToColumn, columnToBurst, countPoints, PointReader, RECORD_BYTES } from './vaultaire/body.js';
export { ContentsListBypass, ContentsOperation, ContentsResponse } from './vaultaire/contents.js';
export type { CurveKeyPair, CurveKeys } from './vaultaire/curve-key.js';
export { DayMap } from './vaultaire/day-map.js';
export { ErrorReply } from './vaultaire/error-reply.js';
export { isOrigin, makeOrigin, Origin, originFor } from './vaultaire/origin.js';
export { ExtendedBurst, ExtendedPoint, SimpleBurst, SimplePoint } from './vaultaire/point.js';
export { DEFAULT_PORT, type Service, serviceEndpoints, servicePorts } from './vaultaire/ports.js';
export { ReadRequest, ReadStream } from './vaultaire/read.js';
export { sipHash } from './vaultaire/siphash.js';
export {
  diffSource,
  hashSource,
  lookupSource,
  makeSourceDict,
  SourceDict,
  unionSource,
} from './vaultaire/source-dict.js';
export {
  emptySourceCache,
  insertSourceCache,
  memberSourceCache,
  SourceDictCache,
  sizeOfSourceCache,
} from './vaultaire/source-dict-cache.js';
export {
  AgentID,
  agentID,
  agentIDLength,
  msgTypeUOM,
  TeleMsg,
  TeleMsgType,
  TeleMsgUOM,
  TeleResp,
} from './vaultaire/telemetry.js';
export { convertToDiffTime, convertToTimeStamp, TimeStamp } from './vaultaire/timestamp.js';
export { PassThrough, type WireFormat } from './vaultaire/wire.js';
export { WriteResult } from './vaultaire/write.js';
export { getCurrentTimeNanoseconds } from './wall-clock.js';
