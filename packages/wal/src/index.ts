export type { Disk, DiskFile, FileLock, FileStatus } from './disk/disk.js';
export { ensureDirectory, readFile, writeFileAtomically } from './disk/files.js';
export { nodeDisk } from './disk/node-disk.js';
export { NewerFormatError } from './errors.js';
export type { Damage } from './log/damage.js';
export { type LogRecord, type ReadSegmentOptions, readSegment } from './log/read-segment.js';
export { RecordLog, type RecordLogOptions, type RecordPosition } from './log/record-log.js';
export { listSegments, type SegmentFile, type SegmentInfo, segmentPath } from './log/segment-names.js';
