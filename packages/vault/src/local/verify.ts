import { join } from 'node:path';
import type { Address, Origin, Tags } from '@marquise/types';
import { addressHalves } from '@marquise/types/internal';
import type { Context } from '../files/context.js';
import type { Damage } from '../files/damage.js';
import { PointStore } from '../points/point-store.js';
import { SeriesIndex } from '../series/series-index.js';
import { SERIES } from './folder.js';
import type { Parts } from './parts.js';
import { verifyClockFile } from './trusted-time.js';

/** Something that `verify` found. */
export interface Problem {
  readonly path: string;
  readonly offset: number;
  readonly problem: string;
  /** Whose points are affected, where that can be told. */
  readonly origin?: Origin;
  readonly address?: Address;
  readonly tags?: Tags;
}

export function readSeriesAgain(directory: string, { points }: Parts, context: Context): Promise<SeriesIndex> {
  return SeriesIndex.read(join(directory, SERIES), { ...context, readOnly: true }, !(points instanceof PointStore));
}

export async function* verifyVault(directory: string, parts: Parts, context: Context): AsyncGenerator<Problem> {
  const { index, archive, points } = parts;
  const { disk, quarantine } = context;
  const small = [...verifyClockFile(disk, directory), ...(await readSeriesAgain(directory, parts, context)).damage];
  for (const damage of [...small, ...(await archive.verify())]) yield problemOf(damage, index);
  for await (const damage of points.verify()) yield problemOf(damage, index);
  for (const damage of quarantine.noted()) {
    const remedy = `The undamaged data is still served. Restore a backup, or accept the loss by removing ${quarantine.directory}`;
    yield problemOf({ ...damage, problem: `${damage.problem}. ${remedy}` }, index);
  }
}

export function problemOf(
  { path, offset, problem, origin, addresses }: Damage,
  { tables }: Pick<SeriesIndex, 'tables'>,
): Problem {
  if (!origin || !addresses) return { path, offset, problem, ...(origin && { origin }) };
  const [address, last] = addresses;
  const table = tables.get(origin);
  const id = table?.find(...addressHalves(address)) ?? -1;
  const text = address === last ? problem : `${problem}. This is the first of the series in it`;
  return { path, offset, problem: text, origin, address, tags: id >= 0 ? table?.tagsOf(id) : undefined };
}
