// The folder of one window. Each change to it takes the next generation, and a later generation wins over an earlier.
//
//   000000001-000000006.tsm         points: the generations 1 to 6, merged
//   000000007-000000007.tombstone   a delete
//
// There is no manifest. A file whose generations lie within those of another is left over from a merge, and is ignored.
import { join } from 'node:path';
import type { Address, Origin } from '@marquise/types';
import { type Disk, writeFileAtomically } from '@marquise/wal';
import type { Damage } from '../files/damage.js';
import { listSteadily, TEMPORARY } from '../files/folders.js';
import { encodeTwinFile, readTwinFile } from '../files/twin-file.js';
import type { FileCache } from './file-cache.js';
import type { FilePart } from './file-cursor.js';
import { PointFile, StaleFileError } from './point-file.js';
import { Tombstone } from './tombstone.js';
import type { Window } from './windows.js';

const NAME = /^(\d{9,15})-(\d{9,15})\.(tsm|tombstone)$/;

export interface ShardContext {
  readonly disk: Disk;
  readonly cache: FileCache;
  readonly onDamage: (shard: Shard, damage: Damage) => void;
}

/** A shard's files at one moment. It never changes. */
export class ShardState {
  readonly #parts = new Map<Origin, FilePart[]>();

  constructor(
    /** Oldest first. */
    readonly files: readonly PointFile[],
    readonly tombstones: readonly Tombstone[],
    /** In the files of tombstones. */
    readonly damage: readonly Damage[],
  ) {}

  /** The files that have an origin, oldest first. */
  partsOf(origin: Origin): FilePart[] {
    let parts = this.#parts.get(origin);
    if (parts) return parts;
    parts = this.files.flatMap((file) => {
      const section = file.sections.get(origin);
      const tombstones = this.tombstones.filter((one) => one.origin === origin && one.generation > file.last);
      return section ? [{ file, section, tombstones }] : [];
    });
    // Readers can ask for any origin, so only those that are here are remembered.
    if (parts.length > 0) this.#parts.set(origin, parts);
    return parts;
  }

  get isDamaged(): boolean {
    return this.damage.length > 0 || this.files.some((file) => file.damage.size > 0);
  }
}

export class Shard {
  #state: ShardState | undefined;
  #damagedState: ShardState | undefined;
  #generation = 0;
  #isGone = false;
  /** Whether its folder is known to survive a power cut. */
  #isFolderSynced = false;

  constructor(
    readonly window: Window,
    readonly directory: string,
    private readonly context: ShardContext,
  ) {}

  /** Lists the folder if that has not been done. */
  get state(): ShardState {
    return this.#state ?? this.#list([]);
  }

  /** The same without touching the disk. */
  get knownState(): ShardState | undefined {
    return this.#state;
  }

  get isGone(): boolean {
    return this.#isGone;
  }

