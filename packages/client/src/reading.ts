// Puts series back together. At the far end each kind of a series, and each writer of a counter, has its own address.
import {
  Address,
  compareText,
  isAddressExtended,
  KINDS,
  type Kind,
  makeSourceDict,
  type PayloadColumn,
  type Point,
  payloadToValue,
  type Reader,
  Source,
  showTags,
  type Tags,
  type TimeRange,
} from '@marquise/types';

/** A stream is read this far at once. Most end sooner and free their connection, which matters for a counter of many writers. */
const READ_AHEAD_POINTS = 10_000;

export interface SeriesInfo {
  readonly tags: Tags;
  readonly kinds: Kind[];
}

/** The sources of each series, in order of their tags. */
async function findSeries(reader: Reader, match: Tags): Promise<Source[][]> {
  const series = new Map<string, Source[]>();
  for await (const source of reader.sources(match)) {
    const key = showTags(source.tags);
    if (!series.get(key)?.push(source)) series.set(key, [source]);
  }
  return [...series].sort(([a], [b]) => compareText(a, b)).map(([, sources]) => sources);
}

export async function listSeries(reader: Reader, match: Tags): Promise<SeriesInfo[]> {
  return (await findSeries(reader, match)).map((sources) => ({
    tags: sources[0].tags,
    kinds: KINDS.filter((kind) => sources.some((source) => source.kind === kind)),
  }));
}

export async function* readSeries(reader: Reader, match: Tags, range: TimeRange): AsyncGenerator<Point> {
  const series = await findSeries(reader, match);
  const listed = new Set(series.flat().map(({ address }) => address));
  for (const sources of series) {
    // libmarquise 2 files one dict, under the even address, for the points of both.
    const implied = sources.filter(
      ({ isForeign, address }) => isForeign && !isAddressExtended(address) && !listed.has(Address.extended(address)),
    );
    yield* mergeByTime(
      reader,
      [...sources, ...implied.map(({ address, dict }) => Source.at(Address.extended(address), dict))],
      range,
    );
  }
}

/** An address with no dict has no tags, and its payloads are read as uint or binary. */
export async function* readAddress(reader: Reader, address: Address, range: TimeRange): AsyncGenerator<Point> {
  let found = Source.at(address, makeSourceDict({}));
  for await (const source of reader.sources({})) {
    if (source.address === address) found = source;
    if (source.address === address) break;
    if (source.isForeign && Address.extended(source.address) === address) found = Source.at(address, source.dict);
  }
  yield* mergeByTime(reader, [found], range);
}

class Cursor {
  readonly #columns: PayloadColumn[] = [];
  #index = 0;
  #isDrained = false;

  constructor(
    readonly source: Source,
    private readonly stream: AsyncIterator<PayloadColumn>,
  ) {}

  get isReady(): boolean {
    return this.#columns.length > 0;
  }

  get time(): bigint {
    return this.#columns[0].times[this.#index];
  }

  async fill(): Promise<void> {
    for (let weight = 0; weight < READ_AHEAD_POINTS && !this.#isDrained; ) {
      const { done, value } = await this.stream.next();
      this.#isDrained = done === true;
      if (done || value.times.length === 0) continue;
      this.#columns.push(value);
      // A large value counts as many points.
      weight += Array.isArray(value.payloads)
        ? value.payloads.reduce((sum, { length }) => sum + 1 + length / 100, 0)
        : value.times.length;
    }
  }

  take(): Point {
    const { tags, kind } = this.source;
    const { times, payloads } = this.#columns[0];
    const point = { tags, time: times[this.#index], kind, value: payloadToValue(kind, payloads[this.#index]) } as Point;
    if (++this.#index === times.length) {
      this.#columns.shift();
      this.#index = 0;
    }
    return point;
  }

  async close(): Promise<void> {
    if (!this.#isDrained) await this.stream.return?.();
  }
}

/** By time, and then by kind, which puts the counts that are to be added up side by side. */
function isBefore(a: Cursor, b: Cursor): boolean {
  return a.time === b.time ? KINDS.indexOf(a.source.kind) < KINDS.indexOf(b.source.kind) : a.time < b.time;
}

async function* mergeByTime(reader: Reader, sources: Source[], range: TimeRange): AsyncGenerator<Point> {
  const cursors = sources.map(
    (source) => new Cursor(source, reader.points(source.address, range)[Symbol.asyncIterator]()),
  );
  /** The cursors that have points left, the next one last. */
  const queue: Cursor[] = [];
  const enqueue = (cursor: Cursor): void => {
    if (cursor.isReady) queue.splice(queue.findLastIndex((other) => !isBefore(other, cursor)) + 1, 0, cursor);
  };
  try {
    for (const cursor of cursors) {
      await cursor.fill();
      enqueue(cursor);
    }
    let carried = 0;
    for (let cursor = queue.pop(); cursor; cursor = queue.pop()) {
      const point = cursor.take();
      if (!cursor.isReady) await cursor.fill();
      enqueue(cursor);
      if (point.kind !== 'counter') {
        yield point;
        continue;
      }
      carried += point.value;
      const next = queue.at(-1);
      if (next?.source.kind === 'counter' && next.time === point.time) continue;
      yield { ...point, value: carried };
      carried = 0;
    }
  } finally {
    await Promise.allSettled(cursors.map((cursor) => cursor.close()));
  }
}
