// From version 1 of the folder to version 2. The new manifest is the one step that decides: before it the old shards
// count and points/ is scrap, and after it the reverse.
import { join } from 'node:path';
import { ensureDirectory } from '@marquise/wal';
import type { Context } from '../files/context.js';
import { PointStore, type PointStoreOptions } from '../points/point-store.js';
import { SeriesIndex } from '../series/series-index.js';
import { OLD_SHARDS, POINTS, SERIES } from './folder.js';
import { VERSION, writeManifest } from './manifest.js';

const REMOVED_SHARDS = `${OLD_SHARDS}.removed`;

/** If it fails or is cut short, the vault is as it was. */
export async function upgradeFolder(directory: string, options: PointStoreOptions, context: Context): Promise<void> {
  const { disk, logger, quarantine } = context;
  const [oldShards, points] = [join(directory, OLD_SHARDS), join(directory, POINTS)];
  logger.info(`Upgrading the vault in ${directory} to format version ${VERSION}, which release 0.1 cannot open.`);
  const { copyOldShards } = await import('../legacy/upgrade.js');
  const { damage } = await SeriesIndex.read(join(directory, SERIES), { ...context, readOnly: true }, true);
  await ensureDirectory(disk, oldShards);
  await disk.remove(points);
  // What an earlier try left must not come back beside the new files.
  await disk.syncDirectory(directory);
  try {
    const store = await PointStore.open(points, options, context);
    await copyOldShards(oldShards, store, context).finally(() => store.close());
    for (const found of damage) quarantine.report(found);
    await quarantine.settle();
  } catch (error) {
    await disk.remove(points).catch(() => {});
    throw error;
  }
  await writeManifest(disk, directory, { version: VERSION, keep: options.keep });
}

/** They are renamed in one step, so that a part of them can never pass for a vault of version 1. */
export async function removeOldShards(directory: string, { disk }: Context): Promise<void> {
  if (disk.stat(join(directory, OLD_SHARDS))) {
    await disk.remove(join(directory, REMOVED_SHARDS));
    disk.rename(join(directory, OLD_SHARDS), join(directory, REMOVED_SHARDS));
  }
  if (!disk.stat(join(directory, REMOVED_SHARDS))) return;
  await disk.syncDirectory(directory);
  await disk.remove(join(directory, REMOVED_SHARDS));
}
