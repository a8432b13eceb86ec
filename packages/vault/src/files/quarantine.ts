// quarantine/ keeps each damaged file that the vault has stopped using, beside NAME.note, which says what was lost.
// Readers are told of those losses until an operator removes the note.
import { join, relative, sep } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Logger } from '@marquise/types';
import { codeOf, SerialQueue } from '@marquise/types/internal';
import { type Disk, ensureDirectory, writeFileAtomically } from '@marquise/wal';
import { type Damage, decodeDamage, describeDamage, encodeDamage } from './damage.js';
import { copyFile, listIfPresent } from './folders.js';
import { encodeTwinFile, readTwinFile } from './twin-file.js';

export const QUARANTINE = 'quarantine';
const NOTE = '.note';
const NONE: readonly Damage[] = [];

export class Quarantine {
  readonly directory: string;
  /** Damage in files that are still in their place, by their paths. */
  readonly #pending = new Map<string, Damage[]>();
  #notes = new Map<string, readonly Damage[]>();
  readonly #moves = new SerialQueue();

  constructor(
    private readonly disk: Disk,
    private readonly root: string,
    private readonly logger: Logger,
  ) {
    this.directory = join(root, QUARANTINE);
  }

  /** All that is noted on disk, as it is now, with paths that lead into the quarantine. */
  noted(): readonly Damage[] {
    if (!this.disk.stat(this.directory)) return NONE;
    const names = listIfPresent(this.disk, this.directory).filter((name) => name.endsWith(NOTE));
    this.#notes = new Map(names.map((name) => [name, this.#notes.get(name) ?? this.#read(name)]));
    return [...this.#notes.values()].flat();
  }

  /** The same, and what has been reported and is not noted yet. */
  all(): readonly Damage[] {
    return this.#pending.size === 0 ? this.noted() : [...this.noted(), ...[...this.#pending.values()].flat()];
  }

  /** Logs damage, and tells readers of it from now on. The file must stay until `settle` has succeeded. */
  report(damage: Damage): void {
    const known = this.#pending.get(damage.path) ?? [];
    if (known.some(({ offset, problem }) => offset === damage.offset && problem === damage.problem)) return;
    if (known.length === 0) this.logger.error(`${describeDamage(damage)} \`marquise verify\` says what to do.`);
    this.#pending.set(damage.path, [...known, damage]);
  }

  /** Keeps the reported files and notes their losses, durably. */
  settle(): Promise<void> {
    return this.#moves.run(async () => {
      for (const [path, list] of [...this.#pending]) {
        const note = encodeDamage(list.map((damage) => ({ ...damage, path: '' })));
        const name = `${crc32(note).toString(16).padStart(8, '0')}-${relative(this.root, path).replaceAll(sep, '-')}`;
        await ensureDirectory(this.disk, this.directory);
        await this.#keep(path, join(this.directory, `${name}.damaged`));
        await writeFileAtomically(this.disk, join(this.directory, name + NOTE), encodeTwinFile(note));
        if (this.#pending.get(path) === list) this.#pending.delete(path);
      }
    });
  }

  /** A second name takes no space. Not every file system has them. */
  async #keep(path: string, target: string): Promise<void> {
    const { disk } = this;
    const status = disk.stat(path);
    if (!status) return;
    if (status.isDirectory) {
      disk.makeDirectory(target);
      for (const name of disk.list(path)) await this.#keep(join(path, name), join(target, name));
      return disk.syncDirectory(target);
    }
    disk.removeSync(target);
    try {
      disk.link(path, target);
    } catch (error) {
      if (!['EPERM', 'ENOTSUP', 'EOPNOTSUPP', 'EXDEV', 'ENOSYS'].includes(codeOf(error) ?? '')) throw error;
      const file = disk.open(path, 'read');
      await copyFile(disk, file, target).finally(() => file.close());
    }
  }

  #read(name: string): readonly Damage[] {
    const note = readTwinFile(this.disk, join(this.directory, name));
    if (!note) return NONE;
    const path = join(this.directory, `${name.slice(0, -NOTE.length)}.damaged`);
    if (!note.content) return [{ path, offset: 0, problem: 'the note of what it lost is unreadable', lost: 'points' }];
    return decodeDamage(note.content).map((damage) => ({ ...damage, path }));
  }
}
