// Marquise's data as PromQL sees it.
import {
  type AddressCursor,
  inSteps,
  QueryContext,
  type QueryOptions,
  type Scan,
  type SeriesTable,
  sortByTags,
  sumOf,
} from '@marquise/columns/internal';
import { showTags, type TimeRange } from '@marquise/types';
import { PromqlError } from '../errors.js';
import type { LabelMatcher, SelectHints, Series, Storage } from '../storage.js';
import { rangeOf, Samples } from './samples.js';
import { type LabelView, selectSources } from './select.js';

const BATCH_SERIES = 256;
const BATCH_SAMPLES = 16_384;
/** A series is handed over whole, at 16 bytes a sample. */
const MAX_SERIES_SAMPLES = 50_000_000;
const SOURCE_BYTES = 150;

type Options = Pick<QueryOptions, 'onMemory'>;

export function storageOfScan(scan: Scan, options: Options = {}): Storage {
  return { select: (matchers, hints) => select(scan, matchers, hints, options) };
}

async function* select(
  scan: Scan,
  matchers: readonly LabelMatcher[],
  hints: SelectHints,
  { onMemory }: Options,
): AsyncGenerator<Series[]> {
  const context = new QueryContext({ signal: hints.signal, onIncomplete: hints.warn, onMemory });
  const range = rangeOf(hints.startMs, hints.endMs);
  if (range.from > range.to) return;
  const { view, ids } = await selectSources(scan, matchers, context);
  context.hold(SOURCE_BYTES * ids.length);
  const { table } = view;
  const sorted = await sortByTags(table, ids, context);
  const reader = new SourceReader(scan, table, sorted, range, context);
  const { samples } = reader;
  let batch: Series[] = [];
  try {
    for (const all of await groupByLabels(view, sorted, context)) {
      const sources = all.length > 1 ? ofOneSort(view, all, hints.warn) : all;
      const isIncrements = table.isIncrements(sources[0]);
      const first = samples.count;
      for (const id of sources) {
        const reading = reader.read(id, first, sources.length > 1 && !isIncrements);
        if (reading) await reading;
      }
      if (sources.length > 1) await samples.sort(first);
      const before = isIncrements ? await reader.before(sources, hints.needsTotals) : undefined;
      if (samples.count > first || before?.exists) {
        const [times, values] = [
          samples.times.subarray(first, samples.count),
          samples.values.subarray(first, samples.count),
        ];
        batch.push({ labels: view.labelsOf(sources[0]), times, values, before });
      }
      if (batch.length >= BATCH_SERIES || samples.count >= BATCH_SAMPLES) {
        yield batch;
        batch = [];
        samples.count = 0;
      }
      if (context.isDueAfter(0)) await context.pause();
    }
    if (batch.length > 0) yield batch;
  } finally {
    await reader.close();
    onMemory?.(0);
  }
}

async function groupByLabels(view: LabelView, ids: Uint32Array, context: QueryContext): Promise<Iterable<number[]>> {
  const groups = new Map<string, number[]>();
  const group = (start: number, end: number): void => {
    for (let i = start; i < end; i++) {
      const key = view.keyOf(ids[i]);
      if (!groups.get(key)?.push(ids[i])) groups.set(key, [ids[i]]);
    }
  };
  await inSteps(ids.length, context, group, 1024);
  return groups.values();
}

/** Increments and values cannot be merged into one series. */
function ofOneSort(view: LabelView, ids: number[], warn: (message: string) => void): number[] {
  const increments = ids.filter((id) => view.table.isIncrements(id));
  if (increments.length === 0 || increments.length === ids.length) return ids;
  warn(
    `The series ${showTags(view.labelsOf(ids[0]))} has both increments and values. Its values are left out: rename one of the two.`,
  );
  return increments;
}

/** Reads one source after another with the same two cursors. */
class SourceReader {
  readonly samples: Samples;
  readonly #cursor: AddressCursor;
  #earlier: AddressCursor | undefined;

  constructor(
    private readonly scan: Scan,
    private readonly table: SeriesTable,
    /** All that will be read, in about that order. */
    private readonly ids: Uint32Array,
    private readonly range: TimeRange,
    private readonly context: QueryContext,
  ) {
    this.samples = new Samples(context);
    this.#cursor = this.#newCursor(range);
  }

  /** Adds a source to the series whose samples start at `first`. It returns a promise only if it has to wait. */
  read(id: number, first: number, keepsTies: boolean): void | Promise<void> {
    const [cursor, kind] = [this.#open(this.#cursor, id), this.table.kindIndexOf(id)];
    const take = (hasMore: boolean | Promise<boolean>): void | Promise<void> => {
      for (let next = hasMore; next !== false; next = cursor.next()) {
        if (next !== true) return next.then(take);
        this.samples.add(cursor.run, kind, keepsTies);
        if (this.samples.count - first > MAX_SERIES_SAMPLES) throw tooLong(this.table, id);
        if (this.context.isDueAfter(cursor.run.end)) return this.context.pause().then(() => take(cursor.next()));
      }
    };
    return take(cursor.next());
  }

  /** The increments before the range. Whole blocks are added from their summaries. */
  async before(ids: readonly number[], needsTotal: boolean): Promise<{ exists: boolean; total: number }> {
    const { range, context } = this;
    const before = { exists: false, total: 0 };
    if (range.from === 0n) return before;
    this.#earlier ??= this.#newCursor({ from: 0n, to: range.from - 1n });
    for (const id of ids) {
      const [cursor, kind] = [this.#open(this.#earlier, id), this.table.kindIndexOf(id)];
      while (await cursor.next()) {
        before.exists = true;
        if (!needsTotal) return before;
        const { run } = cursor;
        const known = run.summaryOf(kind, run.start, run.end)?.sum;
        before.total += known ?? sumOf(run.numbers(kind), run.start, run.end, 0);
        if (context.isDueAfter(known === undefined ? run.end : 0)) await context.pause();
      }
      if (context.isDueAfter(0)) await context.pause();
    }
    return before;
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.#cursor.close(), this.#earlier?.close()]);
  }

  #newCursor(range: TimeRange): AddressCursor {
    return this.scan.cursors({ ...this.context.requestFor(range), expected: () => this.table.addressesOf(this.ids) })();
  }

  #open(cursor: AddressCursor, id: number): AddressCursor {
    const { halves } = this.table.addresses;
    cursor.open(halves[2 * id], halves[2 * id + 1]);
    return cursor;
  }
}

function tooLong(table: SeriesTable, id: number): PromqlError {
  return new PromqlError(
    'QUERY_TOO_LARGE',
    `The series ${showTags(table.tagsOf(id))} has over 50 million points in the range of this query. Use a shorter range.`,
  );
}
