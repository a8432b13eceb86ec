import type { Disk, DiskFile } from '../disk/disk.js';
import { attempt, isForbidden, openIfPresent } from '../disk/files.js';
import type { SegmentFile } from './segment-names.js';

/** One file of a log, as its writer sees it. */
export class Segment {
  readonly id: number;
  readonly path: string;
  sizeBytes: number;
  /** How far the log has vouched for it. */
  committedBytes: number;
  readonly #disk: Disk;
  readonly #isInherited: boolean;
  #file: DiskFile | undefined;
  #owesCut = false;
  #hasFailed = false;

  /** With `file`, a segment that was just created. Without, one that an earlier process left. */
  constructor(disk: Disk, { id, path, sizeBytes }: SegmentFile, file?: DiskFile) {
    this.id = id;
    this.path = path;
    this.sizeBytes = sizeBytes;
    this.committedBytes = sizeBytes;
    this.#disk = disk;
    this.#isInherited = !file;
    this.#file = file;
  }

  append(bytes: Uint8Array): void {
    this.#file ??= this.#disk.open(this.path, 'update');
    this.#file.writeSync(bytes, this.sizeBytes);
    this.sizeBytes += bytes.length;
  }

  /** Says whether that worked. If not, each sync tries again. */
  tryCut(sizeBytes: number): boolean {
    this.sizeBytes = sizeBytes;
    this.committedBytes = Math.min(this.committedBytes, sizeBytes);
    this.#owesCut = !attempt(() => {
      const file = this.#file ?? this.#disk.open(this.path, 'update');
      try {
        file.truncate(sizeBytes);
      } finally {
        if (file !== this.#file) file.close();
      }
    });
    return !this.#owesCut;
  }

  /**
   * Rejects at most once. By then all who relied on the file have been refused, so later tries promise nothing,
   * and a file that stays broken must not hold up the rest of the log. A file that is gone needs no sync.
   */
  async sync(): Promise<void> {
    if (this.#owesCut) this.tryCut(this.sizeBytes);
    let borrowed: DiskFile | undefined;
    try {
      borrowed = this.#file ? undefined : this.#reopen();
      await (this.#file ?? borrowed)?.sync();
    } catch (error) {
      if (this.#hasFailed) return;
      this.#hasFailed = true;
      throw error;
    } finally {
      borrowed?.close();
    }
  }

  /** Gives up the descriptor. What was not synced can still be synced later, through a new one. */
  release(): void {
    attempt(() => this.#file?.close());
    this.#file = undefined;
  }

  #reopen(): DiskFile | undefined {
    try {
      return openIfPresent(this.#disk, this.path, 'update');
    } catch (error) {
      if (this.#isInherited && isForbidden(error)) return undefined;
      throw error;
    }
  }
}
