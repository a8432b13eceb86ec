import type { Origin } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import type { Disk, DiskFile } from '@marquise/wal';
import type { Damage } from '../files/damage.js';
import type { FileCache } from './file-cache.js';
import { checkFileHead, FOOTER_BYTES, readIndex, type Section } from './file-index.js';
import { allocatePage, Page } from './page.js';
import { PagedFile } from './paged-file.js';
import type { Window } from './windows.js';

/** The file has been merged into another, or dropped. Its reader must look at the shard again. */
export class StaleFileError extends Error {}

export interface FileContext {
  readonly disk: Disk;
  readonly cache: FileCache;
  readonly window: Window;
  readonly onDamage: (damage: Damage) => void;
}

/** One file of points. Nothing is read until it is needed. */
export class PointFile extends PagedFile {
  #sections: Map<Origin, Section> | undefined;
  #file: DiskFile | undefined;
  /** Tells the file from a later one of the same name. */
  #footer: Buffer | undefined;
  #isGone = false;

  /** It holds the generations from `first` to `last`. */
  constructor(
    path: string,
    readonly first: number,
    readonly last: number,
    sizeBytes: number,
    private readonly context: FileContext,
  ) {
    super(path, sizeBytes, context.window, context.onDamage);
  }

  get sections(): Map<Origin, Section> {
    this.#sections ??= this.#readSections();
    return this.#sections;
  }

  page(section: Section, index: number, isKept = true): Page {
    const cached = section.pages[index];
    if (cached) return cached;
    const offset = section.offsetOf(index);
    const sizeBytes = section.offsetOf(index + 1) - offset;
    const bytes = allocatePage(sizeBytes);
    const readBytes = this.#open().readSync(bytes.subarray(0, sizeBytes), offset);
    let page = new Page(bytes, readBytes, offset);
    if (!page.isSound) page = this.salvage(page, section, index);
    if (isKept) this.context.cache.addPage(section, index, page);
    return page;
  }

  rest(): void {
    this.context.cache.noteRest(this);
    const file = this.#file;
    this.#file = undefined;
    file?.close();
  }

  /** For good. Readers that are under way then get a `StaleFileError`. */
  close(): void {
    this.#isGone = true;
    for (const section of this.#sections?.values() ?? []) {
      for (let index = 0; index < section.pageCount; index++) this.context.cache.removePage(section, index);
    }
    try {
      this.rest();
    } catch {
      // It was only read.
    }
  }

  #open(): DiskFile {
    if (this.#isGone) throw new StaleFileError();
    const isOpen = this.#file !== undefined;
    try {
      this.#file ??= this.context.disk.open(this.path, 'read');
    } catch (error) {
      throw codeOf(error) === 'ENOENT' ? new StaleFileError() : error;
    }
    const file = this.#file;
    this.context.cache.noteUse(this);
    if (isOpen) return file;
    try {
      const footer = Buffer.alloc(FOOTER_BYTES);
      file.readSync(footer, Math.max(0, this.sizeBytes - FOOTER_BYTES));
      this.#footer ??= footer;
      if (file.size() === this.sizeBytes && footer.equals(this.#footer)) return file;
      throw new StaleFileError();
    } catch (error) {
      this.rest();
      throw error;
    }
  }

  #readSections(): Map<Origin, Section> {
    const file = this.#open();
    if (!checkFileHead(file, this.path))
      this.found(0, 'its head is unreadable, which costs no point', { lost: 'nothing' });
    return readIndex(file, this.#footer as Buffer, this.sizeBytes) ?? this.rebuiltSections(file);
  }
}
