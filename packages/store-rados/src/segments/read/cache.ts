import type { Page, Section } from '@marquise/vault/internal';

/** What an item costs beside its bytes. */
const OVERHEAD_BYTES = 512;

export interface LoadedPage {
  readonly section: Section;
  readonly index: number;
  readonly page: Page;
}

interface Item {
  readonly sizeBytes: number;
  evict(): void;
}

/** Bounds the memory of pages, indexes and tombstones. Pages leave in the order that they came, so a hit costs nothing. */
export class Cache {
  readonly #items = new Map<Page | string, Item>();
  readonly #opened = new Map<string, Promise<unknown>>();
  #sizeBytes = 0;

  constructor(readonly maxBytes: number) {}

  /** What `load` makes of the blob of this name. Callers share one load. */
  open<T>(name: string, sizeBytes: number, load: () => Promise<T>): Promise<T> {
    const opened = (this.#opened.get(name) as Promise<T> | undefined) ?? load();
    this.#remove(name);
    this.#makeRoom(sizeBytes);
    this.#opened.set(name, opened);
    this.#add(name, { sizeBytes, evict: () => this.#opened.delete(name) });
    opened.catch(() => this.#opened.get(name) === opened && this.#remove(name));
    return opened;
  }

  /** Puts all these pages in their sections, whatever the bound, where they stay at least until the next call. */
  admit(pages: readonly LoadedPage[]): void {
    this.#makeRoom(pages.reduce((sum, { page }) => sum + page.sizeBytes + OVERHEAD_BYTES, 0));
    for (const { section, index, page } of pages) {
      if (section.pages[index]) continue;
      section.pages[index] = page;
      this.#add(page, { sizeBytes: page.sizeBytes, evict: () => section.pages.fill(undefined, index, index + 1) });
    }
  }

  #makeRoom(sizeBytes: number): void {
    for (const key of this.#items.keys()) {
      if (this.#sizeBytes + sizeBytes <= this.maxBytes) return;
      this.#remove(key);
    }
  }

  #add(key: Page | string, item: Item): void {
    this.#items.set(key, item);
    this.#sizeBytes += item.sizeBytes + OVERHEAD_BYTES;
  }

  #remove(key: Page | string): void {
    const item = this.#items.get(key);
    if (!item) return;
    this.#items.delete(key);
    this.#sizeBytes -= item.sizeBytes + OVERHEAD_BYTES;
    item.evict();
  }
}
