// Lists of series, tag keys and tag values: from the destination if it makes them, and otherwise from its sources.
import { type Match, QueryError, type Reader, type Selector, type SeriesInfo } from '@marquise/types';
import { makeMatchers } from '@marquise/types/internal';
import { follow, makeQuery, type ReadOptions } from './reading.js';

export interface ListOptions extends Pick<ReadOptions, 'signal'> {
  /** Only series with a point in this range. Both ends are included, and one that is left out is open. */
  readonly from?: ReadOptions['from'];
  readonly to?: ReadOptions['to'];
  /** The most to list. */
  readonly limit?: number;
}

const OPTIONS = ['from', 'to', 'limit', 'signal'];

export type Lister<T> = (
  reader: Reader,
  selector: Selector,
  options: { limit?: number; signal: AbortSignal },
) => Promise<T[]>;

export const seriesLister: Lister<SeriesInfo> = async (reader, selector, options) => {
  try {
    if (reader.series) return await reader.series(selector, options.limit);
  } catch (error) {
    // A server bounds its lists, and streams sources without end.
    if (!(error instanceof QueryError && error.code === 'QUERY_TOO_LARGE')) throw error;
  }
  const { listSeries, scanOfReader } = await import('./local-reads.js');
  return (await listSeries(scanOfReader(reader, options.signal), selector, options)).series;
};

export const keyLister: Lister<string> = async (reader, selector, options) => {
  if (reader.tagKeys) return reader.tagKeys(selector, options.limit);
  const { listTagKeys, scanOfReader } = await import('./local-reads.js');
  return listTagKeys(scanOfReader(reader, options.signal), selector, options);
};

export function valueLister(key: string): Lister<string> {
  return async (reader, selector, options) => {
    if (reader.tagValues) return reader.tagValues(key, selector, options.limit);
    const { listTagValues, scanOfReader } = await import('./local-reads.js');
    return listTagValues(scanOfReader(reader, options.signal), key, selector, options);
  };
}

export async function listWith<T>(
  lister: Lister<T>,
  match: Match,
  options: ListOptions,
  client: { open(signal: AbortSignal): Promise<Reader>; closed: AbortSignal },
): Promise<T[]> {
  const matchers = makeMatchers(match);
  const { range, limit } = makeQuery({}, options, OPTIONS);
  const { signal, release } = follow([client.closed, options.signal]);
  let reader: Reader | undefined;
  try {
    reader = await client.open(signal);
    return range.from > range.to ? [] : await lister(reader, { matchers, range }, { limit, signal });
  } finally {
    release();
    await reader?.close();
  }
}
