import { checkQuery, type PayloadColumn, type Query, type SeriesColumn, type Source, type Tags } from '@marquise/types';
import { takesAnyKind } from './aggregates.js';
import { readBackwards } from './backwards.js';
import { downsample } from './downsample.js';
import { mergeSources } from './merge-sources.js';
import { groupByTags, keepSources, type QuerySource, sourcesToRead } from './select.js';
import { sliceOf } from './series-columns.js';

/**
 * Answers a query from any store: by series, then by time. It streams, and stops reading when its caller leaves
 * or `signal` is aborted.
 */
export async function* runQuery(store: QuerySource, query: Query, signal?: AbortSignal): AsyncGenerator<SeriesColumn> {
  const { range, by, limit, descending = false } = checkQuery(query);
  const aggregate = query.agg ?? (query.every === undefined ? undefined : 'mean');

  const read = (sources: Source[], isDescending: boolean): AsyncIterable<SeriesColumn> => {
    const stream = ({ address }: Source): AsyncIterable<PayloadColumn> => {
      if (!isDescending) return store.points(address, range);
      return (
        store.pointsDescending?.(address, range) ?? readBackwards((part) => store.points(address, part), range, signal)
      );
    };
    return untilAborted(mergeSources(sources, stream, isDescending), signal);
  };

  const series = await sourcesToRead(store, query);
  if (range.from > range.to) return;
  if (aggregate === undefined) {
    for (const sources of series) yield* limited(read(sources, descending), limit);
    return;
  }
  const isUsable = ({ kind }: Source): boolean => takesAnyKind(aggregate) || (kind !== 'text' && kind !== 'binary');
  const usable = await keepSources(series, isUsable);
  for (const { tags, members } of await groupByTags(usable, ([{ tags }]) => (by ? pick(tags, by) : tags))) {
    yield* limited(
      downsample(
        tags,
        members.map((sources) => read(sources, false)),
        aggregate,
        query,
      ),
      limit,
    );
  }
}

function pick(tags: Tags, keys: readonly string[]): Tags {
  return Object.fromEntries(Object.entries(tags).filter(([key]) => keys.includes(key)));
}

async function* untilAborted<T>(items: AsyncIterable<T>, signal: AbortSignal | undefined): AsyncGenerator<T> {
  signal?.throwIfAborted();
  for await (const item of items) {
    yield item;
    signal?.throwIfAborted();
  }
}

async function* limited(
  columns: AsyncIterable<SeriesColumn>,
  limit = Number.POSITIVE_INFINITY,
): AsyncGenerator<SeriesColumn> {
  let left = limit;
  for await (const column of columns) {
    yield sliceOf(column, 0, left);
    left -= column.times.length;
    if (left <= 0) return;
  }
}
