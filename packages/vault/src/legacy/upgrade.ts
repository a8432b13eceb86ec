// Copies the points of a vault of version 1 into the present format. The old shards are only read.
import { join } from 'node:path';
import { Engine, joinKey, rescueData } from '@marquise/tsm';
import { columnToBurst, silentLogger } from '@marquise/types';
import { codeOf, counted, messageOf } from '@marquise/types/internal';
import { type Context, pacerOf } from '../files/context.js';
import { TEMPORARY } from '../files/folders.js';
import type { PointStore } from '../points/point-store.js';
import type { PointWriter } from '../points/point-writer.js';
import { listWindows } from '../points/windows.js';
import { parseKey, toPayloadColumn } from './mapping.js';

/** What a damaged shard still has is rescued, and the shard is reported to the quarantine. */
export async function copyOldShards(directory: string, store: PointStore, context: Context): Promise<void> {
  const { disk, logger, quarantine } = context;
  const windows = listWindows(disk, directory);
  for (const [i, { name, from, to }] of windows.entries()) {
    const path = join(directory, name);
    const report = (problem: string): void =>
      quarantine.report({ path, offset: 0, problem, lost: 'points', range: { from, to } });
    try {
      await copyShard(path, store, context, report);
    } catch (error) {
      if (codeOf(error) !== 'DAMAGED_FILE') throw error;
      report(
        `the readable part has been recovered, and the rest is lost (${(error as { problem?: string }).problem ?? messageOf(error)})`,
      );
      const rescued = join(store.directory, `rescued${TEMPORARY}`);
      const { files } = await rescueData(path, rescued, { disk, keep: store.keep });
      if (files.length > 0) await copyShard(rescued, store, context, report);
      await disk.remove(rescued);
    }
    if (windows.length > 1) logger.info(`Upgraded ${i + 1} of ${counted(windows.length, 'shard')}.`);
  }
  await (store.writer as PointWriter).flush();
}

async function copyShard(
  path: string,
  store: PointStore,
  { disk, clock }: Context,
  onLoss: (problem: string) => void,
): Promise<void> {
  // The engine skips damage in its log, and logs it as an error.
  const logger = { ...silentLogger, error: (message: string) => onLoss(message.replace(/\.$/, '')) };
  const engine = await Engine.open(path, { disk, clock, logger, keep: store.keep, readOnly: true });
  const pacer = pacerOf(clock);
  try {
    const catalog = await engine.catalog();
    for (const series of catalog.measurements()) {
      for (const field of Object.keys(catalog.fields(series))) {
        const key = joinKey(series, field);
        const { origin, address } = parseKey(key);
        if (!origin || address === undefined) {
          onLoss(`the key ${JSON.stringify(key)} names no origin and address, so its points are left out`);
          continue;
        }
        for await (const piece of engine.read(key)) {
          await (store.writer as PointWriter).writeUnlogged(origin, columnToBurst(address, toPayloadColumn(piece)));
          if (pacer.isDue) await pacer.pause();
        }
      }
    }
  } finally {
    await engine.close();
  }
}
