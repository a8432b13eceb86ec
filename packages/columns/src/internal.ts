// For Marquise's own packages. It may change in any release.
export { findSeries, type StoredSeries, tagKeysOf, tagValuesOf } from './query/select.js';
