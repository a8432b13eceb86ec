import type { QuerySource } from '@marquise/columns';
import type { Origin } from '@marquise/types';
import { Pacer } from '@marquise/types/internal';
import type { Store } from './store.js';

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
  const pacer = new Pacer();
  const pause = async (): Promise<void> => {
    await pacer.pause();
    signal?.throwIfAborted();
  };
  async function* pace<T>(items: AsyncIterable<T>): AsyncGenerator<T> {
    if (pacer.isDue) await pause();
    for await (const item of items) {
      yield item;
      if (pacer.isDue) await pause();
    }
  }
  return {
    sources: (match) => pace(source.sources(match)),
    points: (address, range) => pace(source.points(address, range)),
    pointsDescending: (address, range) => pace(source.pointsDescending(address, range)),
  };
}
