// Puts a series back together from its addresses, a stretch of time at a time.
import { KINDS, type PayloadColumn, type SeriesColumn, type Source } from '@marquise/types';
import { endOfRun, interpret, reversed, sliceOf, weightOf } from './series-columns.js';

/** Each stream is read this far at once. Most end sooner and free their connection, and a counter may have many. */
const READ_AHEAD_POINTS = 10_000;

type Open = (source: Source) => AsyncIterable<PayloadColumn>;
type Counts = Extract<SeriesColumn, { kind: 'counter' }>;

class Cursor {
  readonly columns: SeriesColumn[] = [];
  #isDrained = false;

  constructor(
    private readonly source: Source,
    private readonly stream: AsyncIterator<PayloadColumn>,
  ) {}

  async fill(): Promise<void> {
    if (this.columns.length > 0) return;
    for (let weight = 0; weight < READ_AHEAD_POINTS && !this.#isDrained; ) {
      const { done, value } = await this.stream.next();
      this.#isDrained = done === true;
      if (done || value.times.length === 0) continue;
      this.columns.push(interpret(this.source, value));
      weight += weightOf(value);
    }
  }

  takeWhile(holds: (time: bigint) => boolean): SeriesColumn[] {
    const [column] = this.columns;
    const end = endOfRun(column.times, 0, holds);
    if (end === column.times.length) this.columns.shift();
    else if (end > 0) this.columns[0] = sliceOf(column, end, column.times.length);
    return end > 0 ? [sliceOf(column, 0, end)] : [];
  }

  async close(): Promise<void> {
    if (!this.#isDrained) await this.stream.return?.();
  }
}

/** In time order, and at one time in the order of `KINDS`. The counts of all writers at one time are added up. */
export async function* mergeSources(
  sources: readonly Source[],
  open: Open,
  descending: boolean,
): AsyncGenerator<SeriesColumn> {
  if (sources.length === 1) {
    for await (const column of open(sources[0])) if (column.times.length > 0) yield interpret(sources[0], column);
    return;
  }
  const cursors = sources.map((source) => new Cursor(source, open(source)[Symbol.asyncIterator]()));
  const isNoLater = (a: bigint, b: bigint): boolean => (descending ? a >= b : a <= b);
  try {
    for (let live = cursors; ; ) {
      for (const cursor of live) if (cursor.columns.length === 0) await cursor.fill();
      live = live.filter(({ columns }) => columns.length > 0);
      if (live.length === 0) return;
      // Up to the soonest end of any cursor's column, everything is at hand.
      const horizon = live
        .map(({ columns }) => columns[0].times.at(-1) as bigint)
        .reduce((a, b) => (isNoLater(a, b) ? a : b));
      const stretch = live.flatMap((cursor) => cursor.takeWhile((time) => isNoLater(time, horizon)));
      if (stretch.length === 1) yield stretch[0];
      else yield* descending ? [...interleave(stretch.map(reversed))].map(reversed).reverse() : interleave(stretch);
    }
  } finally {
    await Promise.allSettled(cursors.map((cursor) => cursor.close()));
  }
}

function* interleave(stretch: SeriesColumn[]): Generator<SeriesColumn> {
  const counts = stretch.filter((column) => column.kind === 'counter');
  const columns = [
    ...stretch.filter((column) => column.kind !== 'counter'),
    ...(counts.length > 0 ? [addCounts(counts)] : []),
  ];
  const runs = columns
    .sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind))
    .map((column) => ({ column, at: 0 }));
  const timeOf = ({ column, at }: (typeof runs)[number]): bigint => column.times[at];
  while (runs.length > 0) {
    const next = runs.reduce((best, run) => (timeOf(run) < timeOf(best) ? run : best));
    const end = endOfRun(next.column.times, next.at + 1, (time) =>
      runs.every((other) => other === next || time < timeOf(other)),
    );
    yield sliceOf(next.column, next.at, end);
    next.at = end;
    if (end === next.column.times.length) runs.splice(runs.indexOf(next), 1);
  }
}

function addCounts(columns: Counts[]): Counts {
  if (columns.length === 1) return columns[0];
  const middle = columns.length >> 1;
  const [a, b] = [addCounts(columns.slice(0, middle)), addCounts(columns.slice(middle))];
  const times = new BigUint64Array(a.times.length + b.times.length);
  const values = new Float64Array(times.length);
  let length = 0;
  for (let i = 0, j = 0; i < a.times.length || j < b.times.length; length++) {
    times[length] = j === b.times.length || (i < a.times.length && a.times[i] < b.times[j]) ? a.times[i] : b.times[j];
    if (a.times[i] === times[length]) values[length] += a.values[i++];
    if (b.times[j] === times[length]) values[length] += b.values[j++];
  }
  return { ...a, times: times.subarray(0, length), values: values.subarray(0, length) };
}
