// Opens the parts of a vault's folder, and wires them to each other.
import { join } from 'node:path';
import type { Origin } from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import type { Context } from '../files/context.js';
import type { OldShards } from '../legacy/old-shards.js';
import { CacheBudget } from '../points/budget.js';
import { FileCache } from '../points/file-cache.js';
import { PointStore } from '../points/point-store.js';
import { Archive } from '../series/archive.js';
import { SeriesIndex } from '../series/series-index.js';
import { SeriesLog } from '../series/series-log.js';
import { EXPIRED, OLD_SHARDS, POINTS, SERIES } from './folder.js';
import type { Manifest } from './manifest.js';
import { removeOldShards, upgradeFolder } from './upgrade.js';

export interface Parts {
  readonly index: SeriesIndex;
  /** Undefined if the vault is read-only. */
  readonly log: SeriesLog | undefined;
  readonly archive: Archive;
  /** The old kind only for a read-only vault of version 1. */
  readonly points: PointStore | OldShards;
}

export async function openParts(
  directory: string,
  { version, keep }: Manifest,
  cacheBytes: number | undefined,
  context: Context,
): Promise<Parts> {
  const { readOnly, quarantine, logger } = context;
  const cache = new FileCache();
  if (!readOnly) {
    if (version === 1)
      await upgradeFolder(directory, { keep, cache, budget: new CacheBudget(cacheBytes, () => 0) }, context);
    await removeOldShards(directory, context);
  }
  const isOld = readOnly && version === 1;
  const index = await SeriesIndex.read(join(directory, SERIES), context, isOld);
  for (const damage of index.damage) quarantine.report(damage);
  const archive = new Archive(join(directory, EXPIRED), context, cache);
  if (isOld) {
    const { OldShards } = await import('../legacy/old-shards.js');
    return { index, log: undefined, archive, points: new OldShards(join(directory, OLD_SHARDS), keep, context) };
  }

  const log = readOnly ? undefined : new SeriesLog(index, join(directory, SERIES), context);
  /** A series that has expired returns with its next point. Until the point leaves the log, a replay does this again. */
  const revive = (origin: Origin, low: number, high: number): void => {
    if ((index.tables.get(origin)?.find(low, high) ?? -1) >= 0) return;
    try {
      const source = archive.find(origin, low, high);
      if (!source) return;
      const record = { type: 'put', origin, sources: [source] } as const;
      if (log) log.defer(record);
      else index.apply(record);
    } catch (error) {
      logger.warn(
        `Could not look for an expired series, which is listed again once it is announced: ${messageOf(error)}`,
      );
    }
  };
  try {
    if (log) await archive.tidy();
    if (log && (version === 1 ? index.tables.size > 0 : index.damage.length > 0)) await log.checkpoint();
    const budget = new CacheBudget(cacheBytes, () => index.size);
    const options = { keep, budget, cache, onNewAddress: revive, beforeForgetting: async () => log?.sync() };
    return { index, log, archive, points: await PointStore.open(join(directory, POINTS), options, context) };
  } catch (error) {
    await log?.abandon();
    await archive.close();
    throw error;
  }
}
