export { deduplicate, type Keep, merge } from './order.js';
export { type ColumnPoint, fromPoints, type PointInputs, type PointValues, toPoints } from './points.js';
export { runQuery } from './query/run-query.js';
export type { QuerySource } from './query/select.js';
export { contains, exclude, findRange, include, maxTime, minTime } from './ranges.js';
export { concat, emptyColumn, reverse, sizeOf, slice } from './shape.js';
