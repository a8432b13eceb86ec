import { concat, deduplicate } from '@marquise/columns';
import type { Column } from '@marquise/types';
import type { Disk } from '@marquise/wal';
import { overlaps } from './time-ranges.js';
import type { Tombstones } from './tombstones.js';
import type { TsmReader } from './tsm-reader.js';
import { TsmWriter } from './tsm-writer.js';

/**
 * Copies a file without its deleted points, so that the copy needs no tombstones.
 * Returns false, and leaves no file, if nothing is left.
 */
export async function copyTsmFile(
  disk: Disk,
  { reader, tombstones }: { readonly reader: TsmReader; readonly tombstones: Tombstones },
  path: string,
): Promise<boolean> {
  const writer = new TsmWriter(disk, path);
  const source = reader.sequential();
  try {
    for (let position = 0; position < reader.index.keyCount; position++) {
      const entries = reader.index.blocksAt(position);
      const { key } = entries[0];
      const kept = entries.filter((entry) => !tombstones.covers(key, entry));
      if (kept.some((entry, i) => i > 0 && overlaps(kept[i - 1], entry))) {
        // Trimming blocks that overlap could change their order, and with it which point wins.
        const columns: Column[] = [];
        for (const entry of kept) columns.push(await source.readColumn(entry));
        await writer.write(key, tombstones.filter(key, deduplicate(concat(columns))));
        continue;
      }
      for (const entry of kept) {
        if (tombstones.touches(key, entry))
          await writer.write(key, tombstones.filter(key, await source.readColumn(entry)));
        else await writer.writeBlock(key, await source.readBlock(entry), entry);
      }
    }
    const hasPoints = !writer.isEmpty;
    await (hasPoints ? writer.finish() : writer.abort());
    return hasPoints;
  } catch (error) {
    await writer.abort();
    throw error;
  }
}
