// series/ holds a checkpoint, 00007.index, and the log of the changes after it, from _00008.wal on.
import { join } from 'node:path';
import { SeriesTable } from '@marquise/columns/internal';
import type { Origin } from '@marquise/types';
import { listSegments } from '@marquise/wal';
import { type Context, pacerOf } from '../files/context.js';
import { type Damage, LOST_TAGS } from '../files/damage.js';
import { listIfPresent, untilSteady } from '../files/folders.js';
import { readVouched } from '../files/vouched-log.js';
import { readCheckpoint } from './checkpoint.js';
import { decodeSeriesRecord, type SeriesRecord } from './series-record.js';

const CHECKPOINT_NAME = /^(\d{5,15})\.index$/;

/** The checkpoint that stands for the segments up to this one. */
export function checkpointName(segment: number): string {
  return `${String(segment).padStart(5, '0')}.index`;
}

/** The last segment of each checkpoint among these files, in ascending order. */
export function checkpointsOf(names: readonly string[]): number[] {
  return names.flatMap((name) => CHECKPOINT_NAME.exec(name)?.slice(1).map(Number) ?? []).sort((a, b) => a - b);
}

/** The sources of each origin. */
export class SeriesIndex {
  tables = new Map<Origin, SeriesTable>();
  readonly damage: Damage[] = [];
  /** The segment that the checkpoint goes up to. */
  checkpoint = 0;
  /** How many sources and origins the log has named since then. */
  loggedCount = 0;
  /** The last records of the log, if no mark follows them. They can be read, and yet may not be on disk. */
  unvouched: Uint8Array[] = [];

  /** Needs no lock. If the owner writes a checkpoint meanwhile, it starts over. */
  static read(directory: string, context: Context, isVersion1 = false): Promise<SeriesIndex> {
    const { disk, clock } = context;
    return untilSteady(disk, directory, async (names) => {
      const index = new SeriesIndex();
      const segments = listSegments(disk, directory);
      index.checkpoint = checkpointsOf(names).at(-1) ?? 0;
      if (index.checkpoint > 0) {
        const { tables, damage } = await readCheckpoint(join(directory, checkpointName(index.checkpoint)), context);
        index.tables = tables;
        index.damage.push(...damage);
      }
      const pacer = pacerOf(clock);
      for (const { id, path } of segments) {
        if (id <= index.checkpoint) continue;
        const records = readVouched(disk, path, {
          lost: 'tags',
          outcome: LOST_TAGS,
          onDamage: (damage) => index.damage.push(damage),
          onMark: () => index.unvouched.splice(0),
          hasNoMarks: isVersion1,
        });
        for (const record of records) {
          index.apply(decodeSeriesRecord(record));
          if (!context.readOnly) index.unvouched.push(record);
          if (pacer.isDue) await pacer.pause();
        }
      }
      const hasNewCheckpoint = checkpointsOf(listIfPresent(disk, directory)).some((id) => id > index.checkpoint);
      return hasNewCheckpoint ? SeriesIndex.read(directory, context, isVersion1) : index;
    });
  }

  get size(): number {
    let size = 0;
    for (const { liveCount } of this.tables.values()) size += liveCount;
    return size;
  }

  apply({ type, origin, sources }: SeriesRecord): void {
    const table = this.tables.get(origin) ?? new SeriesTable();
    this.tables.set(origin, table);
    this.loggedCount += Math.max(1, sources.length);
    for (const source of sources) {
      if (type === 'forget') table.forget(source.addressLow, source.addressHigh);
      else if (table.idOf(source) < 0) table.put(source);
    }
  }
}
