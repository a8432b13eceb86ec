// Sorting in slices, since a hundred thousand points in one go would stall the event loop.
import { concat, deduplicate, type Keep, slice } from '@marquise/columns';
import type { Column } from '@marquise/types';
import type { Pacer } from '@marquise/types/internal';
import { cutIntoBlocks, Merge, sortedRunOf } from './merge.js';

/** How many points are sorted between two looks at the clock. */
export const STEP_POINTS = 8192;

/** As `deduplicate`. The result may share memory with the column. */
export async function deduplicateInSlices(column: Column<'word'>, keep: Keep, pacer: Pacer): Promise<Column<'word'>> {
  const { length } = column.times;
  if (length <= STEP_POINTS) {
    if (pacer.isDue) await pacer.pause();
    return deduplicate(column, keep);
  }
  const earlier = await deduplicateInSlices(slice(column, 0, length >> 1), keep, pacer);
  const later = await deduplicateInSlices(slice(column, length >> 1, length), keep, pacer);
  if (earlier.times[earlier.times.length - 1] < later.times[0]) return concat([earlier, later]);

  const merge = new Merge([...cutIntoBlocks(earlier), ...cutIntoBlocks(later)].map(sortedRunOf), keep);
  const pieces: Column[] = [];
  for (let piece = await merge.next(); piece; piece = await merge.next()) {
    pieces.push(piece);
    if (pacer.isDue) await pacer.pause();
  }
  return concat(pieces) as Column<'word'>;
}
