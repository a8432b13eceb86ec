// Finds series. In a store, each kind of a series and each writer of a counter has an address of its own.
import {
  Address,
  compareText,
  equalTagsOf,
  isAddressExtended,
  KINDS,
  makeSourceDict,
  type Query,
  type Reader,
  type Selector,
  type SeriesInfo,
  Source,
  selects,
  showTags,
  type Tags,
} from '@marquise/types';

/** What a query needs of a store. */
export type QuerySource = Pick<Reader, 'sources' | 'points' | 'pointsDescending'>;

export interface StoredSeries extends SeriesInfo {
  readonly sources: Source[];
}

/** Groups items by some tags of theirs, in the order of those tags. */
export function groupByTags<T>(items: Iterable<T>, tagsOf: (item: T) => Tags): { tags: Tags; members: T[] }[] {
  const groups: Groups<T> = new Map();
  for (const item of items) addToGroup(groups, tagsOf(item), item);
  return inOrder(groups);
}

type Groups<T> = Map<string, { tags: Tags; members: T[] }>;

function addToGroup<T>(groups: Groups<T>, tags: Tags, item: T): void {
  const key = showTags(tags);
  if (!groups.get(key)?.members.push(item)) groups.set(key, { tags, members: [item] });
}

function inOrder<T>(groups: Groups<T>): { tags: Tags; members: T[] }[] {
  return [...groups].sort(([a], [b]) => compareText(a, b)).map(([, group]) => group);
}

/** The selected series, in the order of their tags. */
export async function findSeries(store: QuerySource, selector: Selector): Promise<StoredSeries[]> {
  // Grouping as they come leaves little to do at the end, where the event loop gets no turn.
  const groups: Groups<Source> = new Map();
  for await (const source of store.sources(equalTagsOf(selector))) {
    if (selects(selector, source.tags)) addToGroup(groups, source.tags, source);
  }
  return inOrder(groups).map(({ tags, members: sources }) => ({
    tags,
    kinds: KINDS.filter((kind) => sources.some((source) => source.kind === kind)),
    sources,
  }));
}

/** The keys that any of the series has, sorted. */
export function tagKeysOf(series: readonly SeriesInfo[]): string[] {
  return [...new Set(series.flatMap(({ tags }) => Object.keys(tags)))].sort(compareText);
}

/** The values that the series have for one key, sorted. */
export function tagValuesOf(series: readonly SeriesInfo[], key: string): string[] {
  return [...new Set(series.flatMap(({ tags }) => (Object.hasOwn(tags, key) ? [tags[key]] : [])))].sort(compareText);
}

/** For each series of a query, the sources to read. */
export async function sourcesToRead(store: QuerySource, query: Query): Promise<Source[][]> {
  const { address, kinds = KINDS } = query;
  const series =
    address === undefined ? withImplied(await findSeries(store, query)) : [[await sourceAt(store, address)]];
  return series
    .map((sources) => sources.filter(({ kind }) => kinds.includes(kind)))
    .filter((sources) => sources.length > 0);
}

/** libmarquise 2 files one dict, under the even address, for the points of both addresses. */
function withImplied(series: StoredSeries[]): Source[][] {
  const listed = new Set(series.flatMap(({ sources }) => sources.map(({ address }) => address)));
  const implies = ({ isForeign, address }: Source): boolean => isForeign && !listed.has(Address.extended(address));
  return series.map(({ sources }) => [
    ...sources,
    ...sources.filter(implies).map(({ address, dict }) => Source.at(Address.extended(address), dict)),
  ]);
}

/** An address with no dict has no tags, and its payloads are read as uint or binary. */
async function sourceAt(store: QuerySource, address: Address): Promise<Source> {
  let dict = makeSourceDict({});
  for await (const source of store.sources({})) {
    if (source.address === address) return source;
    if (isAddressExtended(address) && source.address === Address.simple(address) && source.isForeign)
      dict = source.dict;
  }
  return Source.at(address, dict);
}
