// How far a slot is acknowledged: three lines of decimal numbers, each padded to 80 bytes, each naming a record.
//
//   version  segment  end offset  sequence  told at
//
// The first line follows every acknowledgement and is never synced. The other two take turns at being synced for
// a flush, so that a power cut in the middle of one leaves the other.
//
// A line is only a hint. It is believed only if it names the slot's oldest segment, and that segment has exactly
// such a record. If no line is believed, everything is sent again, in order.

import { join } from 'node:path';
import { SerialQueue } from '@marquise/types/internal';
import { type Disk, type DiskFile, readFile } from '@marquise/wal/log';

const VERSION = 1;
const LINE_BYTES = 80;
const LINES = 3;

export function positionOf(segment: number, end: number, record: { number: number; toldMs: number }): string {
  return `${VERSION} ${segment} ${end} ${record.number} ${record.toldMs}`;
}

export function namesSegment(position: string, segment: number): boolean {
  return position.startsWith(`${VERSION} ${segment} `);
}

export function readPositions(disk: Disk, slot: string): string[] {
  try {
    const bytes = Buffer.from(readFile(disk, join(slot, 'position')) ?? []);
    return Array.from({ length: LINES }, (_, line) =>
      bytes.toString('latin1', line * LINE_BYTES, (line + 1) * LINE_BYTES).trim(),
    );
  } catch {
    return [];
  }
}

/** Saves the positions of a slot that we hold. */
export class PositionWriter {
  #wanted: string | undefined;
  #synced: string | undefined;
  #syncedLine = 2;
  readonly #syncs = new SerialQueue();

  constructor(
    private readonly disk: Disk,
    private readonly slot: string,
  ) {}

  /** Saves a position against the end of this process, if it can. */
  note(position: string): void {
    try {
      this.#write(0, position).close();
    } catch {
      // Without the hint, the next client sends a few points twice.
    }
  }

  /** Saves a position against a power cut. Calls that overlap share an fsync, and the last position wins. */
  sync(position: string): Promise<void> {
    this.#wanted = position;
    return this.#syncs.run(() => this.#syncWanted());
  }

  idle(): Promise<void> {
    return this.#syncs.idle();
  }

  async #syncWanted(): Promise<void> {
    const position = this.#wanted;
    if (position === undefined || position === this.#synced) return;
    const line = this.#syncedLine === 1 ? 2 : 1;
    const file = this.#write(line, position);
    await file.sync().finally(() => file.close());
    if (this.#synced === undefined) await this.disk.syncDirectory(this.slot);
    this.#synced = position;
    this.#syncedLine = line;
  }

  #write(line: number, position: string): DiskFile {
    const path = join(this.slot, 'position');
    const file = this.disk.open(path, this.disk.stat(path) ? 'update' : 'create');
    try {
      file.writeSync(Buffer.from(`${position.padEnd(LINE_BYTES - 1)}\n`), line * LINE_BYTES);
      return file;
    } catch (error) {
      file.close();
      throw error;
    }
  }
}
