import type { Migration, Place } from '@marquise/store-rados/internal';
import type { Origin } from '@marquise/types';
import { Command } from 'commander';
import { parseFolder, parseNames } from '../arguments.js';
import { UsageError } from '../errors.js';
import { counted, logger, say, showBytes } from '../output.js';
import { Progress } from '../progress.js';
import { type CephFlags, openPool, poolOf, withCephFlags, withLayoutFlags } from '../store.js';

/** Where no bar can be drawn, a line is logged this often. */
const REPORT_EVERY_MS = 10_000;

interface Flags extends CephFlags {
  readonly origins?: string[];
}

export function migrateCommand(): Command {
  const command = new Command('migrate')
    .description('copy a vault between a folder and a Ceph pool, or between two pools')
    .argument('<from>', "a vault's folder, or rados:POOL", parseFolder)
    .argument('<to>', 'rados:POOL, or a folder', parseFolder)
    .option('--origins <a,b>', 'copy only these origins (default: all)', parseNames);
  return withLayoutFlags(withCephFlags(command))
    .addHelpText(
      'after',
      `
The source is not changed, and may be in use. If a copy is interrupted, it is safe to run it again.
The flags for the layout apply to the target.

Examples:
  marquise migrate ./metrics rados:metrics --ceph-conf /etc/ceph/ceph.conf
  marquise migrate rados:vaultaire ./shop --ceph-conf /etc/ceph/ceph.conf --origins SHOP
  marquise migrate rados:old rados:new --ceph-conf /etc/ceph/ceph.conf`,
    )
    .action(migrate);
}

async function migrate(from: string, to: string, flags: Flags): Promise<void> {
  const [fromPool, toPool] = [poolOf(from), poolOf(to)];
  if (fromPool === toPool) {
    throw new UsageError(
      'Give a folder and a rados:POOL, or two different pools. "marquise backup" copies a folder to a folder.',
    );
  }
  const placeOf = (name: string, pool: string | undefined, used: CephFlags): Place =>
    pool === undefined ? { name } : { name, openPool: (options) => openPool(pool, used, options) };
  const sourceFlags = { ...flags, cephLayout: undefined, cephBuckets: undefined, cephRollover: undefined };
  const { withMigration } = await import('@marquise/store-rados/internal');
  await withMigration(
    { from: placeOf(from, fromPool, sourceFlags), to: placeOf(to, toPool, flags), origins: flags.origins, logger },
    async (migration) => {
      let points = 0;
      for (const origin of migration.origins) points += await copyWithProgress(migration, origin);
      say(`Copied ${counted(migration.origins.length, 'origin')} with ${counted(points, 'point')} to ${to}.`);
    },
  );
}

/** Resolves with the number of points. */
async function copyWithProgress(migration: Migration, origin: Origin): Promise<number> {
  const name = migration.names.get(origin) ?? origin;
  say(`${name}: estimating the size.`);
  const progress = new Progress(name);
  let reportAtMs = performance.now() + REPORT_EVERY_MS;
  const onProgress = (doneBytes: number, totalBytes: number): void => {
    progress.update(doneBytes, totalBytes);
    if (process.stderr.isTTY || performance.now() < reportAtMs) return;
    say(`${name}: ${showBytes(doneBytes)} of about ${showBytes(totalBytes)}.`);
    reportAtMs = performance.now() + REPORT_EVERY_MS;
  };
  const { series, points } = await migration.copy(origin, onProgress).finally(() => progress.clear());
  say(`${name}: copied ${counted(series, 'series', 'series')} and ${counted(points, 'point')}.`);
  return points;
}
