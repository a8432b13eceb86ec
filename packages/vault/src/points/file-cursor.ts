import { SeriesBlock } from '@marquise/codec/internal';
import { type Cursor, Run } from '@marquise/columns/internal';
import type { Damage } from '../files/damage.js';
import type { Section } from './file-index.js';
import type { Page } from './page.js';
import type { PagedFile } from './paged-file.js';
import { type Tombstone, undeleted } from './tombstone.js';

/** One origin in one file, with the later deletes that concern it. */
export interface FilePart {
  readonly file: PagedFile;
  readonly section: Section;
  readonly tombstones: readonly Tombstone[];
}

export interface FileReading {
  readonly descending: boolean;
  readonly onLoss: (damage: Damage) => void;
  /** For a pass over everything, whose pages would only push the useful ones out of the cache. */
  readonly skipsCache?: boolean;
}

/** The blocks of one address in one file. It is used for one address and file after another. */
export class FileCursor implements Cursor {
  readonly run = new Run();
  readonly #block = new SeriesBlock();
  readonly #step: number;
  #part!: FilePart;
  #era = 0;
  #low = 0;
  #high = 0;
  /** The stretch of time that is being read, and those that deletes have cut off from it. */
  #from = 0.5;
  #to = 0.5;
  #stretches: number[] | undefined;
  #page: Page | undefined;
  #pageIndex = -1;
  /** The next block of that page, or -1 if the stretch is done. */
  #index = -1;
  #isOnPage = false;

  constructor(private readonly reading: FileReading) {
    this.#step = reading.descending ? -1 : 1;
  }

  open(part: FilePart, era: number, low: number, high: number, from: number, to: number): void {
    if (part !== this.#part) this.#pageIndex = -1;
    this.#part = part;
    this.#era = era;
    this.#low = low;
    this.#high = high;
    this.#isOnPage = false;
    this.#stretches = part.tombstones.length > 0 ? undeleted(part.tombstones, low, high, from, to) : undefined;
    if (!this.#stretches) this.#seek(from, to);
  }

  next(): boolean {
    for (;;) {
      if (this.#isOnPage && this.#nextBlock()) return true;
      if (!this.#stretches?.length) return false;
      const [from, to] = this.#stretches.splice(this.#step > 0 ? 0 : -2, 2);
      this.#seek(from, to);
    }
  }

  #seek(from: number, to: number): void {
    const { section } = this.#part;
    const [low, high] = [this.#low, this.#high];
    this.#from = from;
    this.#to = to;
    const pageIndex = section.pageOf(low, high, this.#step > 0 ? from : to);
    this.#isOnPage = pageIndex >= 0 || (this.#step > 0 && !section.startsAfter(0, low, high, to));
    if (!this.#isOnPage) return;
    const page = this.#turnTo(Math.max(pageIndex, 0));
    this.#index =
      this.#step > 0 ? page.countUpTo(low, high, from - 1, 'last') : page.countUpTo(low, high, to, 'first') - 1;
  }

  #turnTo(pageIndex: number): Page {
    const { file, section } = this.#part;
    const page =
      pageIndex === this.#pageIndex ? (this.#page as Page) : file.page(section, pageIndex, !this.reading.skipsCache);
    this.#page = page;
    this.#pageIndex = pageIndex;
    const loss = file.lossOf(page);
    if (loss) this.reading.onLoss(loss);
    return page;
  }

  #nextBlock(): boolean {
    const { file, section } = this.#part;
    const [low, high, from, to] = [this.#low, this.#high, this.#from, this.#to];
    for (let page = this.#page as Page; ; ) {
      const index = this.#index;
      if (index < 0 || index >= page.count) {
        const nextPage = this.#pageIndex + this.#step;
        const hasMore =
          this.#step > 0
            ? nextPage < section.pageCount && !section.startsAfter(nextPage, low, high, to)
            : nextPage >= 0 && section.startsAfter(this.#pageIndex, low, high, from);
        if (!hasMore) break;
        page = this.#turnTo(nextPage);
        this.#index = this.#step > 0 ? 0 : page.count - 1;
        continue;
      }
      if (page.low(index) !== low || page.high(index) !== high) break;
      if (page.firstTime(index) > to || page.lastTime(index) < from) break;
      this.#index += this.#step;
      if (!page.isBlockSound(index)) {
        this.reading.onLoss(file.blockDamage(section, page, index));
        continue;
      }
      const block = page.openBlock(index, this.#block);
      this.run.showBlock(this.#era, block);
      if ((block.firstTime >= from && block.lastTime <= to) || this.run.trim(from, to)) return true;
    }
    this.#isOnPage = false;
    return false;
  }
}
