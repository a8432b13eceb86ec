// Lists of series, tag keys and tag values. They come from the table alone, unless the selector has a time range.
import { type Kind, type Selector, type SeriesInfo, type Source, TimeStamp } from '@marquise/types';
import { compareText } from '@marquise/types/internal';
import type { AddressCursor, Scan } from '../scan/cursor.js';
import { inSteps } from '../series/arrays.js';
import { searchIds, selectIds, sortByTags } from '../series/select.js';
import { EXTRA_KEY, type SeriesTable } from '../series/series-table.js';
import { QueryContext, type QueryOptions } from './context.js';

export interface ListOptions extends QueryOptions {
  /** The most to list. */
  readonly limit?: number;
}

export interface SeriesListOptions extends ListOptions {
  /** Words that must all be somewhere in a series' tags, in any case. */
  readonly search?: readonly string[];
}

export interface SeriesList {
  /** With those past the limit. They are not held against a time range, so with one this can be too high. */
  readonly total: number;
  /** In the order of their tags. */
  readonly series: SeriesInfo[];
}

/** An object with its tags. */
const SERIES_BYTES = 300;

/** Tells whether a source has a point in the range of a selector. */
class Probe {
  /** The ids that may be asked about, in that order. */
  expected: Uint32Array = new Uint32Array();
  readonly #cursor: AddressCursor | undefined;

  constructor(
    scan: Scan,
    private readonly table: SeriesTable,
    private readonly selector: Selector,
    private readonly context: QueryContext,
  ) {
    const { range } = selector;
    const isNarrow = range !== undefined && (range.from > TimeStamp.MIN || range.to < TimeStamp.MAX);
    const expected = (): Int32Array => table.addressesOf(this.expected);
    this.#cursor = isNarrow ? scan.cursors({ ...context.requestFor(range), expected })() : undefined;
  }

  get isNeeded(): boolean {
    return this.#cursor !== undefined;
  }

