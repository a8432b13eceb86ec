// Writes what `influxd backup -portable` writes, for `influxd restore -portable`.
import { basename, join } from 'node:path';
import { type Clock, MarquiseError, systemClock, type TimeRange } from '@marquise/types';
import { rangeError } from '@marquise/types/internal';
import { type Disk, ensureDirectory, listSegments, nodeDisk, writeFileAtomically } from '@marquise/wal';
import { copyTsmFile } from './copy-tsm-file.js';
import { parseTsmFileName, TEMPORARY_SUFFIX, tombstonePathOf } from './file-name.js';
import { encodeManifest, type ManifestEntry } from './manifest.js';
import { encodeMeta, type Meta, type MetaGroup, wrapMeta } from './meta.js';
import { packShardTar } from './shard-tar.js';
import { gzipChunks, writeChunks } from './streams.js';
import { ALL_TIME, spanOf } from './time-ranges.js';
import { readTombstones } from './tombstones.js';
import { TsmReader } from './tsm-reader.js';

const WEEK_NS = 7n * 24n * 3600n * 1_000_000_000n;

export interface BackupShard {
  /** A folder of TSM files and their tombstones, which must not change meanwhile: close its engine first. */
  readonly directory: string;
  readonly database: string;
  /** `autogen` by default. The first policy of a database becomes its default. */
  readonly policy?: string;
}

export interface PortableBackupOptions {
  readonly disk?: Disk;
  /** The files are named for its time. */
  readonly clock?: Clock;
}

interface Packed {
  readonly entry: ManifestEntry;
  readonly window: TimeRange;
}

/**
 * Backs up shards into a folder, and returns the path of the manifest, which is written last. Deletes are applied
 * to the copies, since influxd's restore skips tombstones. The policies keep their data for ever.
 */
export async function writePortableBackup(
  directory: string,
  shards: readonly BackupShard[],
  { disk = nodeDisk, clock = systemClock }: PortableBackupOptions = {},
): Promise<string> {
  for (const { database, policy = 'autogen' } of shards) [database, policy].forEach(checkName);
  for (const shard of shards) checkNoLog(disk, shard.directory);
  await ensureDirectory(disk, directory);
  const stem = join(directory, freeStamp(disk.list(directory), clock.now()));
  const scratch = stem + TEMPORARY_SUFFIX;
  try {
    const packed: Packed[] = [];
    for (const shard of shards) {
      disk.makeDirectory(scratch);
      const result = await packShard(disk, shard, packed.length + 1, stem, scratch);
      if (result) packed.push(result);
      await disk.remove(scratch);
    }
    const meta = await encodeMeta(describe(packed));
    await writeChunks(disk, `${stem}.meta`, [await wrapMeta(meta)]);
    await disk.syncDirectory(directory);
    const manifest = encodeManifest({
      meta: { fileName: basename(`${stem}.meta`), size: meta.length },
      limited: false,
      files: packed.map(({ entry }) => entry),
    });
    await writeFileAtomically(disk, `${stem}.manifest`, manifest);
    return `${stem}.manifest`;
  } catch (error) {
    for (const name of disk.list(directory)) {
      if (name.startsWith(`${basename(stem)}.`)) await disk.remove(join(directory, name));
    }
    throw error;
  }
}

/** Undefined for a shard without points. */
async function packShard(
  disk: Disk,
  { directory, database, policy = 'autogen' }: BackupShard,
  shardID: number,
  stem: string,
  scratch: string,
): Promise<Packed | undefined> {
  const paths: string[] = [];
  let window: TimeRange | undefined;
  for (const name of disk.list(directory).filter(parseTsmFileName)) {
    const reader = await TsmReader.open(disk, join(directory, name));
    try {
      checkTypes(reader);
      const tombstones = await readTombstones(disk, tombstonePathOf(reader.path));
      const path = tombstones.keyCount === 0 ? reader.path : join(scratch, name);
      if (path !== reader.path && !(await copyTsmFile(disk, { reader, tombstones }, path))) continue;
      paths.push(path);
      window = spanOf(window, reader.index.timeRange);
    } finally {
      reader.close();
    }
  }
  if (!window) return undefined;

  let size = 0;
  async function* measuredTar(): AsyncGenerator<Uint8Array> {
    for await (const chunk of packShardTar(disk, `${database}/${policy}/${shardID}`, paths)) {
      size += chunk.length;
      yield chunk;
    }
  }
  const path = `${stem}.s${shardID}.tar.gz`;
  await writeChunks(disk, path, gzipChunks(measuredTar()));
  return { entry: { database, policy, shardID, fileName: basename(path), size, lastModified: 0 }, window };
}

/** influxd asks a shard only about times within its group, so each group spans the points of its shard. */
function describe(packed: readonly Packed[]): Meta {
  const tree = new Map<string, Map<string, MetaGroup[]>>();
  for (const { entry, window } of packed) {
    const id = BigInt(entry.shardID);
    const end = window.to === ALL_TIME.to ? window.to : window.to + 1n;
    const policies = tree.get(entry.database) ?? new Map<string, MetaGroup[]>();
    const groups = policies.get(entry.policy) ?? [];
    groups.push({ id, start: window.from, end, deletedAt: 0n, shards: [{ id }] });
    groups.sort((a, b) => Number(a.end - b.end));
    tree.set(entry.database, policies.set(entry.policy, groups));
  }
  const databases = [...tree].map(([database, groupsByPolicy]) => {
    const policies = [...groupsByPolicy].map(([name, groups]) => {
      return { name, durationNs: 0n, groupDurationNs: WEEK_NS, replicas: 1, groups };
    });
    return { name: database, defaultPolicy: policies[0].name, policies };
  });
  const maxId = BigInt(packed.length);
  return { term: 0n, index: 1n, clusterId: 0n, databases, maxNodeId: 0n, maxGroupId: maxId, maxShardId: maxId };
}

/** The time as `YYYYMMDDTHHMMSSZ`, or the first later second that names no file yet. */
function freeStamp(names: readonly string[], nowMs: number): string {
  for (let timeMs = nowMs; ; timeMs += 1000) {
    const stamp = new Date(timeMs).toISOString().replace(/[-:]|\.\d+/g, '');
    if (!names.some((name) => name.startsWith(stamp))) return stamp;
  }
}

function checkName(name: string): void {
  if (/^\.{0,2}$|[/\\\p{Cc}]/u.test(name)) {
    throw rangeError(
      'BAD_NAME',
      `InfluxDB makes a folder of each database and policy, so ${JSON.stringify(name)} cannot name one.`,
    );
  }
}

function checkNoLog(disk: Disk, directory: string): void {
  if (listSegments(disk, directory).length === 0) return;
  throw new MarquiseError(
    'NOT_PORTABLE',
    `${directory} has points in its log, which the backup would lack. Close its engine first, or open and close one.`,
  );
}

function checkTypes({ index, path }: TsmReader): void {
  for (let position = 0; position < index.keyCount; position++) {
    if (index.typeAt(position) !== 'word') continue;
    const message = `${path} holds a vault's raw words, which InfluxDB cannot read. Use \`marquise backup\` for a vault.`;
    throw new MarquiseError('NOT_PORTABLE', message);
  }
}
