import { joinTime } from '@marquise/columns/internal';
import { Address, type Origin } from '@marquise/types';
import { addressOfHalves, codeOf } from '@marquise/types/internal';
import type { Disk, DiskFile } from '@marquise/wal';
import type { Damage } from '../files/damage.js';
import type { FileCache } from './file-cache.js';
import { checkFileHead, FOOTER_BYTES, readIndex, rebuildIndex, type Section } from './file-index.js';
import { allocatePage, Page } from './page.js';
import type { Window } from './windows.js';

const LAST_ADDRESS = Address.of(2n ** 64n - 1n);

/** The file has been merged into another, or dropped. Its reader must look at the shard again. */
export class StaleFileError extends Error {}

export interface FileContext {
  readonly disk: Disk;
  readonly cache: FileCache;
  readonly window: Window;
  readonly onDamage: (damage: Damage) => void;
}

/** One file of points. Nothing is read until it is needed. */
export class PointFile {
  /** What damage has taken of the file as a whole, where that cannot be narrowed down. Known after `sections`. */
  loss: Damage | undefined;
  /** All that has been found so far, by its offset and problem. */
  readonly damage = new Map<string, Damage>();
  /** For each page that was salvaged in part, what it has lost. */
  readonly #pageLosses = new WeakMap<Page, Damage>();
  #sections: Map<Origin, Section> | undefined;
  #file: DiskFile | undefined;
  /** Tells the file from a later one of the same name. */
  #footer: Buffer | undefined;
  #isGone = false;

  /** It holds the generations from `first` to `last`. */
  constructor(
    readonly path: string,
    readonly first: number,
    readonly last: number,
    readonly sizeBytes: number,
    private readonly context: FileContext,
  ) {}

  get sections(): Map<Origin, Section> {
    this.#sections ??= this.#readSections();
    return this.#sections;
  }

  /** With `isKept` false, a page that is not in the cache stays out of it. */
  page(section: Section, index: number, isKept = true): Page {
    const cached = section.pages[index];
    if (cached) return cached;
    const offset = section.offsetOf(index);
    const sizeBytes = section.offsetOf(index + 1) - offset;
    const bytes = allocatePage(sizeBytes);
    const readBytes = this.#open().readSync(bytes.subarray(0, sizeBytes), offset);
    let page = new Page(bytes, readBytes, offset);
    if (!page.isSound) page = this.#salvage(page, section, index);
    if (isKept) this.context.cache.addPage(section, index, page);
    return page;
  }

  /** What a page lacks. */
  lossOf(page: Page): Damage | undefined {
    return this.damage.size === 0 ? undefined : this.#pageLosses.get(page);
  }

  /** For a block that cannot be read. */
  blockDamage(section: Section, page: Page, index: number, problem = 'the block fails its checksum'): Damage {
    const { era } = this.context.window;
    const address = addressOfHalves(page.low(index), page.high(index));
    return this.#found(page.offset + page.startOf(index), problem, {
      lost: 'points',
      origin: section.origin,
      addresses: [address, address],
      range: { from: joinTime(era, page.firstTime(index)), to: joinTime(era, page.lastTime(index)) },
    });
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
      this.#found(0, 'its head is unreadable, which costs no point', { lost: 'nothing' });
    const indexed = readIndex(file, this.#footer as Buffer, this.sizeBytes);
    if (indexed) return indexed;
    const { sections, lostAt } = rebuildIndex(file, this.sizeBytes);
    const { from, to } = this.context.window;
    if (lostAt === undefined)
      this.#found(this.sizeBytes, 'its index is unreadable, which costs no point', { lost: 'nothing' });
    else
      this.loss = this.#found(lostAt, 'its index and some of its pages are missing', {
        lost: 'points',
        range: { from, to },
      });
    return sections;
  }

  #salvage(damaged: Page, section: Section, index: number): Page {
    const { page, isWhole } = damaged.salvage(section.origin);
    const { era } = this.context.window;
    const last = index + 1 < section.pageCount ? section.firstAddressOf(index + 1) : LAST_ADDRESS;
    const problem = `the head of a page fails its checksum${isWhole ? ', which costs no point' : ''}`;
    const damage = this.#found(page.offset, problem, {
      lost: isWhole ? 'nothing' : 'points',
      origin: section.origin,
      addresses: [Address.of(section.firstAddressOf(index)), Address.of(last)],
      range: { from: joinTime(era, section.minTime), to: joinTime(era, section.maxTime) },
    });
    if (!isWhole) this.#pageLosses.set(page, damage);
    return page;
  }

  #found(offset: number, problem: string, cost: Omit<Damage, 'path' | 'offset' | 'problem'>): Damage {
    const known = this.damage.get(`${offset} ${problem}`);
    if (known) return known;
    const damage = { path: this.path, offset, problem, ...cost };
    this.damage.set(`${offset} ${problem}`, damage);
    this.context.onDamage(damage);
    return damage;
  }
}
