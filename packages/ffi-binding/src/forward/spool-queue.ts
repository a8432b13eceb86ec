// The points, or the contents, of one namespace. The writer appends in new/, by path and with no lock, so files are
// only ever claimed, by a move from there to cur/, and the folder itself stays.
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ensureDirectory, nodeDisk, writeFileAtomically } from '@marquise/wal/log';
import { ClaimedFile } from './claimed-file.js';
import type { RecordFormat } from './records.js';

export class SpoolQueue {
  /** In the order in which they were claimed. */
  readonly files = new Set<ClaimedFile>();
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
    const leftovers = filesIn(this.#cur).map((path) => ClaimedFile.resume(path) ?? path);
    const ours = leftovers.filter((file) => typeof file !== 'string').sort((a, b) => a.order - b.order);
    for (const file of ours) this.files.add(file);
    this.#nextOrder = (ours.at(-1)?.order ?? 0) + 1;
    // What marquised left behind.
    for (const file of leftovers) if (typeof file === 'string') this.#claim(file);
  }

  claimNew(): void {
    for (const path of filesIn(this.#new)) this.#claim(path);
  }

  /** A writer makes its file again only after it has closed the one that was claimed. */
  markComplete(): void {
    const laterNames = new Set(existsSync(this.#new) ? readdirSync(this.#new) : []);
    for (const file of [...this.files].reverse()) {
      file.isComplete ||= laterNames.has(file.originalName);
      laterNames.add(file.originalName);
    }
  }

  remove(file: ClaimedFile): void {
    file.remove();
    this.files.delete(file);
  }

  /** Moves a whole file to damaged/, and returns its path there. */
  async quarantine(file: ClaimedFile): Promise<string> {
    const path = await this.#pathInDamaged(file, 'cut');
    renameSync(file.path, path);
    this.files.delete(file);
    return path;
  }

  /** Keeps some records of a file in damaged/, as a spool file of their own, and returns its path. */
  async quarantineRecords(file: ClaimedFile, records: Uint8Array): Promise<string> {
    const path = await this.#pathInDamaged(file, 'refused');
    await writeFileAtomically(nodeDisk, path, records);
    return path;
  }

  /** A writer uses one name many times, so it alone would overwrite an earlier file. */
  async #pathInDamaged({ originalName }: ClaimedFile, ending: string): Promise<string> {
    await ensureDirectory(nodeDisk, this.#damaged);
    return join(this.#damaged, `${originalName.split('.')[0]}.${randomBytes(6).toString('hex')}.${ending}`);
  }

  #claim(path: string): void {
    // A new namespace's folders are the writer's to make, with its own owner and mode.
    mkdirSync(this.#cur, { recursive: true, mode: 0o750 });
    this.files.add(ClaimedFile.claim(path, this.#cur, this.#nextOrder++));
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
