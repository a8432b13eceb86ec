import { join } from 'node:path';
import { ensureDirectory } from '@marquise/wal';
import type { Context } from '../files/context.js';
import { copyFolder } from '../files/folders.js';
import { QUARANTINE } from '../files/quarantine.js';
import { PointStore } from '../points/point-store.js';
import { writeCheckpoint } from '../series/checkpoint.js';
import { checkpointName } from '../series/series-index.js';
import type { Keep } from '../store.js';
import { EXPIRED, OLD_SHARDS, POINTS, SERIES } from './folder.js';
import { VERSION, writeManifest } from './manifest.js';
import type { MetadataFiles } from './metadata-files.js';
import type { NamesFile } from './names-file.js';
import type { Parts } from './parts.js';
import { type Problem, problemOf, readSeriesAgain } from './verify.js';

interface OpenVault {
  readonly directory: string;
  readonly keep: Keep;
  readonly parts: Parts;
  readonly names: NamesFile;
  readonly metadata: MetadataFiles;
}

/** Each part is copied before those that its content may move to. The copy has the version of the original. */
export async function copyVault(
  { directory, keep, parts, names, metadata }: OpenVault,
  target: string,
  context: Context,
): Promise<Problem[]> {
  const { disk } = context;
  const isOld = !(parts.points instanceof PointStore);
  await ensureDirectory(disk, join(target, SERIES));
  await parts.points.copyTo(join(target, isOld ? OLD_SHARDS : POINTS));
  // Tags are stored before their points, so reading them afterwards leaves no copied point without its tags.
  const index = await readSeriesAgain(directory, parts, context);
  if (isOld) await copyFolder(disk, join(directory, SERIES), join(target, SERIES));
  else await writeCheckpoint(join(target, SERIES, checkpointName(1)), index.tables, context, async () => {});
  await parts.archive.copyTo(join(target, EXPIRED));
  await copyFolder(disk, join(directory, QUARANTINE), join(target, QUARANTINE));
  await names.copyTo(target);
  await metadata.copyTo(target);
  // Last, so that a copy that was cut short does not pass for a vault.
  await writeManifest(disk, target, { version: isOld ? 1 : VERSION, keep });
  return [...names.verify(), ...metadata.verify(), ...index.damage.map((damage) => problemOf(damage, index))];
}
