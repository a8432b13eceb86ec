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
