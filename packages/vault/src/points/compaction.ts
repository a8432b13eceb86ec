// Merging a shard's files into one, which also applies deletes and leaves damage behind.
import { ERA_NS } from '@marquise/columns/internal';
import { ignore } from '@marquise/types/internal';
import { type Context, pacerOf } from '../files/context.js';
import type { Damage } from '../files/damage.js';
import type { Keep } from '../store.js';
import { AddressWalk } from './address-walk.js';
import type { FileWriter } from './file-writer.js';
import type { PointFile } from './point-file.js';
import type { Shard, ShardState } from './shard.js';
import { PartsCursor } from './shard-cursor.js';
import { writePointFile } from './write-file.js';

/** This many neighbours of one level become one file of the next. */
const FILES_PER_LEVEL = 6;
/** A larger file is merged only to apply a delete or to mend it, since a merge needs room for a copy. */
const MAX_MERGED_BYTES = 2 * 1024 ** 3;

export interface MergeRules {
  readonly keep: Keep;
  /** Says what damage to a file means to its owner. */
  readonly explain: (damage: Damage) => Damage;
}

/** The neighbours to merge next, if any. With `isCold`, no more writes are expected. */
export function chooseFiles(state: ShardState, isCold: boolean): readonly PointFile[] | undefined {
  const { files } = state;
  if (state.tombstones.length > 0 || state.isDamaged) return files;
  const small = files.slice(files.findLastIndex(({ sizeBytes }) => sizeBytes > MAX_MERGED_BYTES) + 1);
  if (isCold) return small.length > 1 ? small : undefined;
  for (let start = 0; start + FILES_PER_LEVEL <= small.length; start++) {
    const run = small.slice(start, start + FILES_PER_LEVEL);
    if (run.every((file) => levelOf(file) === levelOf(run[0]))) return run;
  }
  return undefined;
}

function levelOf({ first, last }: PointFile): number {
  let level = 0;
  for (let generations = FILES_PER_LEVEL; generations <= last - first + 1; generations *= FILES_PER_LEVEL) level++;
  return level;
}

/**
 * Replaces neighbouring files of `state`, which must be the shard's present one, with one file.
 * Only a merge of all of them ends the tombstones.
 */
export async function merge(
  shard: Shard,
  state: ShardState,
  files: readonly PointFile[],
  { keep, explain }: MergeRules,
  { disk, clock, quarantine }: Context,
  signal: AbortSignal,
): Promise<void> {
  const isFull = files.length === state.files.length;
  const needsNewName = isFull && (files.length < 2 || state.tombstones.length > 0 || state.damage.length > 0);
  const first = isFull ? 1 : files[0].first;
  const last = needsNewName ? shard.takeGeneration() : files[files.length - 1].last;
  const origins = [...new Set(files.flatMap((file) => [...file.sections.keys()]))].sort();
  // Each file remembers its own damage.
  const cursor = new PartsCursor({ descending: false, onLoss: ignore, skipsCache: true }, keep);
  const fill = async (writer: FileWriter): Promise<void> => {
    for (const origin of origins) {
      const parts = state.partsOf(origin).filter(({ file }) => files.some((merged) => merged === file));
      for (const walk = new AddressWalk(parts); walk.next(); ) {
        writer.beginSeries(origin, walk.low, walk.high);
        let hasMore = cursor.start(parts, shard.window.era, walk.low, walk.high, 0, ERA_NS - 1);
        do {
          if (hasMore) writer.add(cursor.run, cursor.isAlone);
          if (writer.isDue) await writer.pause();
          signal.throwIfAborted();
          hasMore &&= cursor.next();
        } while (hasMore);
      }
    }
  };
  const install = async (path: string): Promise<void> => {
    const damage = [...(isFull ? state.damage : []), ...files.flatMap((file) => [...file.damage.values()])];
    for (const found of damage) quarantine.report(explain(found));
    if (damage.length > 0) await quarantine.settle();
    await shard.install(path, first, last);
  };
  await writePointFile({ disk, path: await shard.prepare('merge.tsm'), pacer: pacerOf(clock) }, fill, install);
}
