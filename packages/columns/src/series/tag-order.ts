// The order of series: by the ranks of their tags, and then by kind.
import type { Pacer } from '@marquise/types/internal';
import { inSteps, sortByKey } from './arrays.js';
import { KIND_BITS } from './dicts.js';
import type { SeriesTable } from './series-table.js';

const MIN_PRESORTED = 8192;
const MAX_PRESORTED_TAGS = 12;

export function byTags({ tags, tagStarts, traits }: SeriesTable, ranks: Uint32Array): (a: number, b: number) => number {
  return (a, b) => {
    const endA = tagStarts[a + 1];
    const endB = tagStarts[b + 1];
    let atA = tagStarts[a];
    let atB = tagStarts[b];
    for (; atA < endA && atB < endB; atA++, atB++) {
      if (tags[atA] !== tags[atB]) return ranks[tags[atA]] - ranks[tags[atB]];
    }
    return endA - atA - (endB - atB) || (traits[a] & KIND_BITS) - (traits[b] & KIND_BITS);
  };
}

/** Sorts many ids by their first few tags, the last of those first. That leaves little for comparisons to do. */
export async function presortByTags(
  { tags, tagStarts }: SeriesTable,
  ranks: Uint32Array,
  ids: Uint32Array,
  pacer: Pacer,
): Promise<Uint32Array> {
  if (ids.length < Math.max(MIN_PRESORTED, ranks.length / 8)) return ids;
  let mostTags = 0;
  await inSteps(ids.length, pacer, (start, end) => {
    for (let i = start; i < end; i++) mostTags = Math.max(mostTags, tagStarts[ids[i] + 1] - tagStarts[ids[i]]);
  });
  let sorted = ids;
  for (let place = Math.min(mostTags, MAX_PRESORTED_TAGS) - 1; place >= 0; place--) {
    const keyOf = (id: number): number =>
      tagStarts[id] + place < tagStarts[id + 1] ? 1 + ranks[tags[tagStarts[id] + place]] : 0;
    sorted = await sortByKey(sorted, keyOf, ranks.length + 1, pacer);
  }
  return sorted;
}
