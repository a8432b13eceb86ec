import { codeOf } from '@marquise/types/internal';
import { type Disk, type ReadSegmentOptions, readSegment } from '@marquise/wal/log';
import { positionOf } from './position.js';
import { decodeRecord, type SpoolRecord } from './record.js';

/** The records of a segment. One that has vanished has none. */
export function* readRecords(
  disk: Disk,
  path: string,
  options: ReadSegmentOptions,
): Generator<SpoolRecord & { end: number }> {
  try {
    for (const { payload, end } of readSegment(disk, path, options)) yield { ...decodeRecord(payload), end };
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
}

export interface Survey {
  /** How many points wait. */
  points: number;
  /** When the first of them was told. */
  toldMs: number | undefined;
  /** The offset up to which records are acknowledged. */
  acknowledgedEnd: number;
}

/** Counts what waits in a segment. Pass the slot's saved positions for its oldest segment only. */
export function surveySegment(
  disk: Disk,
  segment: { id: number; path: string },
  positions: readonly string[],
  onDamage?: ReadSegmentOptions['onDamage'],
): Survey {
  let survey: Survey = { points: 0, toldMs: undefined, acknowledgedEnd: 0 };
  for (const record of readRecords(disk, segment.path, { onDamage })) {
    survey.points += record.points;
    survey.toldMs ??= record.toldMs;
    if (positions.includes(positionOf(segment.id, record.end, record)))
      survey = { points: 0, toldMs: undefined, acknowledgedEnd: record.end };
  }
  return survey;
}
