import { type Keep, reverse } from '@marquise/columns';
import type { Column, TimeRange } from '@marquise/types';
import { describeValue, typeError } from '@marquise/types/internal';
import type { BinaryKey } from '../format/keys.js';
import { ALL_TIME } from '../format/time-ranges.js';
import { Merge, type SortedRun } from './merge.js';

/** Unix time in nanoseconds, with both ends included. An end that is left out is open. */
export type OpenRange = Partial<TimeRange>;

export interface ReadOptions extends OpenRange {
  /** From the latest point to the earliest. */
  readonly descending?: boolean;
}

/** What a cursor reads from. */
export interface Readable {
  readonly keep: Keep;
  /** Changes when runs that were handed out can no longer be trusted. */
  readonly epoch: number;
  sortedRunsOf(key: BinaryKey, range: TimeRange): SortedRun[] | Promise<SortedRun[]>;
}

/**
 * The points of a key, in bounded pieces. A cursor holds no file and no lock, so it may be slow or abandoned: when
 * files were replaced or points deleted under it, it seeks again from where it was.
 */
export async function* cursor(from: Readable, key: BinaryKey, options: ReadOptions): AsyncGenerator<Column, void> {
  const { descending = false } = options;
  for (let range = closeRange(options); range.from <= range.to; ) {
    const { epoch } = from;
    const merge = new Merge(await from.sortedRunsOf(key, range), from.keep, range, descending);
    while (epoch === from.epoch) {
      let piece: Column | undefined;
      try {
        piece = await merge.next();
      } catch (error) {
        if (epoch === from.epoch) throw error;
      }
      if (epoch !== from.epoch) break;
      if (!piece) return;
      const { times } = piece;
      range = descending
        ? { from: range.from, to: times[0] - 1n }
        : { from: times[times.length - 1] + 1n, to: range.to };
      yield descending ? reverse(piece) : piece;
    }
  }
}

/** Fills in open ends, and cuts the range to the times that can be stored. */
export function closeRange({ from = ALL_TIME.from, to = ALL_TIME.to }: OpenRange): TimeRange {
  for (const end of [from, to]) {
    if (typeof end !== 'bigint') {
      throw typeError('BAD_TIME', `A range ends at a bigint of Unix time in nanoseconds, not ${describeValue(end)}.`);
    }
  }
  return { from: from < ALL_TIME.from ? ALL_TIME.from : from, to: to > ALL_TIME.to ? ALL_TIME.to : to };
}
