import {
  type Aggregate,
  type Point,
  type Query,
  QueryError,
  type SeriesColumn,
  type Tags,
  TimeStamp,
} from '@marquise/types';
import { makeSeriesColumn, pointAt } from '@marquise/types/internal';
import { type Accumulator, accumulatorsFor, Input, type Result } from './aggregates.js';
import { endOfRun, reversed } from './series-columns.js';

/** A group of several series, or a descending answer, has all its windows open until the end. */
const MAX_OPEN_WINDOWS = 500_000;
const COLUMN_POINTS = 1000;

/**
 * Aggregates some series, each in ascending time, into one. A window's time is its start, and empty ones are left out.
 * Without `every` there is one window, at the time of its first point.
 */
export async function* downsample(
  tags: Tags,
  members: readonly AsyncIterable<SeriesColumn>[],
  aggregate: Aggregate,
  { every, range, descending }: Query,
): AsyncGenerator<SeriesColumn> {
  const isRangeClosed = range.from > TimeStamp.MIN && range.to < TimeStamp.MAX;
  const newAccumulator = accumulatorsFor(aggregate, every ?? (isRangeClosed ? range.to - range.from : undefined));
  const open = new Map<bigint, { time: bigint; accumulator: Accumulator }>();
  const results: Required<Result>[] = [];
  const closeWindows = (): void => {
    for (const { time, accumulator } of [...open.values()].sort((a, b) => (a.time < b.time ? -1 : 1))) {
      for (const result of accumulator.results()) results.push({ time, ...result });
    }
    open.clear();
  };
  const isStreaming = members.length === 1 && !descending;

  for (const [series, columns] of members.entries()) {
    let previous: Point | undefined;
    for await (const column of columns) {
      const { times } = column;
      const input = new Input(column, series, previous);
      for (let start = 0; start < times.length; ) {
        const time = every ? times[start] - (times[start] % every) : times[start];
        const end = every ? endOfRun(times, start, (other) => other < time + every) : times.length;
        const key = every ? time : 0n;
        if (isStreaming && !open.has(key)) closeWindows();
        const window = open.get(key) ?? { time, accumulator: newAccumulator() };
        if (time < window.time) window.time = time;
        if (open.set(key, window).size > MAX_OPEN_WINDOWS) {
          throw new QueryError(
            'every',
            'a group would have over 500,000 windows. Use a longer "every" or a shorter range.',
            'QUERY_TOO_LARGE',
          );
        }
        window.accumulator.add(input, start, end);
        start = end;
      }
      if (column.kind !== 'counter') previous = pointAt(column, times.length - 1);
      if (results.length >= COLUMN_POINTS) yield* columnsOf(tags, results.splice(0));
    }
  }
  closeWindows();
  yield* descending ? [...columnsOf(tags, results)].map(reversed).reverse() : columnsOf(tags, results);
}

function* columnsOf(tags: Tags, results: Required<Result>[]): Generator<SeriesColumn> {
  for (let start = 0, end = 0; start < results.length; start = end) {
    const { kind } = results[start];
    while (end < results.length && end < start + COLUMN_POINTS && results[end].kind === kind) end++;
    const run = results.slice(start, end);
    yield makeSeriesColumn(
      tags,
      kind,
      run.map(({ time }) => time),
      run.map(({ value }) => value),
    );
  }
}
