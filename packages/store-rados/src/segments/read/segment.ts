import { ignore } from '@marquise/types/internal';
import { allocatePage, decodeIndex, Page, PagedFile, type Section, type Window } from '@marquise/vault/internal';
import type { SegmentInfo } from '../format/manifest.js';
import type { Head } from '../head.js';
import type { LoadedPage } from './cache.js';
import { readBlob, readRanges } from './ranges.js';

/** Cursors never wait for a page. This tells their caller to load it, and to try again. */
export class MissingPage extends Error {
  constructor(
    readonly segment: Segment,
    readonly index: number,
  ) {
    super();
  }
}

/** A segment whose index has been read. */
export class Segment extends PagedFile {
  /** Undefined if damage has taken all of it. */
  section: Section | undefined;
  readonly #loading = new Map<number, Promise<LoadedPage>>();

  private constructor(
    private readonly head: Head,
    private readonly info: SegmentInfo,
    window: Window,
  ) {
    super(info.name, info.sizeBytes, window, ignore);
  }

  static async open(head: Head, info: SegmentInfo, window: Window): Promise<Segment> {
    const segment = new Segment(head, info, window);
    let sections = decodeIndex(new Uint8Array(await segment.#read(info.sizeBytes - info.indexBytes, info.indexBytes)));
    if (!sections) {
      const whole = Buffer.from(await segment.#read(0, info.sizeBytes));
      sections = segment.rebuiltSections({ readSync: (into, position) => whole.copy(into, 0, position) });
    }
    segment.section = sections.get(head.origin);
    return segment;
  }

  page(section: Section, index: number): Page {
    const page = section.pages[index];
    if (page) return page;
    throw new MissingPage(this, index);
  }

  /** Reads pages, but for those that another query is reading already. */
  load(indexes: Iterable<number>): Promise<LoadedPage[]> {
    const section = this.section as Section;
    const wanted = [...indexes].sort((a, b) => a - b);
    const missing = wanted.filter((index) => !this.#loading.has(index));
    const ranges = missing.map(
      (index) => [section.offsetOf(index), section.offsetOf(index + 1) - section.offsetOf(index)] as const,
    );
    const reading = readRanges(ranges, (offset, length) => this.#read(offset, length)).finally(() => {
      for (const index of missing) this.#loading.delete(index);
    });
    for (const [at, index] of missing.entries()) {
      this.#loading.set(
        index,
        reading.then((parts) => ({ section, index, page: this.#pageOf(parts[at], section, index) })),
      );
    }
    return Promise.all(wanted.map((index) => this.#loading.get(index) as Promise<LoadedPage>));
  }

  #pageOf(content: Uint8Array, section: Section, index: number): Page {
    const bytes = allocatePage(content.length);
    bytes.set(content);
    const page = new Page(bytes, content.length, section.offsetOf(index));
    return page.isSound ? page : this.salvage(page, section, index);
  }

  #read(offset: number, length: number): Promise<Uint8Array> {
    return readBlob(this.head, this.info, offset, length, (name) =>
      this.found(0, `the object ${name} is missing or cut short`, { lost: 'points' }),
    );
  }
}
