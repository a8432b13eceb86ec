import { type Clock, systemClock } from '@marquise/types';
import { codeOf, messageOf, Pacer } from '@marquise/types/internal';
import { type Disk, nodeDisk, readEntries } from '@marquise/wal';
import { DamagedFileError } from '../errors.js';
import { readTombstones } from '../format/tombstones.js';
import { TsmReader } from '../format/tsm-reader.js';
import { FolderImage } from './files/folder-image.js';
import { RowRecord } from './rows.js';

export interface ShardProblem {
  readonly path: string;
  readonly offset: number;
  /** The key whose points are hit, where that is known. */
  readonly key?: string;
  readonly problem: string;
}

/**
 * Reads every block, tombstone and log entry of a shard as it is at one instant, and gives all that is wrong.
 * It takes no lock, so a writer may go on. The unfinished end of a log is normal, and is not reported.
 */
export async function* checkShard(
  directory: string,
  { disk = nodeDisk, clock = systemClock }: { disk?: Disk; clock?: Clock } = {},
): AsyncGenerator<ShardProblem, void> {
  const image = FolderImage.capture(disk, directory);
  const pacer = new Pacer(clock);
  try {
    for (const path of image.paths) {
      try {
        if (path.endsWith('.tsm')) yield* checkBlocks(image, path, pacer);
        else if (path.endsWith('.wal')) yield* checkLog(image, path, pacer);
        else await readTombstones(image, path);
      } catch (error) {
        yield problemOf(error, path, 0);
      }
    }
  } finally {
    image.release();
  }
}

async function* checkBlocks(disk: Disk, path: string, pacer: Pacer): AsyncGenerator<ShardProblem> {
  const reader = await TsmReader.open(disk, path);
  try {
    const blocks = reader.sequential();
    for (let position = 0; position < reader.index.keyCount; position++) {
      for (const entry of reader.index.blocksAt(position)) {
        try {
          await blocks.readColumn(entry);
        } catch (error) {
          yield problemOf(error, path, entry.offset);
        }
        if (pacer.isDue) await pacer.pause();
      }
    }
  } finally {
    reader.close();
  }
}

async function* checkLog(disk: Disk, path: string, pacer: Pacer): AsyncGenerator<ShardProblem> {
  const problems: ShardProblem[] = [];
  const entries = readEntries(disk, path, {
    keyEncoding: 'latin1',
    onDamage({ offset, skippedBytes, tornTail }): void {
      if (!tornTail) problems.push({ path, offset, problem: `${skippedBytes} bytes of the log cannot be read` });
    },
  });
  for (const entry of entries) {
    if (entry.type === 'record') RowRecord.decode(entry.payload, path);
    if (pacer.isDue) await pacer.pause();
  }
  yield* problems;
}

function problemOf(error: unknown, path: string, offset: number): ShardProblem {
  if (error instanceof DamagedFileError) return { path, offset: error.offset, key: error.key, problem: error.problem };
  if (codeOf(error) === undefined) throw error;
  return { path, offset, problem: messageOf(error) };
}
