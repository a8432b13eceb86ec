import type { Section } from './file-index.js';
import type { Page } from './page.js';

const MAX_OPEN_FILES = 128;
const MAX_PAGE_BYTES = 48 * 1024 * 1024;
/** What a page costs beside its bytes. */
const PAGE_OVERHEAD_BYTES = 512;

interface OpenFile {
  /** Gives up the descriptor until it is needed again. */
  rest(): void;
}

/** Bounds the open files and the cached pages of a store. The oldest go first, so a hit costs nothing here. */
export class FileCache {
  readonly #open = new Set<OpenFile>();
  readonly #pages = new Map<Page, { section: Section; index: number }>();
  /** Kept between evictions, since a new iterator would step over every entry that has been deleted. */
  #oldest: Iterator<{ section: Section; index: number }> | undefined;
  #pageBytes = 0;

  noteUse(file: OpenFile): void {
    this.#open.delete(file);
    this.#open.add(file);
    if (this.#open.size > MAX_OPEN_FILES) this.#open.values().next().value?.rest();
  }

  noteRest(file: OpenFile): void {
    this.#open.delete(file);
  }

  addPage(section: Section, index: number, page: Page): void {
    section.pages[index] = page;
    this.#pages.set(page, { section, index });
    this.#pageBytes += page.sizeBytes + PAGE_OVERHEAD_BYTES;
    while (this.#pageBytes > MAX_PAGE_BYTES && this.#pages.size > 1) {
      this.#oldest ??= this.#pages.values();
      const oldest = this.#oldest.next().value;
      this.#remove(oldest.section, oldest.index);
    }
  }

  removePage(section: Section, index: number): void {
    // An iterator that stands still holds on to every table that its map has outgrown, and so to their pages.
    this.#oldest = undefined;
    this.#remove(section, index);
  }

  #remove(section: Section, index: number): void {
    const page = section.pages[index];
    if (!page) return;
    section.pages[index] = undefined;
    this.#pages.delete(page);
    this.#pageBytes -= page.sizeBytes + PAGE_OVERHEAD_BYTES;
  }
}
