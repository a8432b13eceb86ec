import { listSegments } from '@marquise/wal';
import { generationsOf } from './compaction/compactor.js';
import { isFullyCompacted } from './compaction/planner.js';
import type { ShardData } from './shard-data.js';
import type { Writer } from './writer.js';

/** Counts start at 0 with each open. */
export interface EngineStatistics {
  /** TSM files, tombstones and the log. */
  readonly diskBytes: number;
  readonly walBytes: number;
  readonly fileCount: number;
  /** Memory for points that are not in files yet. A snapshot frees it. */
  readonly cacheBytes: number;
  /** Memory for the indexes of the files, and for the keys that were lately written. */
  readonly indexBytes: number;
  /** The wall clock at the last change to a file or the log. Undefined for an empty engine. */
  readonly lastModifiedMs: number | undefined;
  /** One generation at most, and no tombstones. */
  readonly isFullyCompacted: boolean;
  /** Fully compacted, with nothing in the cache: there is no work left to do. */
  readonly isIdle: boolean;
  readonly writes: { readonly completed: number; readonly failed: number };
  readonly snapshots: { readonly completed: number; readonly failed: number };
  readonly compactions: { readonly completed: number; readonly failed: number; readonly running: number };
}

export function statisticsOf(data: ShardData, writer: Writer | undefined, walDirectory: string): EngineStatistics {
  const { files, disk } = data.store;
  const segments = writer ? [] : listSegments(disk, walDirectory);
  const walBytes = writer?.wal.sizeBytes ?? sum(segments.map(({ sizeBytes }) => sizeBytes));
  const lastModifiedMs = Math.max(
    writer?.wal.lastWriteMs ?? 0,
    ...segments.map(({ path }) => disk.stat(path)?.modifiedMs ?? 0),
    ...files.map((file) => file.modifiedMs),
  );
  const isCompacted = isFullyCompacted(generationsOf(data.store));
  const running = writer?.compactor.runningCount ?? 0;
  return {
    diskBytes: walBytes + sum(files.map((file) => file.reader.sizeBytes + file.tombstoneBytes)),
    walBytes,
    fileCount: files.length,
    cacheBytes: data.cacheBytes,
    indexBytes: data.indexBytes,
    lastModifiedMs: lastModifiedMs > 0 ? lastModifiedMs : undefined,
    isFullyCompacted: isCompacted,
    isIdle: isCompacted && running === 0 && data.cacheBytes === 0,
    writes: { completed: writer?.writesDone ?? 0, failed: writer?.writesFailed ?? 0 },
    snapshots: { completed: writer?.snapshotter.completed ?? 0, failed: writer?.snapshotter.failed ?? 0 },
    compactions: { completed: writer?.compactor.completed ?? 0, failed: writer?.compactor.failed ?? 0, running },
  };
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
