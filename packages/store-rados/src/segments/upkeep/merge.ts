// Merging neighbouring segments of a shard into one, which also applies their deletes.
import { MarquiseError } from '@marquise/types';
import { describeDamage, type FileWriter } from '@marquise/vault/internal';
import { type Blob, EXPIRED, type SegmentInfo, withShards } from '../format/manifest.js';
import type { Head } from '../head.js';
import { Reading } from '../read/reading.js';
import { SegmentsCursor } from '../read/segments-cursor.js';
import { forEachAddress } from '../read/walk.js';
import { Draft } from './draft.js';

/** This many neighbours of one level become one segment of the next. */
const SEGMENTS_PER_LEVEL = 6;
const MAX_SEGMENTS = 64;

export interface MergeRules {
  readonly maxBytes: number;
  /** No more writes are expected. */
  readonly isCold: boolean;
  /** The names of segments to leave alone. */
  readonly skipped: ReadonlySet<string>;
}

/** The merges that a shard is due. No segment is in two. */
export function planMerges(
  segments: readonly SegmentInfo[],
  { maxBytes, isCold, skipped }: MergeRules,
): SegmentInfo[][] {
  const groups: SegmentInfo[][] = [];
  let roomBytes = 0;
  for (const segment of segments) {
    const standsAlone = 2 * segment.sizeBytes > maxBytes || skipped.has(segment.name);
    if (standsAlone || segment.sizeBytes > roomBytes || groups[groups.length - 1].length === MAX_SEGMENTS) {
      groups.push([]);
      roomBytes = standsAlone ? 0 : maxBytes;
    }
    groups[groups.length - 1].push(segment);
    roomBytes -= segment.sizeBytes;
  }
  return groups.flatMap((group, index) => {
    // Only the last group can still grow.
    if (group.length > 1 && (isCold || index < groups.length - 1)) return [group];
    const level = oneLevelOf(group);
    return level
      ? [level]
      : group.filter(({ name, deletes }) => deletes.length > 0 && !skipped.has(name)).map((one) => [one]);
  });
}

function oneLevelOf(group: readonly SegmentInfo[]): SegmentInfo[] | undefined {
  const levelOf = ({ flushes }: SegmentInfo): number => flushes.toString(SEGMENTS_PER_LEVEL).length;
  for (let start = 0; start + SEGMENTS_PER_LEVEL <= group.length; start++) {
    const run = group.slice(start, start + SEGMENTS_PER_LEVEL);
    if (run.every((segment) => levelOf(segment) <= levelOf(run[run.length - 1]))) return run;
  }
  return undefined;
}

/** Damage has stopped a merge, since the objects might still be restored. */
export class DamagedSegments extends MarquiseError {
  constructor(
    readonly names: readonly string[],
    description: string,
  ) {
    super(
      'DAMAGED_OBJECT',
      `${description} It is left as it is. Restore the object, or run "marquise compact --accept-loss" to keep what is sound.`,
    );
  }
}

/** False if another server has replaced any of them meanwhile. */
export function merge(
  head: Head,
  key: string,
  segments: readonly SegmentInfo[],
  { signal, acceptLoss }: { signal?: AbortSignal; acceptLoss?: boolean },
): Promise<boolean> {
  const reading = Reading.whole(head, key, segments);
  const cursor = new SegmentsCursor(reading, key === EXPIRED ? 'last' : head.context.keep);
  const fill = (writer: FileWriter): Promise<void> =>
    forEachAddress(reading, async (low, high) => {
      writer.beginSeries(head.origin, low, high);
      for (cursor.open(low, high); await cursor.next(); ) {
        writer.add(cursor.run, cursor.isAlone);
        if (writer.isDue) await writer.pause();
        signal?.throwIfAborted();
      }
    });

  return Draft.commit(head, async (draft) => {
    const written = await draft.segment(fill);
    const damage = reading.damage.filter(({ lost }) => lost !== 'nothing');
    if (damage.length > 0 && !acceptLoss) {
      const isHit = (segment: SegmentInfo): boolean =>
        [segment, ...segment.deletes].some(({ name }) => damage.some(({ path }) => path === name));
      throw new DamagedSegments(
        segments.filter(isHit).map(({ name }) => name),
        describeDamage(damage[0]),
      );
    }
    return (manifest) => {
      const all = manifest.shards[key] ?? [];
      const start = all.findIndex(({ name }) => name === segments[0].name);
      if (start < 0 || segments.some(({ name }, index) => all[start + index]?.name !== name)) return undefined;
      // A delete that came meanwhile was given to every segment that it concerns, so it holds for all of the new one.
      const later = segments.flatMap(({ deletes }, index) => all[start + index].deletes.slice(deletes.length));
      const history = {
        deletes: [...new Map(later.map((blob): [string, Blob] => [blob.name, blob])).values()],
        flushes: segments.reduce((sum, { flushes }) => sum + flushes, 0),
        flushedMs: segments[segments.length - 1].flushedMs,
      };
      return withShards(manifest, {
        [key]: all.toSpliced(start, segments.length, ...(written ? [{ ...written, ...history }] : [])),
      });
    };
  });
}
