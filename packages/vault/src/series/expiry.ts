// A series expires when retention drops its last point. A dict that is not ours never does, since its collector may
// remember for good that it has announced it.
import { type AddressCursor, IdList, inSteps, type SeriesTable } from '@marquise/columns/internal';
import { type Origin, TimeStamp } from '@marquise/types';
import { counted } from '@marquise/types/internal';
import { type Context, pacerOf } from '../files/context.js';
import type { PointStore } from '../points/point-store.js';
import type { Shard } from '../points/shard.js';
import type { Archive } from './archive.js';
import type { SeriesIndex } from './series-index.js';
import type { SeriesLog } from './series-log.js';

const STEP = 256;

interface Parts {
  readonly index: SeriesIndex;
  readonly log: SeriesLog;
  readonly archive: Archive;
  readonly points: PointStore;
}

/** Finds the series that have points only in these shards, and returns the function that lets them expire. */
export async function planExpiry(
  doomed: readonly Shard[],
  parts: Parts,
  context: Context,
): Promise<() => Promise<void>> {
  const { index, log, archive, points } = parts;
  const pacer = pacerOf(context.clock);
  const plans: { origin: Origin; table: SeriesTable; ids: Uint32Array }[] = [];
  // Doomed shards are the earliest. Points in memory may be earlier still, and have yet to be flushed.
  const isWanted = (origin: Origin): ((low: number, high: number) => boolean) => {
    let hasLoss = false;
    const range = { from: (doomed.at(-1)?.window.to ?? -1n) + 1n, to: TimeStamp.MAX };
    const cursor: AddressCursor = points.cursors(origin, { range, descending: true, onLoss: () => (hasLoss = true) })();
    return (low, high) => {
      hasLoss = false;
      cursor.open(low, high);
      return cursor.next() === true || hasLoss || points.isInMemory(origin, low, high);
    };
  };

  for (const [origin, table] of [...index.tables]) {
    const { halves, count } = await points.addressesOf(origin, doomed);
    const hasPoints = isWanted(origin);
    const ids = new IdList();
    const consider = (start: number, end: number): void => {
      for (let at = 2 * start; at < 2 * end; at += 2) {
        const id = table.find(halves[at], halves[at + 1]);
        if (id >= 0 && !table.isForeign(id) && !hasPoints(halves[at], halves[at + 1])) ids.push(id);
      }
    };
    await inSteps(count, pacer, consider, STEP);
    if (ids.length > 0) plans.push({ origin, table, ids: ids.ids });
  }

  return async () => {
    for (const { origin, table, ids } of plans) {
      await archive.add(origin, table, ids.slice());
      const hasPoints = isWanted(origin);
      let expired = 0;
      // A point may have come meanwhile, so each is looked at again with no wait before it goes.
      const forget = (start: number, end: number): void => {
        const sources = Array.from(ids.subarray(start, end), (id) => table.sourceOf(id)).filter(
          (source) =>
            (index.tables.get(origin)?.idOf(source) ?? -1) >= 0 && !hasPoints(source.addressLow, source.addressHigh),
        );
        if (sources.length > 0) log.append({ type: 'forget', origin, sources });
        expired += sources.length;
      };
      await inSteps(ids.length, pacer, forget, STEP);
      await log.sync();
      if (expired > 0)
        context.logger.info(`Retention let ${counted(expired, 'series', 'series')} of the origin ${origin} expire.`);
    }
  };
}
