// Finds series. In a store, each kind of a series and each writer of a counter has an address of its own.
import {
  Address,
  isAddressExtended,
  KINDS,
  makeSourceDict,
  type Query,
  type Reader,
  type Selector,
  type SeriesInfo,
  Source,
  showTags,
  type Tags,
} from '@marquise/types';
import { compareText, equalTagsOf, Pacer, selects } from '@marquise/types/internal';

/** What a query needs of a store. */
export type QuerySource = Pick<Reader, 'sources' | 'points' | 'pointsDescending'>;

export interface StoredSeries extends SeriesInfo {
  readonly sources: Source[];
}

interface Group<T> {
  readonly name: string;
  readonly tags: Tags;
  readonly members: T[];
}

/** Groups items by some tags of theirs, in the order of those tags. */
export async function groupByTags<T>(items: Iterable<T>, tagsOf: (item: T) => Tags): Promise<Group<T>[]> {
  const pacer = new Pacer();
  const groups = new Map<string, Group<T>>();
  await pacer.forEach(items, (item) => {
    const tags = tagsOf(item);
    const name = showTags(tags);
    if (!groups.get(name)?.members.push(item)) groups.set(name, { name, tags, members: [item] });
  });
  return pacer.sort([...groups.values()], (a, b) => compareText(a.name, b.name));
}

/** The selected series, in the order of their tags. */
export async function findSeries(store: QuerySource, selector: Selector): Promise<StoredSeries[]> {
  const selected: Source[] = [];
  for await (const source of store.sources(equalTagsOf(selector))) {
    if (selects(selector, source.tags)) selected.push(source);
  }
  const groups = await groupByTags(selected, ({ tags }) => tags);
  return new Pacer().map(groups, ({ tags, members: sources }) => ({
    tags,
    kinds: KINDS.filter((kind) => sources.some((source) => source.kind === kind)),
    sources,
  }));
}

/** The keys that any of the series has, sorted. */
export function tagKeysOf(series: readonly SeriesInfo[]): Promise<string[]> {
  return distinct(series, Object.keys);
}

/** The values that the series have for one key, sorted. */
export function tagValuesOf(series: readonly SeriesInfo[], key: string): Promise<string[]> {
  return distinct(series, (tags) => (Object.hasOwn(tags, key) ? [tags[key]] : []));
}

async function distinct(series: readonly SeriesInfo[], textsOf: (tags: Tags) => string[]): Promise<string[]> {
  const pacer = new Pacer();
  const texts = new Set<string>();
  await pacer.forEach(series, ({ tags }) => {
    for (const text of textsOf(tags)) texts.add(text);
  });
  return pacer.sort([...texts], compareText);
}

/** For each series of a query, the sources to read. */
export async function sourcesToRead(store: QuerySource, query: Query): Promise<Source[][]> {
  const { address, kinds = KINDS } = query;
  const series =
    address === undefined ? await withImplied(await findSeries(store, query)) : [[await sourceAt(store, address)]];
  return keepSources(series, ({ kind }) => kinds.includes(kind));
}

/** The series that have a wanted source, with only those. */
export async function keepSources(series: Source[][], isWanted: (source: Source) => boolean): Promise<Source[][]> {
  const kept = await new Pacer().map(series, (sources) => sources.filter(isWanted));
  return kept.filter((sources) => sources.length > 0);
}

/** libmarquise 2 files one dict, under the even address, for the points of both addresses. */
async function withImplied(series: StoredSeries[]): Promise<Source[][]> {
  const pacer = new Pacer();
  const listed = new Set<Address>();
  await pacer.forEach(series, ({ sources }) => {
    for (const { address } of sources) listed.add(address);
  });
  const implies = ({ isForeign, address }: Source): boolean => isForeign && !listed.has(Address.extended(address));
  return pacer.map(series, ({ sources }) => [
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
