// For Marquise's own packages. It may change in any release.
export { BatchWriter } from './series-lines/batch-writer.js';
export { CSV_HEADER, guardFormula, parseTagList, pointToCsv, unguardFormula } from './series-lines/csv.js';
export { LineBatcher, type LineBatcherOptions, type RefusedLine, sourceOfField } from './series-lines/line-batcher.js';
export { type LineNames, lineOfTags, tagsOfLine } from './series-lines/names.js';
