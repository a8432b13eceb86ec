// How much of each segment has been synced, so that a segment which is cut or removed later cannot pass for whole.
// One line, and whatever an earlier, longer one left behind it:
//
//   version  segment:bytes:points ...  CRC of all before it
//
// It is written after a sync and is not synced itself, since an older line claims less and is still true.
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { listLastIds } from '@marquise/wal/internal';
import { type Disk, readFile } from '@marquise/wal/log';
import { writeInPlace } from './small-files.js';

const VERSION = '1';

export interface SyncedPart {
  readonly bytes: number;
  readonly points: number;
}

/** By segment, oldest first. */
export type SyncedParts = Map<number, SyncedPart>;

export function syncedPath(slot: string): string {
  return join(slot, 'synced');
}

/** A file that is missing, garbled or of a later version claims nothing. */
export function readSynced(disk: Disk, slot: string): SyncedParts {
  const [line] = new TextDecoder().decode(readFile(disk, syncedPath(slot))).split('\n');
  const words = line.split(' ');
  const isSound = words.pop() === String(crc32(words.join(' '))) && words.shift() === VERSION;
  const parts = isSound ? words.map((word) => word.split(':').map(Number)) : [];
  return new Map(parts.map(([id, bytes, points]) => [id, { bytes, points }]));
}

export function writeSynced(disk: Disk, slot: string, parts: SyncedParts): void {
  const line = [VERSION, ...Array.from(parts, ([id, { bytes, points }]) => `${id}:${bytes}:${points}`)].join(' ');
  writeInPlace(disk, syncedPath(slot), `${line} ${crc32(line)}\n`);
}

/**
 * The synced segments that are gone though no client removed them. A client removes the oldest first, and leaves
 * a mark in place of the newest.
 */
export function missingSegments(disk: Disk, slot: string, parts: SyncedParts, present: readonly number[]): number[] {
  const gone = [...parts.keys()].filter((id) => !present.includes(id));
  if (gone.length === 0) return [];
  const removedUpTo = Math.max(0, ...listLastIds(disk, slot), (present[0] ?? 0) - 1);
  return gone.filter((id) => id > removedUpTo);
}
