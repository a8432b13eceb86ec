// The TSM files of a folder, and every change to them.
//
// There is no manifest: whatever is in the folder counts. So each change is a series of steps, each durable before
// the next, such that the folder gives right answers after any of them.
import { basename, join } from 'node:path';
import type { Keep } from '@marquise/columns';
import type { ColumnType, TimeRange } from '@marquise/types';
import type { Pacer } from '@marquise/types/internal';
import { SerialQueue } from '@marquise/types/internal';
import type { Disk } from '@marquise/wal';
import {
  BAD_SUFFIX,
  compareTsmFileIds,
  formatTsmFileName,
  parseTsmFileName,
  TEMPORARY_SUFFIX,
  type TsmFileId,
  tombstonePathOf,
} from '../../format/file-name.js';
import type { BinaryKey } from '../../format/keys.js';
import { appendTombstones, readTombstones } from '../../format/tombstones.js';
import { DataFile } from './data-file.js';

/** Files that are being merged, and the deletes that have hit them since the merge began. */
export interface Claim {
  readonly inputs: readonly DataFile[];
  readonly deletes: { keys: BinaryKey[]; range: TimeRange }[];
}

export class FileStore {
  /** From the oldest to the newest. A change makes a new list. */
  files: readonly DataFile[] = [];
  /** Rises when a file is closed or points are deleted, after which a cursor must seek again. */
  epoch = 0;
  readonly #changes = new SerialQueue();
  readonly #claims = new Set<Claim>();
  #lastGeneration = 0;
  /** A change failed part of the way, so the folder may differ from `files`. */
  #isInDoubt = false;

  constructor(
    readonly disk: Disk,
    readonly directory: string,
    readonly keep: Keep,
  ) {}

  /** Opens the files of the folder that are not open yet. */
  async load(): Promise<void> {
    for (const name of this.disk.list(this.directory)) {
      // The number of a file that was set aside is not used again, or it could not be put back.
      const id = parseTsmFileName(name.endsWith(BAD_SUFFIX) ? name.slice(0, -BAD_SUFFIX.length) : name);
      if (!id) continue;
      this.#lastGeneration = Math.max(this.#lastGeneration, id.generation);
      if (name.endsWith(BAD_SUFFIX) || this.files.some((file) => basename(file.reader.path) === name)) continue;
      this.#add(await DataFile.open(this.disk, this.directory, id, name));
    }
  }

  /** Removes what a crash left behind, and makes durable what it may not have. For the writer, before `load`. */
  async sweep(): Promise<void> {
    await this.disk.syncDirectory(this.directory);
    for (const name of this.disk.list(this.directory)) {
      if (name.endsWith(TEMPORARY_SUFFIX)) await this.disk.remove(join(this.directory, name));
    }
    await this.#removeOrphans();
  }

  nextGeneration(): number {
    return ++this.#lastGeneration;
  }

  /** Where a file is written before `install` gives it its name. */
  temporaryPathOf(id: TsmFileId): string {
    return this.#pathOf(id) + TEMPORARY_SUFFIX;
  }

  typeOf(key: BinaryKey): ColumnType | undefined {
    for (let i = this.files.length - 1; i >= 0; i--) {
      const type = this.files[i].typeOf(key);
      if (type) return type;
    }
    return undefined;
  }

  claim(inputs: readonly DataFile[]): Claim {
    const claim = { inputs, deletes: [] };
    this.#claims.add(claim);
    return claim;
  }

  release(claim: Claim): void {
    this.#claims.delete(claim);
  }