  /** After a `StaleFileError` from a file of `seen`. */
  refresh(seen: ShardState): void {
    if (seen !== this.#state) return;
    for (const file of seen.files) file.close();
    this.#state = undefined;
  }

  /** Runs a read of the files again for as long as they are replaced under it. */
  async read<T>(read: (state: ShardState) => T | Promise<T>): Promise<T> {
    for (;;) {
      const { state } = this;
      try {
        return await read(state);
      } catch (error) {
        if (!(error instanceof StaleFileError)) throw error;
        this.refresh(state);
      }
    }
  }

  /** Where to write a file for `install`. One job uses one name. */
  async prepare(job: string): Promise<string> {
    const { disk } = this.context;
    if (!this.#isFolderSynced) {
      disk.makeDirectory(this.directory);
      await disk.syncDirectory(join(this.directory, '..'));
      this.#isFolderSynced = true;
    }
    return join(this.directory, job + TEMPORARY);
  }

  takeGeneration(): number {
    void this.state;
    return ++this.#generation;
  }

  /** Puts a synced file in place as these generations, by default the next, and removes those that it replaces. */
  async install(path: string, first = this.takeGeneration(), last = first): Promise<void> {
    this.context.disk.rename(path, join(this.directory, nameOf(first, last, 'tsm')));
    await this.#adopt();
  }

  /** Hides the points from `low` to `high` in the files so far. */
  async delete(origin: Origin, addresses: readonly Address[], low: number, high: number): Promise<void> {
    const content = encodeTwinFile(Tombstone.encode(origin, addresses, low, high));
    const temporary = await this.prepare('delete.tombstone');
    await writeFileAtomically(this.context.disk, temporary, content);
    // Taken only now, since a merge that began meanwhile would cover an earlier generation without applying it.
    const generation = this.takeGeneration();
    this.context.disk.rename(temporary, join(this.directory, nameOf(generation, generation, 'tombstone')));
    await this.#adopt();
  }

  /** Removes what a crash has left, and says whether there may be something to merge. No job may be under way. */
  async tidy(): Promise<boolean> {
    const { disk } = this.context;
    const names = disk.list(this.directory);
    for (const name of names) if (name.endsWith(TEMPORARY)) await disk.remove(join(this.directory, name));
    const entries = entriesOf(names);
    if (entries.some(({ isReplaced }) => isReplaced)) await this.#adopt();
    return entries.length > 1;
  }

  /** True the first time, so that a ruined file does not fill the log. */
  noteDamage(): boolean {
    const isNew = this.#state === undefined || this.#state !== this.#damagedState;
    this.#damagedState = this.#state;
    return isNew;
  }

  /** Gives up the descriptors of its files. */
  rest(): void {
    for (const file of this.#state?.files ?? []) file.rest();
  }

  /** From now on it has no files. */
  close(): void {
    this.#isGone = true;
    for (const file of this.#state?.files ?? []) file.close();
    this.#state = new ShardState([], [], []);
  }

  /** Takes in a change to the folder, and makes it durable. */
  async #adopt(): Promise<void> {
    const { disk } = this.context;
    const old = this.#state?.files ?? [];
    this.#state = undefined;
    try {
      this.#list(old);
    } finally {
      const kept = (this.#state as ShardState | undefined)?.files ?? [];
      for (const file of old) if (!kept.includes(file)) file.close();
    }
    // Listed before the sync, so that nothing goes whose replacement the sync does not cover.
    const replaced = entriesOf(disk.list(this.directory)).filter(({ isReplaced }) => isReplaced);
    await disk.syncDirectory(this.directory);
    for (const { name } of replaced) await disk.remove(join(this.directory, name));
  }

  #list(known: readonly PointFile[]): ShardState {
    const { disk, cache, onDamage } = this.context;
    const { window } = this;
    const fileContext = { disk, cache, window, onDamage: (damage: Damage): void => onDamage(this, damage) };
    const [files, tombstones, damage]: [PointFile[], Tombstone[], Damage[]] = [[], [], []];
    for (const { name, first, last, isReplaced } of entriesOf(listSteadily(disk, this.directory))) {
      const path = join(this.directory, name);
      this.#generation = Math.max(this.#generation, last);
      if (isReplaced) continue;
      if (name.endsWith('.tsm')) {
        const status = disk.stat(path);
        if (!status) return this.#list(known);
        files.push(
          known.find((file) => file.path === path) ?? new PointFile(path, first, last, status.sizeBytes, fileContext),
        );
        continue;
      }
      const twins = readTwinFile(disk, path);
      if (!twins) return this.#list(known);
      if (twins.content) tombstones.push(new Tombstone(last, twins.content));
      if (twins.isDamaged) damage.push(tombstoneDamage(path, window, twins.content !== undefined));
    }
    this.#state = new ShardState(files, tombstones, damage);
    for (const found of damage) onDamage(this, found);
    return this.#state;
  }
}

function tombstoneDamage(path: string, { from, to }: Window, isReadable: boolean): Damage {
  if (isReadable)
    return { path, offset: 0, problem: 'one of its two copies is unreadable, which costs nothing', lost: 'nothing' };
  return {
    path,
    offset: 0,
    problem: 'it is unreadable, so deleted points are back',
    lost: 'points',
    range: { from, to },
  };
}

function nameOf(first: number, last: number, ending: string): string {
  return `${String(first).padStart(9, '0')}-${String(last).padStart(9, '0')}.${ending}`;
}

/** Oldest first. */
function entriesOf(names: readonly string[]): { name: string; first: number; last: number; isReplaced: boolean }[] {
  let covered = 0;
  return names
    .flatMap((name) => {
      const [, first, last] = NAME.exec(name) ?? [];
      return first ? [{ name, first: Number(first), last: Number(last) }] : [];
    })
    .sort((a, b) => a.first - b.first || b.last - a.last)
    .map((entry) => {
      const isReplaced = entry.last <= covered;
      covered = Math.max(covered, entry.last);
      return { ...entry, isReplaced };
    });
}
