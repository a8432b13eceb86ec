import type { Head } from '../head.js';
import type { Cache } from './cache.js';
import { LoggedPoints } from './logged-points.js';
import { SeriesReplica } from './series-replica.js';

/** What one server has in memory of one origin. All of it can be read again from the pool. */
export interface Replica {
  readonly head: Head;
  readonly series: SeriesReplica;
  readonly logged: LoggedPoints;
  /** Shared by all origins. */
  readonly cache: Cache;
}

export function replicaOf(head: Head, cache: Cache): Replica {
  return { head, series: new SeriesReplica(head), logged: new LoggedPoints(head), cache };
}