  passes(id: number): boolean | Promise<boolean> {
    const { range } = this.selector;
    if (!this.#cursor || !range) return true;
    if (range.from > range.to) return false;
    const [low, high] = [this.table.addresses.halves[2 * id], this.table.addresses.halves[2 * id + 1]];
    const orImplied = (has: boolean): boolean | Promise<boolean> =>
      has || (this.table.isForeign(id) && this.#hasPoint(low | 1, high));
    const has = this.#hasPoint(low, high);
    const result = typeof has === 'boolean' ? orImplied(has) : has.then(orImplied);
    return this.context.isDueAfter(0) ? Promise.all([result, this.context.pause()]).then(([passes]) => passes) : result;
  }

  async close(): Promise<void> {
    await this.#cursor?.close();
  }

  #hasPoint(low: number, high: number): boolean | Promise<boolean> {
    const cursor = this.#cursor as AddressCursor;
    cursor.open(low, high);
    return cursor.next();
  }
}

async function listing<T>(
  scan: Scan,
  selector: Selector,
  options: QueryOptions,
  list: (table: SeriesTable, probe: Probe, context: QueryContext) => Promise<T>,
): Promise<T> {
  const context = new QueryContext(options);
  const table = await scan.table(selector, context.onLoss);
  const probe = new Probe(scan, table, selector, context);
  const result = await list(table, probe, context).finally(() => probe.close());
  context.throwIfIncomplete();
  return result;
}

export function listSeries(scan: Scan, selector: Selector, options: SeriesListOptions = {}): Promise<SeriesList> {
  const { limit = Number.POSITIVE_INFINITY, search = [] } = options;
  return listing(scan, selector, options, async (table, probe, context) => {
    const found = await searchIds(table, await selectIds(table, selector, context), search, context);
    const ids = await sortByTags(table, found, context);
    probe.expected = ids;
    const series: SeriesInfo[] = [];
    let at = 0;
    while (at < ids.length && series.length < limit) {
      const first = ids[at];
      const kinds: Kind[] = [];
      for (; at < ids.length && table.haveSameTags(first, ids[at]); at++) {
        const kind = table.kindOf(ids[at]);
        const passes = !kinds.includes(kind) && probe.passes(ids[at]);
        if (typeof passes === 'boolean' ? passes : await passes) kinds.push(kind);
      }
      if (kinds.length > 0) series.push({ tags: table.tagsOf(first), kinds });
      if (kinds.length > 0) context.hold(SERIES_BYTES);
      if (context.isDueAfter(0)) await context.pause();
    }
    let total = series.length;
    await inSteps(ids.length - at, context, (start, end) => {
      for (let i = at + start; i < at + end; i++) if (i === at || !table.haveSameTags(ids[i - 1], ids[i])) total++;
    });
    return { total, series };
  });
}

/** The sources behind the series, in no set order. */
export async function* listSources(scan: Scan, selector: Selector, options: QueryOptions): AsyncGenerator<Source> {
  const context = new QueryContext(options);
  const table = await scan.table(selector, context.onLoss);
  const probe = new Probe(scan, table, selector, context);
  try {
    probe.expected = await selectIds(table, selector, context);
    for (const id of probe.expected) {
      if (await probe.passes(id)) yield table.sourceOf(id);
      if (context.isDueAfter(0)) await context.pause();
    }
  } finally {
    await probe.close();
  }
  context.throwIfIncomplete();
}

/** The keys that any of the series has, sorted. */
export function listTagKeys(scan: Scan, selector: Selector, options: ListOptions = {}): Promise<string[]> {
  return listing(scan, selector, options, async (table, probe, context) => {
    const { symbols } = table;
    const isUsed = new Uint8Array(symbols.keys.length);
    await inSteps(symbols.count, context, (start, end) => {
      for (let symbol = start; symbol < end; symbol++) if (symbols.uses[symbol] > 0) isUsed[symbols.keyIds[symbol]] = 1;
    });
    const used = symbols.keys.filter(({ id, name }) => isUsed[id] && name !== EXTRA_KEY);
    const isFound = await find(table, selector, probe, used.length, (symbol) => symbols.keyIds[symbol], context);
    const names = used.filter(({ id }) => isFound?.[id] ?? true).map(({ name }) => name);
    return (await context.sort(names, compareText)).slice(0, options.limit);
  });
}

/** The values that the series have for one key, sorted. */
export function listTagValues(
  scan: Scan,
  key: string,
  selector: Selector,
  options: ListOptions = {},
): Promise<string[]> {
  return listing(scan, selector, options, async (table, probe, context) => {
    const { symbols } = table;
    const tagKey = symbols.findKey(key);
    const used: number[] = [];
    await context.forEach(tagKey?.symbols.values() ?? [], (symbol) => symbols.uses[symbol] > 0 && used.push(symbol));
    const itemOf = (symbol: number): number => (symbols.keyIds[symbol] === tagKey?.id ? symbol : -1);
    const isFound = await find(table, selector, probe, used.length, itemOf, context);
    const values = used.filter((symbol) => isFound?.[symbol] ?? true).map((symbol) => symbols.values[symbol]);
    return (await context.sort(values, compareText)).slice(0, options.limit);
  });
}

/**
 * Marks the items that the symbols of the selected series stand for, or gives undefined if the selector takes all.
 * A series is probed only if it would add an item, and the search ends once `itemCount` are found.
 */
async function find(
  table: SeriesTable,
  selector: Selector,
  probe: Probe,
  itemCount: number,
  itemOf: (symbol: number) => number,
  context: QueryContext,
): Promise<Uint8Array | undefined> {
  if (selector.matchers.length === 0 && !selector.exact && !probe.isNeeded) return undefined;
  const ids = await selectIds(table, selector, context);
  probe.expected = ids;
  const { tags, tagStarts } = table;
  const isFound = new Uint8Array(table.symbols.count);
  const isNew = (at: number): boolean => itemOf(tags[at]) >= 0 && isFound[itemOf(tags[at])] === 0;
  for (let i = 0, left = itemCount; i < ids.length && left > 0; i++) {
    const end = tagStarts[ids[i] + 1];
    let at = tagStarts[ids[i]];
    while (at < end && !isNew(at)) at++;
    const passes = at < end && probe.passes(ids[i]);
    if (typeof passes === 'boolean' ? passes : await passes) {
      for (; at < end; at++) {
        if (!isNew(at)) continue;
        isFound[itemOf(tags[at])] = 1;
        left--;
      }
    }
    if (i % 8192 === 8191 && context.isDue) await context.pause();
  }
  return isFound;
}
