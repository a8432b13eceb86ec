export { PromqlError } from './errors.js';
export type { Limits } from './limits.js';
export { memoryStorage } from './memory-storage.js';
export { type MatrixResult, type QueryOptions, query, queryRange, type Result, type StepRange } from './query.js';
export type { LabelMatcher, Labels, SelectHints, Series, Storage } from './storage.js';
export type { Expr } from './syntax/ast.js';
export { parseDuration } from './syntax/durations.js';
export { parse, parseSelector } from './syntax/parser.js';
