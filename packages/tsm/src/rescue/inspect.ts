import type { ColumnType, TimeRange } from '@marquise/types';
import { toTextKey } from '../format/keys.js';
import { spanOf } from '../format/time-ranges.js';
import { findShards } from './find-shards.js';
import { Job, type JobOptions, type ProblemList } from './job.js';
import { inputFilesOf } from './open-shard.js';
import { salvageEntries } from './replay.js';
import { SalvagedFile } from './salvaged-file.js';
import { type Shard, sizeOfFile, sizeOfShard } from './shard.js';
import { walkKeys } from './walk-keys.js';

export interface InspectOptions extends JobOptions {
  /** Awaited for each key of each TSM file, with what the index says of its blocks. */
  readonly onKey?: (path: string, key: string, blocks: readonly BlockSummary[]) => Promise<void> | void;
}

export interface BlockSummary extends TimeRange {
  readonly type: ColumnType;
  readonly offset: number;
  readonly sizeBytes: number;
}

export interface FileSummary {
  readonly path: string;
  readonly sizeBytes: number;
  readonly keyCount: number;
  readonly blockCount: number;
  /** How many keys have deletes in its tombstone file. */
  readonly deletedKeyCount: number;
  readonly timeRange: TimeRange | undefined;
  /** The points in sound blocks, deleted and overwritten ones too. Only `verifyData` counts them. */
  readonly pointCount?: number;
}

export interface SegmentSummary {
  readonly path: string;
  readonly sizeBytes: number;
  readonly writeCount: number;
  readonly deleteCount: number;
  readonly pointCount: number;
  readonly timeRange: TimeRange | undefined;
}

export interface ShardSummary {
  readonly path: string;
  readonly database?: string;
  readonly policy?: string;
  readonly id?: number;
  readonly files: readonly FileSummary[];
  readonly segments: readonly SegmentSummary[];
}

export interface Inspection extends ProblemList {
  readonly shards: readonly ShardSummary[];
}

/** Describes what a path holds, from indexes, tombstones and logs. It reads no blocks of a sound file. */
export function inspectData(path: string, options: InspectOptions = {}): Promise<Inspection> {
  return examine(path, options, false);
}

/** As `inspectData`, and also checks and decodes every block. */
export function verifyData(path: string, options: InspectOptions = {}): Promise<Inspection> {
  return examine(path, options, true);
}

async function examine(path: string, options: InspectOptions, readsBlocks: boolean): Promise<Inspection> {
  const job = new Job(options);
  const shards: ShardSummary[] = [];
  for (const shard of (await findShards(job, path, options)).shards) {
    try {
      shards.push(await examineShard(job, shard, options, readsBlocks));
    } finally {
      await job.clearScratch();
    }
  }
  job.beginStage(0, 0);
  return { shards, ...job.result };
}

async function examineShard(
  job: Job,
  shard: Shard,
  options: InspectOptions,
  readsBlocks: boolean,
): Promise<ShardSummary> {
  const inputs = await inputFilesOf(job, shard);
  job.beginStage(sizeOfShard(job.disk, shard), sizeOfShard(job.disk, { ...shard, files: inputs, archives: [] }));
  const files: FileSummary[] = [];
  for (const input of inputs) {
    const file = await SalvagedFile.open(job, input);
    try {
      if (file) files.push(await examineFile(job, file, options, readsBlocks));
    } finally {
      file?.close();
    }
  }
  const segments = shard.segments.map((segment) => examineSegment(job, segment));
  const { database, policy, id } = shard.name ?? {};
  return { path: shard.path, database, policy, id, files, segments };
}

async function examineFile(
  job: Job,
  file: SalvagedFile,
  { onKey }: InspectOptions,
  readsBlocks: boolean,
): Promise<FileSummary> {
  const { keyCount, blockCount, timeRange } = file.survey;
  const path = file.input.label;
  const { sizeBytes } = file.bytes;
  const summary = { path, sizeBytes, keyCount, blockCount, deletedKeyCount: file.tombstones.keyCount, timeRange };
  if (!readsBlocks && !onKey) {
    job.advance(sizeBytes);
    return summary;
  }
  let pointCount = 0;
  for await (const [key, holdings] of walkKeys([file])) {
    const entries = holdings.flatMap((holding) => holding.entries);
    await onKey?.(
      path,
      toTextKey(key),
      entries.map(({ key: _, ...block }) => block),
    );
    for (const entry of entries) {
      if (readsBlocks) pointCount += (await file.read(entry))?.column.times.length ?? 0;
      job.advance(entry.sizeBytes);
    }
  }
  return readsBlocks ? { ...summary, pointCount } : summary;
}

function examineSegment(job: Job, path: string): SegmentSummary {
  const counts = { sizeBytes: sizeOfFile(job.disk, path), writeCount: 0, deleteCount: 0, pointCount: 0 };
  let timeRange: TimeRange | undefined;
  for (const entry of salvageEntries(job, path)) {
    if (entry.type === 'delete' || entry.type === 'deleteRange') counts.deleteCount++;
    if (entry.type !== 'write') continue;
    counts.writeCount++;
    for (const [, { times }] of entry.columns) {
      counts.pointCount += times.length;
      for (const time of times) {
        if (!timeRange || time < timeRange.from || time > timeRange.to)
          timeRange = spanOf(timeRange, { from: time, to: time });
      }
    }
  }
  job.advance(counts.sizeBytes);
  return { path, ...counts, timeRange };
}
