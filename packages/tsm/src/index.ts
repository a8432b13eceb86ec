export type { EngineCatalog, Series, SeriesSelector } from './engine/catalog/catalog.js';
export { CardinalitySketch } from './engine/catalog/sketch.js';
export { checkShard, type ShardProblem } from './engine/check-shard.js';
export type { OpenRange, ReadOptions } from './engine/cursor.js';
export { Engine } from './engine/engine.js';
export { type TypeConflict, TypeConflictError } from './engine/errors.js';
export { type ColumnsByKey, type MeasurementPoint, storageKey } from './engine/input.js';
export type { EngineOptions } from './engine/options.js';
export { type Rows, rowKey } from './engine/rows.js';
export { SealedShard } from './engine/sealed/sealed-shard.js';
export type { EngineStatistics } from './engine/statistics.js';
export { copyShard } from './engine/transfer/copy-shard.js';
export type { ArchiveOptions, BackupOptions } from './engine/transfer/outbound.js';
export { DamagedFileError, NewerFormatError } from './errors.js';
export {
  type Digest,
  type DigestBlock,
  type DigestKey,
  type DigestManifest,
  type DigestOptions,
  readDigest,
} from './format/digest.js';
export { joinKey, splitKey } from './format/keys.js';
export { type BackupShard, type PortableBackupOptions, writePortableBackup } from './format/portable-backup.js';
export { type TsmBlock, TsmFile, type TsmKey } from './format/tsm-file.js';
export { type ExportOptions, exportData } from './rescue/export.js';
export {
  type BlockSummary,
  type FileSummary,
  type Inspection,
  type InspectOptions,
  inspectData,
  type SegmentSummary,
  type ShardSummary,
  verifyData,
} from './rescue/inspect.js';
export type { JobOptions, Problem, ProblemList } from './rescue/job.js';
export {
  findPointGroups,
  type PointGroup,
  type PointRun,
  type ReadPointsOptions,
  readPoints,
} from './rescue/read-points.js';
export { type RescueOptions, type RescueResult, rescueData } from './rescue/rescue.js';
