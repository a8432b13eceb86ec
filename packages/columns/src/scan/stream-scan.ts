// The read path on a store that only lists sources and streams one address: a remote one, or a third party's.
import type { PayloadColumn, Reader } from '@marquise/types';
import { addressOfHalves, equalTagsOf, halvesOf, Pacer } from '@marquise/types/internal';
import { SeriesTable } from '../series/series-table.js';
import { readBackwards, weightOf } from './backwards.js';
import type { AddressCursor, Scan, ScanRequest } from './cursor.js';
import { PointBuffer } from './point-buffer.js';
import { Run } from './run.js';
import { eraOfHalves, offsetOfHalves } from './time.js';

/** What a query needs of a store. */
export type QuerySource = Pick<Reader, 'sources' | 'points' | 'pointsDescending'>;

/** A stream that is left waiting holds a connection. Most end within this many points, so they are read that far. */
const READ_AHEAD_POINTS = 10_000;
const RUN_POINTS = 4096;

export function scanOfStreams(store: QuerySource, signal?: AbortSignal): Scan {
  return {
    async table(selector): Promise<SeriesTable> {
      const table = new SeriesTable();
      const pacer = new Pacer();
      for await (const source of store.sources(equalTagsOf(selector))) {
        table.put(source);
        signal?.throwIfAborted();
        if (pacer.isDue) await pacer.pause();
      }
      return table;
    },
    cursors: (request) => () => new StreamCursor(store, request),
  };
}

class StreamCursor implements AddressCursor {
  readonly run = new Run();
  readonly #points = new PointBuffer();
  #stream: AsyncIterator<PayloadColumn> | undefined;
  /** The stream of the address before, if that was not read to its end. */
  #abandoned: AsyncIterator<PayloadColumn> | undefined;
  #columns: PayloadColumn[] = [];
  /** How much of the first column has been shown. */
  #taken = 0;

  constructor(
    private readonly store: QuerySource,
    private readonly request: ScanRequest,
  ) {}

  open(low: number, high: number): void {
    const { store } = this;
    const { range, descending, signal } = this.request;
    const address = addressOfHalves(low, high);
    const columns = descending
      ? (store.pointsDescending?.(address, range) ??
        readBackwards((part) => store.points(address, part), range, signal))
      : store.points(address, range);
    this.#abandoned ??= this.#stream;
    this.#stream = columns[Symbol.asyncIterator]();
    this.#columns = [];
    this.#taken = 0;
  }

  next(): boolean | Promise<boolean> {
    if (this.#columns.length > 0) return this.#show();
    return this.#stream ? this.#readAhead().then(() => this.#columns.length > 0 && this.#show()) : false;
  }

  async close(): Promise<void> {
    const streams = [this.#abandoned, this.#stream];
    this.#abandoned = this.#stream = undefined;
    for (const stream of streams) await stream?.return?.();
  }

  async #readAhead(): Promise<void> {
    await this.#abandoned?.return?.();
    this.#abandoned = undefined;
    for (let weight = 0; this.#stream && weight < READ_AHEAD_POINTS; ) {
      this.request.signal?.throwIfAborted();
      const { done, value } = await this.#stream.next();
      if (done) this.#stream = undefined;
      else if (value.times.length > 0) weight += weightOf(this.#columns[this.#columns.push(value) - 1]);
    }
  }

  /** Shows the next points of one era. Going backwards a column descends, so it is turned round. */
  #show(): true {
    const { times, payloads } = this.#columns[0];
    const timeHalves = halvesOf(times);
    const start = this.#taken;
    const era = eraOfHalves(timeHalves[2 * start + 1]);
    const limit = Math.min(times.length, start + RUN_POINTS);
    let end = start + 1;
    while (end < limit && eraOfHalves(timeHalves[2 * end + 1]) === era) end++;

    const points = this.#points.reserve(end - start);
    const words = Array.isArray(payloads) ? undefined : halvesOf(payloads);
    points.texts = new Array(words ? 0 : end - start);
    for (let i = start; i < end; i++) {
      const at = this.request.descending ? end - 1 - i : i - start;
      points.times[at] = offsetOfHalves(timeHalves[2 * i], timeHalves[2 * i + 1]);
      if (words) {
        points.halves[2 * at] = words[2 * i];
        points.halves[2 * at + 1] = words[2 * i + 1];
      } else points.texts[at] = payloads[i] as Uint8Array;
    }
    this.run.showPoints(era, 0, end - start, points, !words);
    this.#taken = end < times.length ? end : 0;
    if (end === times.length) this.#columns.shift();
    return true;
  }
}
