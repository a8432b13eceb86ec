import { codeOf } from '@marquise/types/internal';
import { type Damage, type Disk, type ReadSegmentOptions, readSegment } from '@marquise/wal/log';
import { namesSegment, positionOf } from './position.js';
import { decodeRecord, type SpoolRecord } from './record.js';
import type { SyncedPart } from './synced.js';

export type StoredRecord = SpoolRecord & { readonly end: number };

/** The records of a segment. One that has vanished has none. */
export function* readRecords(disk: Disk, path: string, options: ReadSegmentOptions): Generator<StoredRecord> {
  try {
    for (const { payload, end } of readSegment(disk, path, options)) yield { ...decodeRecord(payload), end };
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
}

export function countPointsFrom(disk: Disk, path: string, from: number): number {
  let points = 0;
  for (const record of readRecords(disk, path, { from })) points += record.points;
  return points;
}

export interface Survey {
  /** How many points wait. */
  points: number;
  /** When the first of them was told. */
  toldMs: number | undefined;
  /** The offset up to which records are acknowledged. */
  acknowledgedEnd: number;
}

/**
 * Counts what waits in a segment. Pass the slot's saved positions for its oldest segment only.
 * @param onLoss Is called at most once, with as many points as are known to be lost.
 */
export function surveySegment(
  disk: Disk,
  segment: { id: number; path: string },
  positions: readonly string[],
  synced: SyncedPart = { bytes: 0, points: 0 },
  onLoss?: (points: number, why: string) => void,
): Survey {
  let survey: Survey = { points: 0, toldMs: undefined, acknowledgedEnd: 0 };
  let missing = synced.points;
  const damage: Damage[] = [];
  for (const record of readRecords(disk, segment.path, { onDamage: (found) => damage.push(found) })) {
    survey.points += record.points;
    survey.toldMs ??= record.toldMs;
    if (record.end <= synced.bytes) missing -= record.points;
    if (positions.includes(positionOf(segment.id, record.end, record)))
      survey = { points: 0, toldMs: undefined, acknowledgedEnd: record.end };
  }
  if (damage.length === 0 && missing <= 0) return survey;

  // If some of what is missing may have been delivered, the count would be too high.
  const mayBeDelivered =
    survey.acknowledgedEnd > 0
      ? damage.some(({ offset }) => offset < survey.acknowledgedEnd)
      : positions.some((position) => namesSegment(position, segment.id));
  const places = damage.map(({ skippedBytes, offset }) => `${skippedBytes} bytes at byte ${offset}`);
  const why =
    damage.length > 0
      ? `${places.slice(0, 3).join(', ')}${damage.length > 3 ? ' and more' : ''} of ${segment.path} are damaged.`
      : `${segment.path} was cut short or removed after it was synced.`;
  onLoss?.(mayBeDelivered ? 0 : Math.max(0, missing), why);
  return survey;
}
