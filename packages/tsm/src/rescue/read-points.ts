import { measurementOf } from '@marquise/codec';
import { emptyColumn, include, type Keep, sizeOf } from '@marquise/columns';
import { type Column, type ColumnType, MarquiseError, type TimeRange } from '@marquise/types';
import { counted } from '@marquise/types/internal';
import { compare, Merge, type SortedRun } from '../engine/merge.js';
import { type BinaryKey, splitKey, toBinaryKey, toTextKey } from '../format/keys.js';
import { ALL_TIME, overlaps } from '../format/time-ranges.js';
import type { BlockEntry } from '../format/tsm-layout.js';
import { isEarlyKey, plainKeys } from './early-keys.js';
import { findShards } from './find-shards.js';
import { entryOf } from './index-survey.js';
import { Job, type JobOptions } from './job.js';
import { closeShards, openShards } from './open-shard.js';
import type { SalvagedFile } from './salvaged-file.js';
import type { Shard } from './shard.js';
import { type Holding, walkKeys } from './walk-keys.js';

/** A key's blocks are all checked before any is merged. Those past this size are decoded again when their turn comes. */
const KEPT_BYTES = 4 * 1024 * 1024;

export interface ReadPointsOptions extends JobOptions, Partial<TimeRange> {
  /** Only these measurements, named without escapes. */
  readonly measurements?: readonly string[];
  /** Which of two points of one key and time counts. InfluxDB keeps the last, which is the default. */
  readonly keep?: Keep;
}

/** Shards that are merged into one stream of points. */
export interface PointGroup {
  /** Undefined for files whose place does not tell. */
  readonly database?: string;
  readonly policy?: string;
  /** The folder or file that they come from. */
  readonly source: string;
}

/** Some points of one field of one series, in ascending time. */
export interface PointRun extends PointGroup {
  /** Escaped as in line protocol. */
  readonly seriesKey: string;
  readonly field: string;
  readonly column: Column;
}

export interface ShardGroup extends PointGroup {
  readonly shards: Shard[];
}

interface TypedRun extends SortedRun {
  readonly type: ColumnType;
}

/**
 * Every point under a path once, with all deletes applied: by database and policy, then key, then time.
 * It reads on past damage. Without `onProblem`, it then throws `INCOMPLETE` after the last point.
 */
export async function* readPoints(path: string, options: ReadPointsOptions = {}): AsyncGenerator<PointRun> {
  const job = new Job(options);
  for (const { shards, ...group } of await findGroups(job, path, options)) {
    for await (const [key, column] of mergeShards(job, shards, options)) {
      yield { ...group, ...splitKey(toTextKey(key)), column };
    }
  }
  finishReading(job, path, options);
}

/** The databases and policies that `readPoints` would go through, without reading any points. */
export async function findPointGroups(path: string, options: JobOptions = {}): Promise<PointGroup[]> {
  return (await findGroups(new Job(options), path, options)).map(({ shards: _, ...group }) => group);
}

export async function findGroups(job: Job, path: string, options: JobOptions): Promise<ShardGroup[]> {
  const groups = new Map<string, ShardGroup>();
  for (const shard of (await findShards(job, path, options)).shards) {
    const { source = shard.path, database, policy } = shard.name ?? {};
    const id = JSON.stringify([source, database, policy]);
    if (!groups.get(id)?.shards.push(shard)) groups.set(id, { source, database, policy, shards: [shard] });
  }
  return [...groups.values()];
}

export function finishReading(job: Job, path: string, { onProblem }: JobOptions): void {
  job.beginStage(0, 0);
  const { problemCount, problems } = job.result;
  if (problemCount === 0 || onProblem) return;
  throw new MarquiseError(
    'INCOMPLETE',
    `Reading ${path} met ${counted(problemCount, 'problem')}, first in ${problems[0].path}: ${problems[0].message}. ` +
      'All that could be read was given. Pass onProblem to hear of each.',
  );
}

export async function* mergeShards(
  job: Job,
  shards: readonly Shard[],
  { measurements, keep = 'last', from = ALL_TIME.from, to = ALL_TIME.to }: ReadPointsOptions,
): AsyncGenerator<[key: BinaryKey, column: Column]> {
  const wanted = measurements && new Set(measurements.map(toBinaryKey));
  const range = { from, to };
  const files = await openShards(job, shards, keep);
  try {
    const plainKeyOf = plainKeys(job, files);
    for await (const [stored, holdings] of walkKeys(files)) {
      const key = isEarlyKey(stored) ? await plainKeyOf(stored) : stored;
      if (wanted && !wanted.has(measurementOf(splitKey(key).seriesKey))) {
        for (const { entries } of holdings) job.advance(entries.reduce((sum, entry) => sum + entry.sizeBytes, 0));
        continue;
      }
      for (const sortedRuns of splitByType(await soundRuns(job, stored, holdings, range))) {
        const merge = new Merge(sortedRuns, keep, range);
        for (let column = await merge.next(); column; column = await merge.next()) yield [key, column];
      }
    }
  } finally {
    await closeShards(job, files);
  }
}

/** A merge relies on the type and times of each block, and only the block itself can be trusted for them. */
async function soundRuns(job: Job, key: BinaryKey, holdings: Holding[], range: TimeRange): Promise<TypedRun[]> {
  const sortedRuns: TypedRun[] = [];
  let keptBytes = 0;
  for (const { file, entries } of holdings) {
    for (const claimed of entries) {
      const block = overlaps(claimed, range) ? await file.read(claimed) : undefined;
      const live = block && include(file.tombstones.filter(key, block.column), range);
      if (!block || !live || live.times.length === 0) {
        job.advance(claimed.sizeBytes);
        continue;
      }
      const entry = entryOf(key, block);
      const kept = keptBytes < KEPT_BYTES ? live : undefined;
      keptBytes += sizeOf(block.column);
      sortedRuns.push(sortedRunOf(job, file, entry, sortedRuns.length, kept));
    }
  }
  return sortedRuns;
}

/** A function of its own, so that the closure holds no block but `kept`. */
function sortedRunOf(job: Job, file: SalvagedFile, entry: BlockEntry, rank: number, kept?: Column): TypedRun {
  const load = async (): Promise<Column> => {
    job.advance(entry.sizeBytes);
    if (kept) return kept;
    const block = await file.read(entry);
    return block?.column.type === entry.type
      ? file.tombstones.filter(entry.key, block.column)
      : emptyColumn(entry.type);
  };
  return { type: entry.type, from: entry.from, to: entry.to, rank, load };
}

/** A field may change its type from one shard to the next. Each stretch of one type is merged by itself. */
function splitByType(sortedRuns: TypedRun[]): TypedRun[][] {
  if (sortedRuns.every(({ type }) => type === sortedRuns[0].type)) return [sortedRuns];
  const stretches: { to: bigint; sortedRuns: TypedRun[] }[] = [];
  for (const run of sortedRuns.sort((a, b) => compare(a.from, b.from))) {
    const stretch = stretches.findLast((other) => other.sortedRuns[0].type === run.type);
    if (stretch && (stretch === stretches.at(-1) || stretch.to >= run.from)) {
      stretch.sortedRuns.push(run);
      if (run.to > stretch.to) stretch.to = run.to;
    } else stretches.push({ to: run.to, sortedRuns: [run] });
  }
  return stretches.map((stretch) => stretch.sortedRuns);
}
