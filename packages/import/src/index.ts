export { ImportError } from './errors.js';
export type { FormatOptions } from './options.js';
export { type ImportInput, type ImportOptions, type ImportProblem, readBatches } from './read-batches.js';
