import { Span } from '@marquise/columns/internal';
import type { Address, TimeRange } from '@marquise/types';
import { Tombstone } from '@marquise/vault/internal';
import {
  type Blob,
  type Manifest,
  type SegmentInfo,
  type Shards,
  windowOfKey,
  withShards,
} from '../format/manifest.js';
import type { Head } from '../head.js';
import { Draft } from './draft.js';

/**
 * Hides points in all the segments that some shards have at one moment, by giving them a tombstone. A merge then frees
 * the space. A tombstone's times are offsets, so each era has its own.
 */
export async function hidePoints(
  head: Head,
  choose: (manifest: Manifest) => Shards,
  addresses: readonly Address[],
  range: TimeRange,
): Promise<void> {
  const span = new Span(range);
  const isHit = ({ minTime, maxTime }: SegmentInfo, era: number): boolean =>
    minTime <= span.highIn(era) && maxTime >= span.lowIn(era);
  const shardsHit = (manifest: Manifest): { key: string; era: number }[] =>
    Object.keys(choose(manifest))
      .map((key) => ({ key, era: windowOfKey(key).era }))
      .filter(({ key, era }) => manifest.shards[key]?.some((segment) => isHit(segment, era)));

  const write = async (draft: Draft): Promise<(manifest: Manifest) => Manifest | undefined> => {
    const tombstones = new Map<number, Blob>();
    for (const era of new Set(shardsHit(head.contents.manifest).map(({ era }) => era))) {
      const content = Tombstone.encode(head.origin, addresses, span.lowIn(era), span.highIn(era));
      tombstones.set(era, await draft.records('delete', [[content]]));
    }
    return (manifest) => {
      const hit = shardsHit(manifest);
      if (hit.some(({ era }) => !tombstones.has(era))) return undefined;
      const marked = (segment: SegmentInfo, era: number): SegmentInfo =>
        isHit(segment, era) ? { ...segment, deletes: [...segment.deletes, tombstones.get(era) as Blob] } : segment;
      return withShards(
        manifest,
        Object.fromEntries(hit.map(({ key, era }) => [key, manifest.shards[key].map((one) => marked(one, era))])),
      );
    };
  };
  while (shardsHit(head.contents.manifest).length > 0 && !(await Draft.commit(head, write)));
}
