import type { FilePart } from './file-cursor.js';
import type { Page } from './page.js';

/** Where the walk is in one file. */
class Position {
  page: Page | undefined;
  index = 0;
  #pageIndex = -1;

  constructor(private readonly part: FilePart) {
    this.#settle();
  }

  /** Passes the blocks of this address, if they are next. */
  pass(low: number, high: number): void {
    while (this.page && this.page.low(this.index) === low && this.page.high(this.index) === high) {
      this.index++;
      this.#settle();
    }
  }

  #settle(): void {
    const { file, section } = this.part;
    while (this.index === (this.page?.count ?? 0) && this.#pageIndex < section.pageCount) {
      this.page = ++this.#pageIndex < section.pageCount ? file.page(section, this.#pageIndex, false) : undefined;
      this.index = 0;
    }
  }
}

/** Goes through the addresses that some files have, in ascending order and each once. */
export class AddressWalk {
  low = 0;
  high = 0;
  readonly #positions: Position[];

  constructor(parts: readonly FilePart[]) {
    this.#positions = parts.map((part) => new Position(part));
  }

  next(): boolean {
    let isFound = false;
    for (const { page, index } of this.#positions) {
      if (!page) continue;
      const [low, high] = [page.low(index), page.high(index)];
      if (isFound && (high === this.high ? low >>> 0 >= this.low >>> 0 : high >>> 0 > this.high >>> 0)) continue;
      this.low = low;
      this.high = high;
      isFound = true;
    }
    for (const position of this.#positions) position.pass(this.low, this.high);
    return isFound;
  }
}
