// A round trip to Ceph costs as much as reading many pages, so a miss also fetches those that will be wanted next.
import { AddressTable, type ScanRequest, Span } from '@marquise/columns/internal';
import type { FilePart, Section } from '@marquise/vault/internal';
import type { MissingPage, Segment } from './segment.js';

/** The first miss reads this far ahead, and each later one four times as far, since some queries end early. */
const FIRST_BYTES = 2 ** 20;
const MAX_PAGES_OF_ADDRESS = 64;
const MAX_ADDRESSES = 16_384;

/** Where a cursor is: its address, and the times that it still wants of the segments that it is reading. */
export interface Position {
  readonly parts: readonly FilePart[];
  readonly low: number;
  readonly high: number;
  readonly from: number;
  readonly to: number;
}

/** Gives the pages to load, the missing one among them. */
export type ReadAhead = (miss: MissingPage, position?: Position) => Map<Segment, Set<number>>;

/** For a pass over whole segments. */
export const inFileOrder: ReadAhead = ({ segment, index }) => {
  const section = segment.section as Section;
  const pages = new Set([index]);
  for (
    let next = index + 1;
    next < section.pageCount && section.offsetOf(next) - section.offsetOf(index) < FIRST_BYTES;
    next++
  ) {
    if (!section.pages[next]) pages.add(next);
  }
  return new Map([[segment, pages]]);
};

/** For a query: the pages of the address at hand, and of those that it expects to open after it. */
export function byAddress({ range, descending, expected }: ScanRequest, maxBytes: number): ReadAhead {
  const span = new Span(range);
  let upcoming: AddressTable | undefined;
  let budgetBytes = FIRST_BYTES;
  return (miss, position) => {
    const wanted = new Map([[miss.segment, new Set([miss.index])]]);
    if (!position) return wanted;
    let roomBytes = Math.min(budgetBytes, maxBytes);
    budgetBytes *= 4;
    const want = (low: number, high: number, from: number, to: number): void => {
      for (const { file, section } of position.parts) {
        if (section.minTime > to || section.maxTime < from) continue;
        const [first, last] = [Math.max(0, section.pageOf(low, high, from)), section.pageOf(low, high, to)];
        for (let step = 0; step <= Math.min(last - first, MAX_PAGES_OF_ADDRESS) && roomBytes > 0; step++) {
          const index = descending ? last - step : first + step;
          if (section.pages[index]) continue;
          const pages = wanted.get(file as Segment) ?? new Set();
          if (!pages.has(index)) roomBytes -= section.offsetOf(index + 1) - section.offsetOf(index);
          wanted.set(file as Segment, pages.add(index));
        }
      }
    };
    want(position.low, position.high, position.from, position.to);
    upcoming ??= tableOf(expected?.() ?? []);
    const { era } = miss.segment.window;
    const start = upcoming.find(position.low, position.high) + 1;
    const end = start > 0 ? Math.min(upcoming.count, start + MAX_ADDRESSES) : 0;
    for (let id = start; id < end && roomBytes > 0; id++) {
      want(upcoming.halves[2 * id], upcoming.halves[2 * id + 1], span.lowIn(era), span.highIn(era));
    }
    return wanted;
  };
}

function tableOf(halves: ArrayLike<number>): AddressTable {
  const table = new AddressTable(halves.length / 2);
  for (let at = 0; at < halves.length; at += 2) table.add(halves[at] | 0, halves[at + 1] | 0);
  return table;
}
