// What a dead client had told, and not yet written to its log.
import { type Disk, listSegments, readFile } from '@marquise/wal/log';
import type { Ledger } from '../ledger.js';
import { openBatchPath } from './layout.js';
import { decodeOpenBatch, type FoundBatch } from './open-batch-format.js';
import { readRecords } from './survey.js';

export interface Leftover extends FoundBatch {
  /** The start of the same points as a record, if the process ended while it wrote that. */
  readonly tornCopy?: { path: string; offset: number };
}

/**
 * Undefined if there is nothing that the log lacks. A batch outlasts its sealing if the process ends just then, or if
 * a power cut leaves an old state of the file. Sent again, it could undo later writes.
 */
export function readLeftover(disk: Disk, slot: string): Leftover | 'unreadable' | undefined {
  const path = openBatchPath(slot);
  const bytes = readFile(disk, path);
  const found = bytes && decodeOpenBatch(bytes, path);
  // With no sound point, nothing vouches for the numbers in the header.
  if (typeof found !== 'object' || found.chunk.points === 0) return found;

  const { sequence, logEnd } = found;
  let tornCopy: Leftover['tornCopy'];
  let isLogLonger = false;
  for (const { id, path } of listSegments(disk, slot).filter(({ id }) => id >= logEnd.segment)) {
    const records = readRecords(disk, path, {
      from: id === logEnd.segment ? logEnd.offset : 0,
      onDamage({ offset, tornTail }) {
        if (tornTail) tornCopy ??= { path, offset };
      },
    });
    for (const record of records) {
      if (record.knowsOpenBatch && record.sequence >= sequence) return undefined;
      isLogLonger = true;
    }
  }
  return isLogLonger ? found : { ...found, tornCopy };
}

/** The open batch that a slot was found with, from then until its file is gone. */
export class LeftoverFile {
  /** Points that are in no other file. */
  batch: FoundBatch | undefined;
  readonly #found: Leftover | 'unreadable' | undefined;
  #isThere: boolean;
  #isRemovalUnsynced = false;

  /** Must come before the slot's log is opened, since it may shorten the last segment. */
  constructor(
    private readonly disk: Disk,
    private readonly slot: string,
  ) {
    this.#isThere = disk.stat(openBatchPath(slot)) !== undefined;
    this.#found = this.#isThere ? readLeftover(disk, slot) : undefined;
    if (typeof this.#found !== 'object' || this.#found.chunk.points === 0) return;
    this.batch = this.#found;
    const { tornCopy } = this.#found;
    if (!tornCopy) return;
    // It would be reported as a loss.
    const segment = disk.open(tornCopy.path, 'update');
    try {
      segment.truncate(tornCopy.offset);
    } finally {
      segment.close();
    }
  }

  /** While it is, the name is taken. */
  get isThere(): boolean {
    return this.#isThere;
  }

  account(ledger: Ledger): void {
    const found = this.#found;
    if (!found) return;
    const lost = found === 'unreadable' ? 0 : found.lostPoints;
    ledger.adopted += lost + (this.batch?.chunk.points ?? 0);
    if (lost > 0 || !this.batch) ledger.drop(lost, 'damaged', `${openBatchPath(this.slot)} is damaged.`);
  }

  /** Its points are in the log, or delivered. */
  spend(): void {
    this.batch = undefined;
  }

  /** The file is no longer ours to send or remove. */
  forget(): void {
    this.batch = undefined;
    this.#isThere = false;
    this.#isRemovalUnsynced = false;
  }

  removeIfSpent(): void {
    if (this.batch || !this.#isThere) return;
    this.disk.removeSync(openBatchPath(this.slot));
    this.#isThere = false;
    this.#isRemovalUnsynced = true;
  }

  /** Once the log has lost the records that show the file to be spent, no power cut may bring it back. */
  async removeDurablyIfSpent(): Promise<void> {
    this.removeIfSpent();
    if (!this.#isRemovalUnsynced) return;
    await this.disk.syncDirectory(this.slot);
    this.#isRemovalUnsynced = false;
  }
}
