export * from './engine/index.js';
export { DamagedFileError, NewerFormatError } from './errors.js';
export {
  type Digest,
  type DigestBlock,
  type DigestKey,
  type DigestManifest,
  type DigestOptions,
  readDigest,
} from './format/digest.js';
export { bytesToText, joinKey, splitKey, textToBytes } from './format/keys.js';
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
export { type PointGroup, type PointRun, type ReadPointsOptions, readPoints } from './rescue/read-points.js';
export { type RescueOptions, type RescueResult, rescueData } from './rescue/rescue.js';