  isClaimed(file: DataFile): boolean {
    return [...this.#claims].some((claim) => claim.inputs.includes(file));
  }

  /** Puts finished temporary files to use, in place of the files that were claimed to make them. */
  install(outputs: readonly TsmFileId[], claim?: Claim): Promise<void> {
    return this.#change(async () => {
      for (const id of outputs) {
        const path = this.#pathOf(id);
        for (const { keys, range } of claim?.deletes ?? []) {
          await appendTombstones(this.disk, tombstonePathOf(path), keys, range);
        }
        this.disk.rename(this.temporaryPathOf(id), path);
        await this.disk.syncDirectory(this.directory);
        this.#add(await DataFile.open(this.disk, this.directory, id));
      }
      for (const file of this.#weakestFirst(claim?.inputs ?? [])) {
        // Freeing a large file's space takes long, and falls to the last of its close and its removal.
        const doomed = this.temporaryPathOf(file.id);
        this.disk.rename(file.reader.path, doomed);
        await this.disk.syncDirectory(this.directory);
        this.#drop(file);
        await this.disk.remove(doomed);
      }
      await this.#removeOrphans();
    });
  }

  /** Hides a range of these keys, which must ascend, in every file. */
  deleteRange(keys: readonly BinaryKey[], range: TimeRange, pacer: Pacer): Promise<void> {
    return this.#change(async () => {
      for (const file of this.#weakestFirst(this.files)) {
        const present: BinaryKey[] = [];
        for (const key of keys) {
          if (file.blocksOf(key, range).length > 0) present.push(key);
          if (pacer.isDue) await pacer.pause();
        }
        if (present.length === 0) continue;
        for (const claim of this.#claims) if (claim.inputs.includes(file)) claim.deletes.push({ keys: present, range });
        await appendTombstones(this.disk, file.tombstonePath, present, range);
        for (const key of present) {
          file.tombstones.add(key, range);
          if (pacer.isDue) await pacer.pause();
        }
        this.epoch++;
        file.stat(this.disk);
      }
    });
  }

  /** Takes in the files and tombstones that `place` puts into the folder. */
  adopt(place: () => Promise<void>): Promise<void> {
    return this.#change(async () => {
      await place();
      await this.#reconcile();
    });
  }

  /** Resolves once `files` is known to match the folder, and says whether that had been in doubt. */
  reconcileIfInDoubt(): Promise<boolean> {
    return this.#changes.run(async () => {
      if (!this.#isInDoubt) return false;
      await this.#reconcile();
      this.#isInDoubt = false;
      return true;
    });
  }

  close(): void {
    for (const file of this.files) this.#drop(file);
  }

  /** Files lose their points in this order, so that a crash never uncovers a point that had been overridden. */
  #weakestFirst(files: readonly DataFile[]): readonly DataFile[] {
    return this.keep === 'last' ? files : files.toReversed();
  }

  #change(steps: () => Promise<void>): Promise<void> {
    return this.#changes.run(async () => {
      if (this.#isInDoubt) await this.#reconcile();
      this.#isInDoubt = true;
      await steps();
      this.#isInDoubt = false;
    });
  }

  async #reconcile(): Promise<void> {
    await this.disk.syncDirectory(this.directory);
    await this.load();
    for (const file of this.files) {
      if (!this.disk.stat(file.reader.path)) this.#drop(file);
      else if (this.disk.stat(file.tombstonePath)) {
        file.tombstones = await readTombstones(this.disk, file.tombstonePath);
        file.stat(this.disk);
        this.epoch++;
      }
    }
    await this.#removeOrphans();
  }

  /** A tombstone without its file would hide points of the next file of that name. */
  async #removeOrphans(): Promise<void> {
    const names = this.disk.list(this.directory);
    const owned = new Set(names.filter((name) => /\.tsm(\.bad)?$/.test(name)).map(tombstonePathOf));
    const orphans = names.filter((name) => name.endsWith('.tombstone') && !owned.has(name));
    for (const name of orphans) await this.disk.remove(join(this.directory, name));
    if (orphans.length > 0) await this.disk.syncDirectory(this.directory);
  }

  #add(file: DataFile): void {
    this.files = [...this.files, file].sort((a, b) => compareTsmFileIds(a.id, b.id));
  }

  #drop(file: DataFile): void {
    this.files = this.files.filter((other) => other !== file);
    this.epoch++;
    file.reader.close();
  }

  #pathOf(id: TsmFileId): string {
    return join(this.directory, formatTsmFileName(id));
  }
}
