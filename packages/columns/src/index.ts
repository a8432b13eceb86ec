export { deduplicate, type Keep, merge } from './order.js';
export { type ColumnPoint, fromPoints, type PointInputs, type PointValues, toPoints } from './points.js';
export { runQuery } from './query/run-query.js';
export { contains, exclude, findRange, include, maxTime, minTime } from './ranges.js';
export type { QuerySource } from './scan/stream-scan.js';
export { concat, emptyColumn, reverse, sizeOf, slice } from './shape.js';
