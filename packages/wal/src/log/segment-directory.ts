import { SerialQueue } from '@marquise/types/internal';
import type { Disk } from '../disk/disk.js';
import { attempt, createIfAbsent, openIfPresent, syncAncestors } from '../disk/files.js';
import { checkSegmentHeader } from './record-format.js';
import { Segment } from './segment.js';
import { lastIdPath, listLastIds, listSegments, segmentPath } from './segment-names.js';

/** Which segments a log has: it gives out their ids, and makes their creation and removal durable. */
export class SegmentDirectory {
  /** Oldest first. */
  readonly segments = new Map<number, Segment>();
  readonly #disk: Disk;
  readonly #path: string;
  #lastId: number;
  #lastIdFiles: number[];
  /** It starts at one, because an earlier process may have died before it synced its changes. */
  #changes = 1;
  #syncedChanges = 0;
  #areAncestorsSynced = false;
  readonly #removals = new SerialQueue();

  constructor(disk: Disk, path: string) {
    this.#disk = disk;
    this.#path = path;
    disk.makeDirectory(path);
    const found = listSegments(disk, path);
    for (const segment of found) {
      refuseNewerFormat(disk, segment.path);
      this.segments.set(segment.id, new Segment(disk, segment));
    }
    this.#lastIdFiles = listLastIds(disk, path);
    this.#lastId = Math.max(found.at(-1)?.id ?? 0, ...this.#lastIdFiles);
  }

  create(): Segment {
    for (let id = this.#lastId + 1; ; id++) {
      const path = segmentPath(this.#path, id);
      const file = createIfAbsent(this.#disk, path);
      if (!file) continue;
      const segment = new Segment(this.#disk, { id, path, sizeBytes: 0 }, file);
      this.segments.set(id, segment);
      this.#lastId = id;
      this.#changes++;
      return segment;
    }
  }

  /** Takes back a segment whose first write failed, so that a full disk does not fill with empty files. */
  abandon(segment: Segment): void {
    if (attempt(() => this.#disk.removeSync(segment.path))) this.#forget(segment);
  }

  async sync(): Promise<void> {
    if (!this.#areAncestorsSynced) await syncAncestors(this.#disk, this.#path);
    this.#areAncestorsSynced = true;
    await this.#syncEntries();
  }

  /** Each removal is durable before the next begins: an old segment that outlived a newer one would undo it. */
  remove(ids: Iterable<number>): Promise<void> {
    const doomed = this.#oldestFirst(ids);
    return this.#removals.run(async () => {
      const staleIds = this.#rememberLastId(doomed);
      await this.sync();
      for (const segment of doomed) {
        await this.#disk.remove(segment.path);
        this.#forget(segment);
        await this.#syncEntries();
      }
      this.#removeLastIdFiles(staleIds);
    });
  }

  removeSync(ids: Iterable<number>): void {
    const doomed = this.#oldestFirst(ids);
    const staleIds = this.#rememberLastId(doomed);
    for (const segment of doomed) {
      this.#disk.removeSync(segment.path);
      this.#forget(segment);
    }
    this.#removeLastIdFiles(staleIds);
  }

  /** Resolves when the removals asked for so far have ended, well or not. */
  idle(): Promise<void> {
    return this.#removals.idle();
  }

  async #syncEntries(): Promise<void> {
    const changes = this.#changes;
    if (changes === this.#syncedChanges) return;
    await this.#disk.syncDirectory(this.#path);
    this.#syncedChanges = Math.max(this.#syncedChanges, changes);
  }

  #oldestFirst(ids: Iterable<number>): Segment[] {
    return [...new Set(ids)].sort((a, b) => a - b).flatMap((id) => this.segments.get(id) ?? []);
  }

  #forget(segment: Segment): void {
    this.segments.delete(segment.id);
    this.#changes++;
  }

  /** Returns the ids of the files that the new one replaces. A failure must not stop a removal: the disk may be full. */
  #rememberLastId(doomed: readonly Segment[]): number[] {
    const id = doomed.at(-1)?.id;
    const stale = this.#lastIdFiles;
    if (id === undefined || stale.some((other) => other >= id)) return [];
    if ([...this.segments.values()].some((other) => other.id > id && other.committedBytes > 0)) return [];
    if (!attempt(() => createIfAbsent(this.#disk, lastIdPath(this.#path, id))?.close())) return [];
    this.#lastIdFiles = [id];
    this.#changes++;
    return stale;
  }

  #removeLastIdFiles(ids: readonly number[]): void {
    for (const id of ids) attempt(() => this.#disk.removeSync(lastIdPath(this.#path, id)));
  }
}

function refuseNewerFormat(disk: Disk, path: string): void {
  const file = openIfPresent(disk, path, 'read');
  try {
    if (file) checkSegmentHeader(file, path);
  } finally {
    file?.close();
  }
}
