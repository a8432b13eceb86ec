// The seam between queries and stores.
import type { PayloadColumn, Selector, TimeRange } from '@marquise/types';
import type { SeriesTable } from '../series/series-table.js';
import type { PointBuffer } from './point-buffer.js';
import { Run } from './run.js';
import { storeTime } from './time.js';

/**
 * Goes through points a run at a time, with each time once. Going backwards the runs descend, and each still ascends.
 * A store at hand answers at once, so that nothing is awaited for each series.
 */
export interface Cursor {
  /** Never empty, and good until the next call. */
  readonly run: Run;
  next(): boolean | Promise<boolean>;
}

/** A cursor that is used for one address after another. */
export interface AddressCursor extends Cursor {
  /** Starts on the address with these halves. */
  open(low: number, high: number): void;
  close(): void | Promise<void>;
}

/** What all the cursors of one query share. */
export interface ScanRequest {
  readonly range: TimeRange;
  readonly descending: boolean;
  readonly signal?: AbortSignal;
  /** Hears that points which the query wants are lost to damage, maybe more than once. The cursor goes on. */
  readonly onLoss: (loss: Error) => void;
  /** The halves of the addresses that are likely to be opened, in that order, so that a remote store can read ahead. */
  readonly expected?: () => ArrayLike<number>;
}

/** One origin of a store, as the read path sees it. */
export interface Scan {
  /** A table that has at least the sources that the selector chooses, but for those that `onLoss` hears of. */
  table(selector: Selector, onLoss: ScanRequest['onLoss']): Promise<SeriesTable>;
  /** A function that makes cursors. */
  cursors(request: ScanRequest): () => AddressCursor;
}

/** A cursor that is on its only run. */
export class OneRun implements Cursor {
  readonly run = new Run();

  show(era: number, count: number, points: PointBuffer, isText: boolean): this {
    this.run.showPoints(era, 0, count, points, isText);
    return this;
  }

  next(): boolean {
    return false;
  }
}

/** A copy of a run's points. */
export function columnOfRun(run: Run, descending: boolean): PayloadColumn {
  const { era, start, end } = run;
  const times = new BigUint64Array(end - start);
  const [timeHalves, offsets] = [new Int32Array(times.buffer), run.times()];
  for (let i = start; i < end; i++) storeTime(timeHalves, i - start, era, offsets[i]);
  const { texts, halves } = run.payloads();
  const payloads = run.isText
    ? texts.slice(start, end).map((text) => new Uint8Array(text))
    : new BigUint64Array(halves.slice(2 * start, 2 * end).buffer);
  return descending ? { times: times.reverse(), payloads: payloads.reverse() } : { times, payloads };
}
