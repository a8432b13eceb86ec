import { setImmediate } from 'node:timers/promises';
import type { QuerySource } from '@marquise/columns';
import type { Origin } from '@marquise/types';
import type { Store } from './store.js';

/** A query holds the event loop for about this long at a time. */
const SLICE_MS = 10;

/** One origin, as a query sees it. */
export function querySourceOf(store: Pick<Store, 'sources' | 'points'>, origin: Origin): Required<QuerySource> {
  return {
    sources: (match) => store.sources(origin, match),
    points: (address, range) => store.points(origin, address, range),
    pointsDescending: (address, range) => store.points(origin, address, range, { descending: true }),
  };
}

/** Data in memory is read without any wait, so a long query would otherwise starve writers and never see its signal. */
export function paced(source: Required<QuerySource>, signal: AbortSignal | undefined): QuerySource {
  let dueMs = performance.now() + SLICE_MS;
  const breathe = async (): Promise<void> => {
    await setImmediate();
    signal?.throwIfAborted();
    dueMs = performance.now() + SLICE_MS;
  };
  async function* pace<T>(items: AsyncIterable<T>): AsyncGenerator<T> {
    if (performance.now() > dueMs) await breathe();
    for await (const item of items) {
      yield item;
      if (performance.now() > dueMs) await breathe();
    }
  }
  return {
    sources: (match) => pace(source.sources(match)),
    points: (address, range) => pace(source.points(address, range)),
    pointsDescending: (address, range) => pace(source.pointsDescending(address, range)),
  };
}
