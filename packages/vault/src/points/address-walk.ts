import type { FilePart } from './file-cursor.js';
import type { Page } from './page.js';

/** Where the walk is in one file. */
class Position {
  page: Page | undefined;
  index = 0;
  #pageIndex = -1;

  constructor(private readonly part: FilePart) {}

  /** Passes the blocks of this address, if they are next. */
  pass(low: number, high: number): void {
    for (this.settle(); this.page?.low(this.index) === low && this.page.high(this.index) === high; this.settle())
      this.index++;
  }

  /** Moves on to the next page if this one is used up. */
  settle(): void {
    const { file, section } = this.part;
    while (this.index === (this.page?.count ?? 0) && this.#pageIndex < section.pageCount) {
      const next = this.#pageIndex + 1;
      this.page = next < section.pageCount ? file.page(section, next, false) : undefined;
      this.#pageIndex = next;
      this.index = 0;
    }
  }
}

/**
 * Goes through the addresses that some files have, in ascending order and each once. If a page cannot be had, `next`
 * throws, and may be called again.
 */
export class AddressWalk {
  low = 0;
  high = 0;
  readonly #positions: Position[];
  #isStarted = false;

  constructor(parts: readonly FilePart[]) {
    this.#positions = parts.map((part) => new Position(part));
  }

  next(): boolean {
    for (const position of this.#positions) {
      if (this.#isStarted) position.pass(this.low, this.high);
      else position.settle();
    }
    this.#isStarted = true;
    let isFound = false;
    for (const { page, index } of this.#positions) {
      if (!page) continue;
      const [low, high] = [page.low(index), page.high(index)];
      if (isFound && (high === this.high ? low >>> 0 >= this.low >>> 0 : high >>> 0 > this.high >>> 0)) continue;
      this.low = low;
      this.high = high;
      isFound = true;
    }
    return isFound;
  }
}
