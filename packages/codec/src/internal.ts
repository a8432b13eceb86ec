// For Marquise's own packages. It may change in any release.

export { ByteReader } from './binary/byte-reader.js';
export { ByteWriter } from './binary/byte-writer.js';
export { productError } from './binary/product-error.js';
export { snappy } from './binary/snappy.js';
export { OtlpCache } from './otlp/point-sources.js';
export { decodeOtlp, type OtlpEncoding } from './otlp/request.js';
export { encodeOtlpResponse, encodeOtlpStatus } from './otlp/response.js';
export { Intake } from './prometheus/intake.js';
export { LabelCache } from './prometheus/label-cache.js';
export { decodeReadRequest, type ReadQuery, writeTimeSeries } from './prometheus/remote-read.js';
export { decodeRemoteWrite } from './prometheus/remote-write.js';
export { fromSnappy, snappyLength, toSnappy } from './prometheus/snappy.js';
export { ProtobufWriter } from './protobuf/writer.js';
export { BLOCK_PADDING_BYTES, SeriesBlock } from './series-block/read.js';
export { writeSeriesBlock } from './series-block/write.js';
export { BatchWriter } from './series-lines/batch-writer.js';
export { CSV_HEADER, guardFormula, parseTagList, pointToCsv, unguardFormula } from './series-lines/csv.js';
export { LineBatcher, type LineBatcherOptions, type RefusedLine, sourceOfField } from './series-lines/line-batcher.js';
export { type LineNames, lineOfTags, tagsOfLine } from './series-lines/names.js';
