// `@marquise/wal/log`: the disk and the record log alone, for programs that must start quickly.
export type { Disk, DiskFile, FileLock, FileMapping, FileStatus } from '../disk/disk.js';
export { ensureDirectory, readFile, writeFileAtomically } from '../disk/files.js';
export { nodeDisk } from '../disk/node-disk.js';
export { NewerFormatError } from '../errors.js';
export type { Damage } from './damage.js';
export { type LogRecord, type ReadSegmentOptions, readSegment } from './read-segment.js';
export { RecordLog, type RecordLogOptions, type RecordPosition } from './record-log.js';
export { listSegments, type SegmentFile, type SegmentInfo, segmentPath } from './segment-names.js';
