import type { Logger } from '@marquise/types';
import type { Keep } from '@marquise/vault';
import type { Access } from '../objects.js';
import type { Trash } from './trash.js';

const MIB = 2 ** 20;

/** None of these affects what is correct, so a simulation makes them tiny. */
export const TUNING = {
  /** The largest object of a blob. */
  stripeBytes: 4 * MIB,
  /** A server starts a new log past this size. */
  logBytes: 8 * MIB,
  /** Logs are flushed at this size, or at this many entries. The size grows with the number of series. */
  flushBytes: 16 * MIB,
  flushEntries: 2000,
  /** A merge takes at most this much, which bounds the index that a query must load. It too grows with the series. */
  mergeBytes: 256 * MIB,
  /** A shard that has had no flush for this long is merged as far as it can be. */
  coldMs: 4 * 3_600_000,
  /** A lease that has not been renewed for this long is taken over. */
  leaseMs: 15_000,
  /** How long an object stays after it was replaced, so that readers rarely have to look for its successor. */
  graceMs: 60_000,
  /** How often a server looks at every origin. */
  patrolMs: 5 * 60_000,
  /** A flush or a merge has at least this long, before its objects count as orphans. */
  epochMs: 3_600_000,
};

/** What every part of one store works with. */
export interface Context extends Access {
  readonly keep: Keep;
  readonly logger: Logger;
  readonly tuning: typeof TUNING;
  readonly trash: Trash;
}
