import { type Scan, scanOfStreams } from '@marquise/columns/internal';
import type { Address, Origin, Source } from '@marquise/types';
import type { TimeKeeper } from './retention.js';
import type { Store } from './store.js';

/** What Marquise's own stores offer beyond `Store`. */
export interface IndexedStore extends Store {
  scan(origin: Origin, signal?: AbortSignal): Scan;
  /** As `countSources`, with all the writers of one counter as one. */
  countSeries(origin: Origin): number;
  /** Whether this is one more writer of a counter that has some. */
  isFurtherWriter(origin: Origin, source: Source): boolean;
  /** Removes what is kept of these series from when they expired. */
  forgetExpired(origin: Origin, addresses: readonly Address[]): Promise<void>;
  readonly timeKeeper?: TimeKeeper;
  /** If true, `holdsSource` may not know yet that another process has removed a source. After a write it does. */
  readonly isShared?: boolean;
}

export function isIndexed(store: Store): store is IndexedStore {
  return 'scan' in store && 'isFurtherWriter' in store;
}

/** One origin, as the read path sees it. Any store can be read through its streams. */
export function scanOf(store: Store, origin: Origin, signal?: AbortSignal): Scan {
  if (isIndexed(store)) return store.scan(origin, signal);
  return scanOfStreams(
    {
      sources: (match) => store.sources(origin, match),
      points: (address, range) => store.points(origin, address, range),
      pointsDescending: (address, range) => store.points(origin, address, range, { descending: true }),
    },
    signal,
  );
}
