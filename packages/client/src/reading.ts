// What `read` makes of its arguments, and who computes the answer.
import {
  Address,
  type Aggregate,
  checkQuery,
  type Kind,
  type Match,
  type Point,
  type Query,
  QueryError,
  type Reader,
  type SeriesColumn,
  TimeStamp,
} from '@marquise/types';
import {
  describeValue,
  isPlainObject,
  makeMatchers,
  messageOf,
  pointAt,
  readEvery,
  typeError,
} from '@marquise/types/internal';
import { type Time, toNanoseconds } from './tell/arguments.js';

export interface ReadOptions {
  /** Both ends are included, and one that is left out is open. */
  readonly from?: Time;
  readonly to?: Time;
  /** The width of a window, such as `'1m'` or `'1mo'`, or in nanoseconds. */
  readonly every?: string | bigint;
  /** Makes days, weeks, months and years follow the clocks of a zone, such as `'Europe/Berlin'`. */
  readonly timezone?: string;
  /** What each window gives, by default its mean. Without `every`, the whole range is one window. */
  readonly agg?: Aggregate;
  /** Aggregates together the series that agree on these tags. An empty list makes one group of all. */
  readonly by?: readonly string[];
  /** The most points of each series. */
  readonly limit?: number;
  /** Newest first. */
  readonly descending?: boolean;
  /** Only points of these kinds. */
  readonly kinds?: readonly Kind[];
  /** Only series with no tags beyond those in the match. */
  readonly exact?: boolean;
  readonly signal?: AbortSignal;
}

const OPTIONS = ['from', 'to', 'every', 'timezone', 'agg', 'by', 'limit', 'descending', 'kinds', 'exact', 'signal'];

export function makeQuery(subject: Match | Address, options: ReadOptions, known = OPTIONS): Query {
  if (!isPlainObject(options as unknown)) {
    throw typeError('BAD_OPTION', `The options are an object such as { from, to }, not ${describeValue(options)}.`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined) throw new QueryError(unknown, `there is no such option. Use ${known.join(', ')}.`);
  const { from = TimeStamp.MIN, to = TimeStamp.MAX, every, signal: _, ...rest } = options;
  return checkQuery({
    ...rest,
    ...(typeof subject === 'bigint'
      ? { matchers: [], address: Address.of(subject) }
      : { matchers: makeMatchers(subject) }),
    range: { from: toNanoseconds(from), to: toNanoseconds(to) },
    ...(typeof every === 'string' ? windowsOf(every, options.timezone) : { every }),
  });
}

function windowsOf(text: string, timezone: string | undefined): Pick<Query, 'every' | 'months'> {
  try {
    return readEvery(text, timezone);
  } catch (error) {
    throw new QueryError('every', messageOf(error));
  }
}

/** A destination that knows only addresses, as Vaultaire does, leaves the work to us. */
export async function* answer(
  open: () => Promise<Reader>,
  query: Query,
  signal: AbortSignal,
): AsyncGenerator<SeriesColumn> {
  const reader = await open();
  try {
    if (query.range.from > query.range.to) return;
    if (reader.query) return yield* reader.query(query);
    const { scanColumns, scanOfReader } = await import('./local-reads.js');
    yield* scanColumns(scanOfReader(reader, signal), query, { signal });
  } finally {
    await reader.close();
  }
}

export async function* pointsOf(columns: AsyncIterable<SeriesColumn>): AsyncGenerator<Point> {
  for await (const column of columns) {
    for (let index = 0; index < column.times.length; index++) yield pointAt(column, index);
  }
}

/** Runs a stream with a signal that follows all of `signals`. */
export async function* following<T>(
  signals: readonly (AbortSignal | undefined)[],
  stream: (signal: AbortSignal) => AsyncIterable<T>,
): AsyncGenerator<T> {
  const { signal, release } = follow(signals);
  try {
    yield* stream(signal);
  } finally {
    release();
  }
}

/** A signal that follows all of `signals` until it is released. `AbortSignal.any` would leak on a long-lived one. */
export function follow(signals: readonly (AbortSignal | undefined)[]): { signal: AbortSignal; release(): void } {
  const controller = new AbortController();
  const abort = (): void => controller.abort(signals.find((signal) => signal?.aborted)?.reason);
  for (const signal of signals) signal?.throwIfAborted();
  for (const signal of signals) signal?.addEventListener('abort', abort);
  const release = (): void => {
    for (const signal of signals) signal?.removeEventListener('abort', abort);
  };
  return { signal: controller.signal, release };
}
