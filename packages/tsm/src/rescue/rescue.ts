import { basename, dirname, join, sep } from 'node:path';
import type { Keep } from '@marquise/columns';
import { MarquiseError } from '@marquise/types';
import { type Disk, ensureDirectory, writeFileAtomically } from '@marquise/wal';
import { joinKey } from '../format/keys.js';
import type { BlockEntry } from '../format/tsm-layout.js';
import { findShards } from './find-shards.js';
import { entryOf } from './index-survey.js';
import { Job, type JobOptions, type ProblemList } from './job.js';
import type { Metadata } from './metadata.js';
import { closeShards, openShards } from './open-shard.js';
import type { SalvagedFile } from './salvaged-file.js';
import { LOST_AND_FOUND } from './search.js';
import { idOf, isInside, realPath, type Shard } from './shard.js';
import { ShardCopy } from './shard-copy.js';
import { walkKeys } from './walk-keys.js';

export interface RescueOptions extends JobOptions {
  /** Which of two points of one key and time in a log counts. InfluxDB keeps the last, which is the default. */
  readonly keep?: Keep;
}

export interface RescueResult extends ProblemList {
  /** The new TSM files, without those in `lost+found`. */
  readonly files: readonly string[];
  /** What they hold, deleted and overwritten points included. */
  readonly blockCount: number;
  readonly pointCount: number;
  /** Blocks that the index names and that could not be read. */
  readonly lostBlockCount: number;
  /** Sound blocks whose series is not known. They are in `lost+found`. */
  readonly unnamedBlockCount: number;
}

type Tally = Record<'blockCount' | 'pointCount' | 'lostBlockCount' | 'unnamedBlockCount', number>;

/**
 * Copies every sound block and delete under `path` to new files in `out`, laid out as the input is. Logs become TSM
 * files, and a backup becomes a server's folders. `out` must be missing or empty, and outside the input.
 */
export async function rescueData(path: string, out: string, options: RescueOptions = {}): Promise<RescueResult> {
  // The disk that takes the copy has room for a shard; the temporary folder may not.
  const job = new Job({ ...options, scratchDirectory: options.scratchDirectory ?? out });
  checkOutput(job.disk, path, out);
  const { shards, metadata } = await findShards(job, path, options);
  await ensureDirectory(job.disk, out);
  const tally: Tally = { blockCount: 0, pointCount: 0, lostBlockCount: 0, unnamedBlockCount: 0 };
  const copies = new Map<string, ShardCopy>();
  const files: string[] = [];
  for (const shard of shards) {
    const copy = copies.get(shard.place) ?? new ShardCopy(job.disk, join(out, shard.place), files);
    copies.set(shard.place, copy);
    const nameless = new ShardCopy(job.disk, join(out, LOST_AND_FOUND, shard.place), []);
    const opened = await openShards(job, [shard], options.keep ?? 'last');
    try {
      for (const file of opened) {
        await copyNamed(job, file, copy, tally);
        await copyUnnamed(job, file, nameless, tally);
      }
    } catch (error) {
      await copy.abort();
      await nameless.abort();
      throw error;
    } finally {
      await closeShards(job, opened);
    }
    await copyMetadata(job.disk, shard, metadata, out);
  }
  job.beginStage(0, 0);
  return { files, ...tally, ...job.result };
}

function checkOutput(disk: Disk, path: string, out: string): void {
  if (isInside(realPath(disk, path), realPath(disk, out))) {
    throw new MarquiseError(
      'BAD_OUTPUT',
      `${out} is inside ${path}, which must stay as it is. Choose a folder elsewhere.`,
    );
  }
  const status = disk.stat(out);
  if (status && (!status.isDirectory || disk.list(out).length > 0)) {
    throw new MarquiseError('BAD_OUTPUT', `${out} already holds something. Choose a new or empty folder.`);
  }
}

async function copyNamed(job: Job, file: SalvagedFile, copy: ShardCopy, tally: Tally): Promise<void> {
  copy.begin(idOf(file.input.path), file.tombstones);
  for await (const [key, holdings] of walkKeys([file])) {
    for (const entry of holdings.flatMap(({ entries }) => entries)) {
      const block = await file.read(entry);
      job.advance(entry.sizeBytes);
      if (!block) {
        tally.lostBlockCount++;
        continue;
      }
      await copy.add(entryOf(key, block), block.bytes);
      tally.blockCount++;
      tally.pointCount += block.column.times.length;
    }
  }
  await copy.end();
}

/** Neighbouring blocks of one type whose times follow on are most likely of one series, so they share a made-up key. */
async function copyUnnamed(job: Job, file: SalvagedFile, copy: ShardCopy, tally: Tally): Promise<void> {
  const id = idOf(file.input.path);
  const name = basename(file.input.path).replace(/[^\w.-]/g, '_');
  copy.begin(id);
  for (const { start, end } of file.survey.unnamed) {
    let last: BlockEntry | undefined;
    for await (const block of file.bytes.carve(start, end)) {
      const { type, times } = block.column;
      const key =
        last?.type === type && last.to < times[0]
          ? last.key
          : joinKey(`unnamed,file=${name},offset=${String(block.offset).padStart(10, '0')}`, type);
      last = entryOf(key, block);
      await copy.add(last, block.bytes);
      job.advance(block.sizeBytes);
      tally.unnamedBlockCount++;
    }
  }
  await copy.end();
}

/** With `meta/meta.db` beside `data/`, influxd 1.x starts on the copy as it is. */
async function copyMetadata(disk: Disk, shard: Shard, metadata: Map<string, Metadata>, out: string): Promise<void> {
  const bytes = shard.name && metadata.get(shard.name.source)?.bytes;
  const parts = shard.place.split(sep);
  if (!bytes || parts.at(-4) !== 'data') return;
  const path = join(out, ...parts.slice(0, -4), 'meta', 'meta.db');
  if (disk.stat(path)) return;
  await ensureDirectory(disk, dirname(path));
  await writeFileAtomically(disk, path, bytes);
}
