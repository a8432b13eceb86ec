import { join } from 'node:path';
import { type Disk, ensureDirectory, writeFileAtomically } from '@marquise/wal';
import {
  compareTsmFileIds,
  formatTsmFileName,
  TEMPORARY_SUFFIX,
  type TsmFileId,
  tombstonePathOf,
} from '../format/file-name.js';
import { encodeTombstones, type Tombstones } from '../format/tombstones.js';
import type { BlockEntry } from '../format/tsm-layout.js';
import { TsmWriter } from '../format/tsm-writer.js';

/** Writes the copies of a shard's files into a folder. They keep their names where that keeps their precedence. */
export class ShardCopy {
  #lastId: TsmFileId = { generation: 0, sequence: 0 };
  #nextId: TsmFileId = this.#lastId;
  #tombstones: Tombstones | undefined;
  #writer: TsmWriter | undefined;
  #lastEntry: BlockEntry | undefined;

  constructor(
    private readonly disk: Disk,
    private readonly directory: string,
    /** Gets the path of each finished file. */
    private readonly written: string[],
  ) {}

  /** Starts the copy of a file. One without blocks leaves nothing behind. */
  begin(id: TsmFileId | undefined, tombstones?: Tombstones): void {
    const { generation, sequence } = this.#lastId;
    if (!id) this.#nextId = { generation: generation + 1, sequence: 1 };
    else this.#nextId = compareTsmFileIds(id, this.#lastId) > 0 ? id : { generation, sequence: sequence + 1 };
    this.#tombstones = tombstones;
  }

  async add(entry: BlockEntry, block: Uint8Array): Promise<void> {
    const last = this.#lastEntry;
    // A damaged name can make two keys one, which a single file cannot hold.
    const clashes = last?.key === entry.key && (last.type !== entry.type || last.from > entry.from);
    if (clashes || this.#writer?.isFullFor(entry.key)) await this.end();
    if (!this.#writer) {
      await ensureDirectory(this.disk, this.directory);
      this.#writer = new TsmWriter(this.disk, this.#nextPath() + TEMPORARY_SUFFIX);
    }
    await this.#writer.writeBlock(entry.key, block, entry);
    this.#lastEntry = entry;
  }

  async end(): Promise<void> {
    if (!this.#writer) return;
    const path = this.#nextPath();
    await this.#writer.finish();
    // The deletes come first, so that no crash leaves the file without them.
    if (this.#tombstones?.keyCount) {
      await writeFileAtomically(this.disk, tombstonePathOf(path), await encodeTombstones(this.#tombstones));
    }
    this.disk.rename(this.#writer.path, path);
    await this.disk.syncDirectory(this.directory);
    this.written.push(path);
    this.#writer = undefined;
    this.#lastEntry = undefined;
    this.#lastId = this.#nextId;
    this.#nextId = { generation: this.#lastId.generation, sequence: this.#lastId.sequence + 1 };
  }

  async abort(): Promise<void> {
    await this.#writer?.abort();
  }

  #nextPath(): string {
    return join(this.directory, formatTsmFileName(this.#nextId));
  }
}
