// For Marquise's own packages. It may change in any release.

export { sumOf } from './query/aggregates/sums.js';
export { QueryContext, type QueryOptions } from './query/context.js';
export {
  type ListOptions,
  listSeries,
  listSources,
  listTagKeys,
  listTagValues,
} from './query/listing.js';
export { scanBatches, scanColumns } from './query/run-query.js';
export { type AddressCursor, type Cursor, columnOfRun, OneRun, type Scan, type ScanRequest } from './scan/cursor.js';
export { MergeCursor } from './scan/merge-cursor.js';
export { PointBuffer } from './scan/point-buffer.js';
export { FLOAT, Run, TEXT } from './scan/run.js';
export { scanOfStreams } from './scan/stream-scan.js';
export { ERA_NS, eraOfHalves, joinTime, offsetOfHalves, Span } from './scan/time.js';
export { AddressTable } from './series/address-table.js';
export { IdList, idRange, inSteps, sortByKey, sortIds, withRoom } from './series/arrays.js';
export { compilePattern } from './series/pattern.js';
export { selectIds, sortByTags } from './series/select.js';
export { DEAD, SeriesTable } from './series/series-table.js';
