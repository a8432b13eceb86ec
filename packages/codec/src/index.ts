export { BitReader, BitWriter } from './binary/bits.js';
export { zigzagDecode, zigzagEncode } from './binary/zigzag.js';
export {
  type BlockBuffers,
  blockCount,
  blockType,
  blockTypeCode,
  blockTypeOfCode,
  decodeBlock,
  type EncodableColumn,
  encodeBlock,
} from './block.js';
export { MAX_BLOCK_POINTS } from './limits.js';
export type { LineBatch } from './line/batch.js';
export { type FieldType, type FieldValue, isPrecision, type Precision } from './line/grammar.js';
export type { LineField } from './line/line-field.js';
export { LineNameCache } from './line/names.js';
export { LineParser, type LineParserOptions } from './line/parser.js';
export { type LinePoint, linePointsOf, parseLines } from './line/points.js';
export type { BadLine, LineProblem } from './line/problems.js';
export { type LinePart, nameProblem, UnwritableError, type UnwritableReason } from './line/unwritable.js';
export {
  formatLine,
  LineWriter,
  type LineWriterOptions,
  type SkippedPoint,
  type WritablePoint,
} from './line/writer.js';
export {
  decodeBooleans,
  decodeFloats,
  decodeIntegers,
  decodeSimple8b,
  decodeStrings,
  decodeTimestamps,
  decodeUnsigned,
  decodeWords,
  encodeBooleans,
  encodeFloats,
  encodeIntegers,
  encodeSimple8b,
  encodeStrings,
  encodeTimestamps,
  encodeUnsigned,
  encodeWords,
} from './sections.js';
export { buildSeriesKey, measurementOf, parseSeriesKey, type SeriesName, type TagPair } from './series-key.js';
