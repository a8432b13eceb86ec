export { type Clock, systemClock } from './clock.js';
export type { Column, ColumnType, ColumnValues, PayloadColumn, TimeRange } from './column.js';
export { codeOf, MarquiseError, messageOf, rangeError, typeError, WireError } from './errors.js';
export { type Logger, silentLogger } from './logger.js';
export { Batch } from './model/batch.js';
export { type Failure, failureOf, TransportError } from './model/failure.js';
export { httpDestination } from './model/http-destination.js';
export {
  checkTagLimits,
  checkValueLimit,
  type DataLimits,
  DEFAULT_DATA_LIMITS,
  LimitError,
  withLimits,
} from './model/limits.js';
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
export { isPlainObject, makeTags, matchesTags, showTags, type Tags, type TagsInput } from './model/tags.js';
export type { Reader, Transport } from './model/transport.js';
export {
  equalTagsOf,
  type Match,
  type Matcher,
  makeMatchers,
  type Selector,
  selects,
  type TagCondition,
} from './query/match.js';
export { type Aggregate, checkQuery, percentileOf, type Query, QueryError } from './query/query.js';
export { queryFromParams, queryToParams } from './query/query-params.js';
export {
  type KindColumns,
  makeSeriesColumn,
  pointAt,
  type SeriesColumn,
  type SeriesInfo,
  seriesColumnFromJson,
  seriesColumnToJson,
} from './query/series-column.js';
export { readDuration, readTime } from './query/time-text.js';
export { compareText, describeValue } from './text.js';
export { Address, calculateBucketNumber, hashIdentifier, isAddressExtended } from './vaultaire/address.js';
export { AddressMap } from './vaultaire/address-map.js';
export {
  addressHalves,
  burstToColumn,
  columnToBurst,
  countPoints,
  PointReader,
  RECORD_BYTES,
} from './vaultaire/body.js';
export { ContentsListBypass, ContentsOperation, ContentsResponse } from './vaultaire/contents.js';
export { type CurveKeyPair, type CurveKeys, checkCurveKeys, isCurveKey, showCurveKey } from './vaultaire/curve-key.js';
export { DayMap } from './vaultaire/day-map.js';
export { ErrorReply } from './vaultaire/error-reply.js';
export { isOrigin, makeOrigin, Origin, originFor } from './vaultaire/origin.js';
export { ExtendedBurst, ExtendedPoint, SimpleBurst, SimplePoint } from './vaultaire/point.js';
export { DEFAULT_PORT, MAX_PORT, type Service, serviceEndpoints, servicePorts } from './vaultaire/ports.js';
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
export { getCurrentTimeNanoseconds, WallClock } from './wall-clock.js';
