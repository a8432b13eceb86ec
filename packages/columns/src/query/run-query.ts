import { type Aggregate, checkQuery, KINDS, type Query, type SeriesColumn } from '@marquise/types';
import type { Scan } from '../scan/cursor.js';
import { type QuerySource, scanOfStreams } from '../scan/stream-scan.js';
import { takesAnyKind } from './aggregates/index.js';
import { ColumnBuilder } from './column-builder.js';
import { QueryContext, type QueryOptions } from './context.js';
import { Downsampler } from './downsampler.js';
import { type Groups, groupBy, type Selection, select } from './selection.js';
import { SeriesReader } from './series-reader.js';

/** Columns are handed over several at a time, since a turn of an async generator costs as much as a short series. */
const BATCH_COLUMNS = 64;
const BATCH_POINTS = 4096;

/**
 * Answers a query from any store: by series, then by time. It streams, and stops reading when its caller leaves
 * or `signal` is aborted.
 */
export function runQuery(store: QuerySource, query: Query, signal?: AbortSignal): AsyncGenerator<SeriesColumn> {
  return scanColumns(scanOfStreams(store, signal), query, { signal });
}

export async function* scanColumns(scan: Scan, query: Query, options: QueryOptions): AsyncGenerator<SeriesColumn> {
  for await (const columns of scanBatches(scan, query, options)) {
    for (const column of columns) {
      options.signal?.throwIfAborted();
      yield column;
    }
  }
}

/** The same columns, several at a time. */
export async function* scanBatches(scan: Scan, query: Query, options: QueryOptions): AsyncGenerator<SeriesColumn[]> {
  const { range, by, limit, descending = false } = checkQuery(query);
  const context = new QueryContext(options);
  const aggregate = query.agg ?? (query.every === undefined ? undefined : 'mean');
  const kinds = (query.kinds ?? KINDS).filter(
    (kind) => aggregate === undefined || takesAnyKind(aggregate) || (kind !== 'text' && kind !== 'binary'),
  );
  const selection = await select(scan, query, kinds, context);
  if (range.from > range.to) return context.throwIfIncomplete();
  const request = context.requestFor(range, descending && aggregate === undefined);
  const reader = new SeriesReader(scan, selection, request, context);
  const out = new ColumnBuilder(limit);
  try {
    if (aggregate === undefined) yield* points(selection, descending, reader, out, context);
    else yield* windows(await groupBy(selection, by, context), aggregate, query, reader, out, context);
    if (out.columns.length > 0) yield out.columns.splice(0);
  } finally {
    await reader.close();
  }
  context.throwIfIncomplete();
}

function isBatchFull({ columns }: ColumnBuilder): boolean {
  if (columns.length === 0) return false;
  const { kind, times } = columns[columns.length - 1];
  return columns.length >= BATCH_COLUMNS || times.length >= BATCH_POINTS / 4 || kind === 'text' || kind === 'binary';
}

async function* points(
  { table, ids }: Selection,
  descending: boolean,
  reader: SeriesReader,
  out: ColumnBuilder,
  context: QueryContext,
): AsyncGenerator<SeriesColumn[]> {
  for (let series = 0; series < ids.length; series++) {
    out.begin(() => table.tagsOf(ids[series]));
    reader.open(series);
    for (let hasMore = true; hasMore; ) {
      const next = out.room > 0 && reader.next();
      hasMore = typeof next === 'boolean' ? next : await next;
      if (hasMore) out.addRun(reader.run, reader.kind, descending);
      else out.finish();
      if (isBatchFull(out)) yield out.columns.splice(0);
      if (context.isDueAfter(hasMore ? reader.run.end : 0)) await context.pause();
    }
  }
}

async function* windows(
  { members, starts, tagsOf }: Groups,
  aggregate: Aggregate,
  query: Query,
  reader: SeriesReader,
  out: ColumnBuilder,
  context: QueryContext,
): AsyncGenerator<SeriesColumn[]> {
  const downsampler = new Downsampler(aggregate, query, out, context);
  reader.order = members;
  for (let group = 0; group + 1 < starts.length; group++) {
    out.begin(() => tagsOf(group));
    for (let member = starts[group]; member < starts[group + 1]; member++) {
      downsampler.beginSeries(starts[group + 1] === starts[group] + 1, reader.isIncrements(members[member]));
      reader.open(members[member]);
      for (let hasMore = true; hasMore; ) {
        const next = out.room > 0 && reader.next();
        hasMore = typeof next === 'boolean' ? next : await next;
        const { run, kind } = reader;
        for (let at = run.start; hasMore && at < run.end && out.room > 0; ) {
          at = downsampler.add(run, kind, at);
          if (at < run.end) await downsampler.emit();
          if (isBatchFull(out)) yield out.columns.splice(0);
        }
        if (context.isDueAfter(hasMore ? run.end : 0)) await context.pause();
      }
    }
    const emitted = downsampler.emit();
    if (emitted) await emitted;
    out.finish();
    if (isBatchFull(out)) yield out.columns.splice(0);
  }
}
