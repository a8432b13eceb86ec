import type { RadosStore } from '@marquise/store-rados';
import { countPoints, type Origin, originFor, type Source, unionSource } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import type { Keep, Store } from '@marquise/vault';
import { Command } from 'commander';
import { parseFolder, parseNames } from '../arguments.js';
import { UsageError } from '../errors.js';
import { counted, logger, say, showBytes } from '../output.js';
import { Progress } from '../progress.js';
import { type CephFlags, openPool, poolOf, withCephFlags } from '../store.js';

const WRITE_BYTES = 2 * 2 ** 20;
const SOURCES_AT_ONCE = 2000;
/** Where no bar can be drawn, a line is logged this often. */
const REPORT_EVERY_MS = 10_000;

interface Flags extends CephFlags {
  readonly origins?: string[];
}

/** One direction of copying. */
interface Route {
  readonly source: Store;
  readonly target: Store;
  readonly origins: readonly Origin[];
  /** Readies the target for an origin, and resolves with about how many bytes there are to copy. */
  prepare(origin: Origin): Promise<number>;
}

export function migrateCommand(): Command {
  const command = new Command('migrate')
    .description('copy a vault from a folder into a Ceph pool, or back')
    .argument('<from>', "a vault's folder, or rados:POOL", parseFolder)
    .argument('<to>', 'rados:POOL, or a folder', parseFolder)
    .option('--origins <a,b>', 'copy only these (default: all)', parseNames);
  return withCephFlags(command)
    .addHelpText(
      'after',
      `
The source is only read, and may be in use. A copy that was cut short can be run again.

Examples:
  marquise migrate ./metrics rados:metrics --ceph-conf /etc/ceph/ceph.conf
  marquise migrate rados:vaultaire ./shop --ceph-conf /etc/ceph/ceph.conf --origins SHOP`,
    )
    .action(migrate);
}

async function migrate(from: string, to: string, flags: Flags): Promise<void> {
  const [fromPool, toPool] = [poolOf(from), poolOf(to)];
  const pool = fromPool ?? toPool;
  if (pool === undefined || (fromPool && toPool)) {
    throw new UsageError('Give one folder and one rados:POOL. "marquise backup" copies a folder to a folder.');
  }
  const { LocalStore } = await import('@marquise/vault');
  const opened: Store[] = [];
  const held = <S extends Store>(store: S): S => {
    opened.push(store);
    return store;
  };
  try {
    if (fromPool) {
      const source = held(await openPool(pool, flags, { readOnly: true }));
      const origins = choose(await source.scanOrigins(), from, flags);
      const { keep } = source;
      const target = held(await LocalStore.open(to, { keep, logger }).catch(ifKeepDiffers(from, to, keep)));
      await copy({ source, target, origins, prepare: (origin) => source.sizeOf(origin) }, to);
    } else {
      const source = held(await LocalStore.open(from, { readOnly: true, logger }));
      const origins = choose(await source.origins(), from, flags);
      const { keep } = source;
      const target = held(await openPool(pool, flags, { keep }).catch(ifKeepDiffers(from, to, keep)));
      await copy({ source, target, origins, prepare: (origin) => planEpochs(source, target, origin) }, to);
    }
  } finally {
    await Promise.all(opened.map((store) => store.close()));
  }
}

function choose(present: Origin[], from: string, { origins: names }: Flags): Origin[] {
  const missing = names?.find((name) => !present.includes(originFor(name)));
  if (missing === undefined) return names ? [...new Set(names.map(originFor))] : present;
  throw new Error(`${from} has no origin ${missing}. It has ${present.join(', ') || 'none'}.`);
}

function ifKeepDiffers(from: string, to: string, keep: Keep): (cause: unknown) => never {
  return (cause) => {
    if (codeOf(cause) !== 'KEEP_MISMATCH') throw cause;
    throw new Error(`${from} keeps the ${keep} write of a point, and ${to} does not. Copy to an empty one.`, { cause });
  };
}

/** A folder gives its points series by series, so without a plan nearly all would land in the pool's first epoch. */
async function planEpochs(source: Store, target: RadosStore, origin: Origin): Promise<number> {
  let sizeBytes = 0;
  async function* measured(): AsyncGenerator<Uint8Array> {
    for await (const body of source.bodies(origin)) {
      sizeBytes += body.length;
      yield body;
    }
  }
  await target.planFor(origin, measured());
  return sizeBytes;
}

async function copy(route: Route, to: string): Promise<void> {
  let allPoints = 0;
  for (const origin of route.origins) {
    say(`${origin}: measuring.`);
    const totalBytes = await route.prepare(origin);
    // Tags go first, so that no copied point is ever without them.
    const series = await copySources(route, origin);
    const points = await copyPoints(route, origin, totalBytes);
    say(`${origin}: copied ${counted(series, 'series', 'series')} and ${counted(points, 'point')}.`);
    allPoints += points;
  }
  say(`Copied ${counted(route.origins.length, 'origin')} with ${counted(allPoints, 'point')} to ${to}.`);
}

async function copySources({ source, target }: Route, origin: Origin): Promise<number> {
  const store = ({ address, dict }: Source): Promise<void> =>
    target.changeSource(origin, address, (current) => (current ? unionSource(dict, current) : dict));
  let count = 0;
  for await (const group of grouped(source.sources(origin, {}), SOURCES_AT_ONCE, () => 1)) {
    await Promise.all(group.map(store));
    count += group.length;
  }
  return count;
}

async function copyPoints({ source, target }: Route, origin: Origin, totalBytes: number): Promise<number> {
  const progress = new Progress(origin);
  let reportAtMs = performance.now() + REPORT_EVERY_MS;
  let doneBytes = 0;
  let points = 0;
  // An origin with no points is copied too.
  await target.write(origin, new Uint8Array());
  try {
    for await (const bodies of grouped(source.bodies(origin), WRITE_BYTES, (body) => body.length)) {
      const body = Buffer.concat(bodies);
      await target.write(origin, body);
      points += countPoints(body);
      doneBytes += body.length;
      progress.update(doneBytes, totalBytes);
      if (process.stderr.isTTY || performance.now() < reportAtMs) continue;
      say(`${origin}: ${showBytes(doneBytes)} of about ${showBytes(totalBytes)}.`);
      reportAtMs = performance.now() + REPORT_EVERY_MS;
    }
  } finally {
    progress.clear();
  }
  return points;
}

/** Groups that weigh at least `least`, but for the last. */
async function* grouped<T>(items: AsyncIterable<T>, least: number, weightOf: (item: T) => number): AsyncGenerator<T[]> {
  const group: T[] = [];
  let weight = 0;
  for await (const item of items) {
    group.push(item);
    weight += weightOf(item);
    if (weight < least) continue;
    yield group.splice(0);
    weight = 0;
  }
  if (group.length > 0) yield group;
}
