// The points, or the contents, of one namespace. The writer appends in new/, by path and with no lock, so files are
// only ever moved out of there, and the folder itself stays.
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ensureDirectory, nodeDisk, writeFileAtomically } from '@marquise/wal/log';
import type { RecordFormat } from './records.js';
import { TakenFile } from './taken-file.js';

export class Queue {
  /** In the order in which they were taken. */
  readonly files = new Set<TakenFile>();
  readonly #new: string;
  readonly #cur: string;
  readonly #damaged: string;
  #nextOrder: number;

  constructor(
    namespaceFolder: string,
    readonly format: RecordFormat,
  ) {
    [this.#new, this.#cur, this.#damaged] = ['new', 'cur', 'damaged'].map((name) =>
      join(namespaceFolder, format.folder, name),
    );
    const leftovers = filesIn(this.#cur).map((path) => TakenFile.resume(path) ?? path);
    const ours = leftovers.filter((file) => typeof file !== 'string').sort((a, b) => a.order - b.order);
    for (const file of ours) this.files.add(file);
    this.#nextOrder = (ours.at(-1)?.order ?? 0) + 1;
    // What marquised left behind.
    for (const file of leftovers) if (typeof file === 'string') this.#take(file);
  }

  takeNew(): void {
    for (const path of filesIn(this.#new)) this.#take(path);
  }

  /** A writer makes its file again only after it has closed the one that was taken. */
  noteComplete(): void {
    const laterNames = new Set(existsSync(this.#new) ? readdirSync(this.#new) : []);
    for (const file of [...this.files].reverse()) {
      file.isComplete ||= laterNames.has(file.writersName);
      laterNames.add(file.writersName);
    }
  }

  remove(file: TakenFile): void {
    file.remove();
    this.files.delete(file);
  }

  /** Moves a whole file to damaged/, and returns its path there. */
  async setAside(file: TakenFile): Promise<string> {
    const path = await this.#pathInDamaged(file, 'cut');
    renameSync(file.path, path);
    this.files.delete(file);
    return path;
  }

  /** Keeps some records of a file in damaged/, as a spool file of their own, and returns its path. */
  async setRecordsAside(file: TakenFile, records: Uint8Array): Promise<string> {
    const path = await this.#pathInDamaged(file, 'refused');
    await writeFileAtomically(nodeDisk, path, records);
    return path;
  }

  /** A writer uses one name many times, so it alone would overwrite an earlier file. */
  async #pathInDamaged({ writersName }: TakenFile, ending: string): Promise<string> {
    await ensureDirectory(nodeDisk, this.#damaged);
    return join(this.#damaged, `${writersName.split('.')[0]}.${randomBytes(6).toString('hex')}.${ending}`);
  }

  #take(path: string): void {
    // A new namespace's folders are the writer's to make, with its own owner and mode.
    mkdirSync(this.#cur, { recursive: true, mode: 0o750 });
    this.files.add(TakenFile.take(path, this.#cur, this.#nextOrder++));
  }
}

/** Oldest first, since names say nothing about order. */
function filesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name }) => ({ path: join(folder, name), modifiedMs: statSync(join(folder, name)).mtimeMs }))
    .sort((a, b) => a.modifiedMs - b.modifiedMs)
    .map(({ path }) => path);
}
