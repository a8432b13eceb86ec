import { joinTime } from '@marquise/columns/internal';
import { Address, type Origin } from '@marquise/types';
import { addressOfHalves } from '@marquise/types/internal';
import type { Damage } from '../files/damage.js';
import { type RandomAccess, rebuildIndex, type Section } from './file-index.js';
import type { Page } from './page.js';
import type { Window } from './windows.js';

const LAST_ADDRESS = Address.of(2n ** 64n - 1n);

/** A file of points as cursors see it, wherever its bytes lie: its pages, and the damage found among them. */
export abstract class PagedFile {
  /** What damage has taken of the file as a whole, where that cannot be narrowed down. Known after `sections`. */
  loss: Damage | undefined;
  /** All that has been found so far, by its offset and problem. */
  readonly damage = new Map<string, Damage>();
  /** For each page that was salvaged in part, what it has lost. */
  readonly #pageLosses = new WeakMap<Page, Damage>();

  constructor(
    readonly path: string,
    readonly sizeBytes: number,
    readonly window: Window,
    private readonly onDamage: (damage: Damage) => void,
  ) {}

  /** With `isKept` false, a page that is not in the cache stays out of it. */
  abstract page(section: Section, index: number, isKept?: boolean): Page;

  /** What a page lacks. */
  lossOf(page: Page): Damage | undefined {
    return this.damage.size === 0 ? undefined : this.#pageLosses.get(page);
  }

  /** For a block that cannot be read. */
  blockDamage(section: Section, page: Page, index: number, problem = 'the block fails its checksum'): Damage {
    const { era } = this.window;
    const address = addressOfHalves(page.low(index), page.high(index));
    return this.found(page.offset + page.startOf(index), problem, {
      lost: 'points',
      origin: section.origin,
      addresses: [address, address],
      range: { from: joinTime(era, page.firstTime(index)), to: joinTime(era, page.lastTime(index)) },
    });
  }

  /** For a file whose index is unreadable. */
  protected rebuiltSections(file: RandomAccess): Map<Origin, Section> {
    const { sections, lostAt } = rebuildIndex(file, this.sizeBytes);
    const { from, to } = this.window;
    if (lostAt === undefined)
      this.found(this.sizeBytes, 'its index is unreadable, which costs no point', { lost: 'nothing' });
    else
      this.loss = this.found(lostAt, 'its index and some of its pages are missing', {
        lost: 'points',
        range: { from, to },
      });
    return sections;
  }

  protected salvage(damaged: Page, section: Section, index: number): Page {
    const { page, isWhole } = damaged.salvage(section.origin);
    const { era } = this.window;
    const last = index + 1 < section.pageCount ? section.firstAddressOf(index + 1) : LAST_ADDRESS;
    const problem = `the head of a page fails its checksum${isWhole ? ', which costs no point' : ''}`;
    const damage = this.found(page.offset, problem, {
      lost: isWhole ? 'nothing' : 'points',
      origin: section.origin,
      addresses: [Address.of(section.firstAddressOf(index)), Address.of(last)],
      range: { from: joinTime(era, section.minTime), to: joinTime(era, section.maxTime) },
    });
    if (!isWhole) this.#pageLosses.set(page, damage);
    return page;
  }

  protected found(offset: number, problem: string, cost: Omit<Damage, 'path' | 'offset' | 'problem'>): Damage {
    const known = this.damage.get(`${offset} ${problem}`);
    if (known) return known;
    const damage = { path: this.path, offset, problem, ...cost };
    this.damage.set(`${offset} ${problem}`, damage);
    this.onDamage(damage);
    return damage;
  }
}
