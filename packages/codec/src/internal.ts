// For Marquise's own packages. It may change in any release.

export { ByteReader } from './binary/byte-reader.js';
export { ByteWriter } from './binary/byte-writer.js';
export { BLOCK_PADDING_BYTES, SeriesBlock } from './series-block/read.js';
export { writeSeriesBlock } from './series-block/write.js';
export { BatchWriter } from './series-lines/batch-writer.js';
export { CSV_HEADER, guardFormula, parseTagList, pointToCsv, unguardFormula } from './series-lines/csv.js';
export { LineBatcher, type LineBatcherOptions, type RefusedLine, sourceOfField } from './series-lines/line-batcher.js';
export { type LineNames, lineOfTags, tagsOfLine } from './series-lines/names.js';
