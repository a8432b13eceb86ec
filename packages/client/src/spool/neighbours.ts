// A client sends only the backlog of its own destination and origin. After a change of either, the old one has nobody.
import { dirname, join } from 'node:path';
import { type Disk, listSegments } from '@marquise/wal/log';
import type { Ledger } from '../ledger.js';
import { listSlots, originInSpoolName, readLabel, readName } from './layout.js';
import { readLeftover } from './leftover.js';
import { readPositions } from './position.js';
import { SlotLock } from './slot-lock.js';
import { surveySegment } from './survey.js';

/** Looks out for the other spools in a client's spool folder. */
export class Neighbours {
  readonly #reported = new Set<string>();

  constructor(
    private readonly own: string,
    private readonly disk: Disk,
    private readonly ledger: Ledger,
  ) {}

  /** Reports, once each, those that have waiting points and no live client. */
  check(): void {
    const { disk } = this;
    const folder = dirname(this.own);
    for (const name of orElse([], () => disk.list(folder))) {
      const directory = join(folder, name);
      if (!originInSpoolName(name) || directory === this.own || this.#reported.has(directory)) continue;
      if (!orElse(false, () => isStranded(disk, directory))) continue;
      const label = orElse(undefined, () => readLabel(disk, directory));
      const origin = label && (orElse(undefined, () => readName(disk, directory, label.origin)) ?? label.origin);
      this.#reported.add(directory);
      this.ledger.stranded(directory, label?.destination, origin);
    }
  }
}

function isStranded(disk: Disk, spool: string): boolean {
  const slots = listSlots(disk, spool);
  return slots.every((slot) => SlotLock.isFree(disk, slot)) && slots.some((slot) => hasWaitingPoints(disk, slot));
}

/** Reads no further than the first segment that has some. */
function hasWaitingPoints(disk: Disk, slot: string): boolean {
  const segments = listSegments(disk, slot);
  if (
    segments.some((segment, at) => surveySegment(disk, segment, at === 0 ? readPositions(disk, slot) : []).points > 0)
  )
    return true;
  const leftover = readLeftover(disk, slot);
  return typeof leftover === 'object' && leftover.chunk.points > 0;
}

/** A spool that we cannot read is not ours to judge. */
function orElse<T>(fallback: T, read: () => T): T {
  try {
    return read();
  } catch {
    return fallback;
  }
}
