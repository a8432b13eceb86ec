// For Marquise's own packages. It may change in any release.

export { isBase64 } from './base64.js';
export { type Array64, asBuffer, copyNumbers, halvesOf, viewOf } from './bytes.js';
export { sharedByCopies } from './copies.js';
export { counted } from './counted.js';
export { codeOf, isFullDisk, messageOf, rangeError, typeError } from './errors.js';
export { Announcement } from './model/announcement.js';
export { httpDestination } from './model/http-destination.js';
export {
  HISTOGRAM_WRITER,
  labelOfTagKey,
  labelPairsOfTags,
  metricNameOf,
  NAME_LABEL,
  NO_METRIC,
  STALE_HIGH,
  STALE_LOW,
  tagKeyOfLabel,
  tagPairsOfLabels,
} from './model/labels.js';
export { checkTagLimits, checkValueLimit, withLimits } from './model/limits.js';
export { isOriginName, OriginNames, originNameFrom } from './model/origin-names.js';
export { labelOfAttribute, metricNameOfOtlp, showBound, unitOf } from './model/otel-names.js';
export { refusalOf } from './model/refusal.js';
export { dictTextOf, SourceAccess } from './model/source.js';
export { isPlainObject, quoteTag } from './model/tags.js';
export { howToInstall, isMissingPackage, loadZeromq } from './optional.js';
export { CLIENT_OPTIONS, type OptionCheck, optionCheck } from './options.js';
export { Pacer } from './pacer.js';
export { allEnded, ignore } from './promises.js';
export { INCOMPLETE, incompleteAnswer, isIncompleteAnswer } from './query/incomplete.js';
export { equalTagsOf, type Matcher, makeMatchers } from './query/match.js';
export { isPromqlFault } from './query/promql.js';
export { percentileOf } from './query/query.js';
export { queryFromParams, queryToParams, RANGED_LISTING_HEADER } from './query/query-params.js';
export { makeSeriesColumn, pointAt, seriesColumnEncoder, seriesColumnFromJson } from './query/series-column.js';
export { readEvery } from './query/time-text.js';
export { Zone } from './query/zone.js';
export { setImmediate, soon } from './real-timers.js';
export { SerialQueue } from './serial-queue.js';
export { CYCLE_NS, CYCLE_YEARS, showSignedTime } from './signed-time.js';
export { compareText, describeValue } from './text.js';
export { addressHalves, addressOfHalves, endOfSimplePoints } from './vaultaire/body.js';
export { checkCurveKeys, isCurveKey, showCurveKey } from './vaultaire/curve-key.js';
export { MAX_PORT } from './vaultaire/ports.js';
export type { Pair } from './vaultaire/source-dict.js';
export { WallClock } from './wall-clock.js';
