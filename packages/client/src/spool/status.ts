// Looks into a spool folder without locks, so it is safe beside live clients.
import { join, resolve } from 'node:path';
import { MarquiseError, type Point } from '@marquise/types';
import { type Disk, listSegments, nodeDisk } from '@marquise/wal/log';
import type { Rejection } from '../queue/chunk.js';
import { deadLetterPath, readRejections } from './dead-letter.js';
import { defaultSpoolFolder, labelPath, listSlots, readLabel, readName, slotPath } from './layout.js';
import { readLeftover } from './leftover.js';
import { readPositions } from './position.js';
import { surveySegment } from './survey.js';

export interface SpoolStatus {
  /** This spool's own directory. Its parent is what a client takes as its `spool` option. */
  readonly directory: string;
  /** Undefined if the spool's label is lost. The next client for the same destination and origin restores it. */
  readonly destination: string | undefined;
  readonly origin: string | undefined;
  /** What the origin was derived from, if it was. */
  readonly originName?: string;
  readonly waitingPoints: number;
  readonly diskBytes: number;
  /** When the oldest waiting point was told. */
  readonly oldest: Date | undefined;
  readonly rejectedPoints: number;
}

/** The spools in a spool folder, or in a `file:` vault's folder. A spool's own directory will do too. */
export function listSpools(folder?: string, disk: Disk = nodeDisk): SpoolStatus[] {
  const root = resolve(folder ?? defaultSpoolFolder());
  const isDirectory = (path: string): boolean => disk.stat(path)?.isDirectory === true;
  if (!isDirectory(root)) {
    if (folder === undefined) return [];
    throw new MarquiseError(
      'NO_SPOOL',
      `There is no folder ${root}. Give the one that the client had as its "spool" option.`,
    );
  }
  const parents = [root, join(root, 'spool')].filter(isDirectory);
  const candidates = [root, ...parents.flatMap((parent) => disk.list(parent).map((name) => join(parent, name)))];
  const isSpool = (path: string): boolean =>
    isDirectory(path) && (!!disk.stat(labelPath(path)) || isDirectory(slotPath(path, 0)));
  return candidates.filter(isSpool).map((directory) => statusOf(disk, directory));
}

/** The rejected points of one spool, with the destination's reason. */
export function* readRejected(directory: string, disk: Disk = nodeDisk): Generator<{ point: Point; reason: string }> {
  for (const { batch, reason } of rejectionsIn(disk, directory)) {
    for (const point of batch) yield { point, reason };
  }
}

function* rejectionsIn(disk: Disk, directory: string): Generator<Rejection> {
  for (const slot of listSlots(disk, directory)) {
    for (const { path } of listSegments(disk, deadLetterPath(slot))) yield* readRejections(disk, path);
  }
}

function statusOf(disk: Disk, directory: string): SpoolStatus {
  const label = readLabel(disk, directory);
  const sums = { waitingPoints: 0, diskBytes: 0, rejectedPoints: 0 };
  let oldestMs = Number.POSITIVE_INFINITY;
  for (const slot of listSlots(disk, directory)) {
    for (const [index, segment] of listSegments(disk, slot).entries()) {
      const { points, toldMs } = surveySegment(disk, segment, index === 0 ? readPositions(disk, slot) : []);
      sums.waitingPoints += points;
      sums.diskBytes += segment.sizeBytes;
      oldestMs = Math.min(oldestMs, toldMs ?? oldestMs);
    }
    const leftover = readLeftover(disk, slot);
    if (typeof leftover !== 'object' || leftover.chunk.points === 0) continue;
    sums.waitingPoints += leftover.chunk.points;
    sums.diskBytes += leftover.chunk.body.length;
    oldestMs = Math.min(oldestMs, leftover.chunk.toldMs);
  }
  for (const { batch } of rejectionsIn(disk, directory)) sums.rejectedPoints += batch.size;
  const oldest = Number.isFinite(oldestMs) ? new Date(oldestMs) : undefined;
  const originName = label && readName(disk, directory, label.origin);
  return {
    directory,
    destination: label?.destination,
    origin: label?.origin,
    ...(originName && { originName }),
    oldest,
    ...sums,
  };
}
