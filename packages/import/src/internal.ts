// For Marquise's own packages. It may change in any release.

export { ImportError } from './errors.js';
export type { Reporter } from './job.js';
export type { FormatOptions } from './options.js';
export { readInput } from './read-input.js';
export { RepeatCounter } from './repeat-counter.js';
export { OWN_PARQUET } from './tables/own-parquet.js';
