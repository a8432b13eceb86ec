// Works out what a path holds, and which of it to read.
import { basename, dirname, join, relative } from 'node:path';
import { MarquiseError } from '@marquise/types';
import { tombstonePathOf } from '../format/file-name.js';
import { HEADER } from '../format/tsm-layout.js';
import { readHead, shardOfArchive, shardsOfManifest } from './find-backups.js';
import type { Job, JobOptions } from './job.js';
import { isDropped, type Metadata, readMetadata } from './metadata.js';
import { Search } from './search.js';
import { isInside, type Shard, type ShardName, sizeOfShard } from './shard.js';

export interface Input {
  /** By source, database, policy and id. */
  readonly shards: Shard[];
  /** By the folder of each source that has any. */
  readonly metadata: Map<string, Metadata>;
}

/** Throws if there is nothing to read. */
export async function findShards(job: Job, path: string, filter: JobOptions): Promise<Input> {
  const status = job.disk.stat(path);
  if (!status) throw new MarquiseError('NO_INPUT', `${path} does not exist.`);
  const found = status.isDirectory ? await new Search(job, path).run() : await shardsOfFile(job, path);
  if (found.length === 0) {
    throw new MarquiseError(
      'NO_INPUT',
      `${path} holds no TSM files, WAL segments or backups that can be read. Give a TSM file, a shard, ` +
        'the folder that has data/ and wal/ or engine/, or the folder of a backup.',
    );
  }

  if (filter.walDirectory === undefined) mentionMissingLogs(job, found);
  else await addLogs(job, found, path, filter.walDirectory);

  const metadata = new Map<string, Metadata>();
  // Someone who names one shard wants that shard, whatever its server thought of it.
  const isOneShard = found.length === 1 && found[0].place === '';
  for (const source of isOneShard ? [] : new Set(found.flatMap(({ name }) => name?.source ?? []))) {
    const read = await readMetadata(job, source);
    if (read) metadata.set(source, read);
  }
  const shards = select(found, path, filter).filter(({ name, path: shardPath }) => {
    const known = name && metadata.get(name.source);
    if (!name || !known || !isDropped(job, known, name)) return true;
    job.notice(`${shardPath} is skipped, since the server had dropped it. Name it to read it.`);
    return false;
  });
  job.totalBytes = shards.reduce((sum, shard) => sum + sizeOfShard(job.disk, shard), 0);
  return { shards: shards.sort(compareShards), metadata };
}

/** A server's newest points are only in its log, which is often kept on another disk. */
function mentionMissingLogs(job: Job, shards: readonly Shard[]): void {
  for (const { name, path } of shards) {
    // A server that is running, or has crashed, may have only the second.
    const isOfServer = ['fields.idx', 'fields.idxl'].some((file) => job.disk.stat(join(path, file)));
    if (!name || job.disk.stat(join(name.source, 'wal')) || !isOfServer) continue;
    job.notice(
      `${name.source} has no wal folder, so the newest points may be missing. If it is elsewhere, name it too.`,
    );
  }
}

async function addLogs(job: Job, shards: Shard[], start: string, walDirectory: string): Promise<void> {
  const known = shards.find(({ name, files }) => name && files.length > 0);
  const logs = job.disk.stat(walDirectory)?.isDirectory ? await new Search(job, walDirectory).run() : undefined;
  if (!known?.name || !logs?.every(({ name }) => name)) {
    const problem = `${walDirectory} must be the WAL folder of the server that ${start} is from`;
    throw new MarquiseError('NO_INPUT', `${problem}, with a folder for each database.`);
  }
  for (const log of logs) {
    const name = { ...(log.name as ShardName), source: known.name.source };
    const twin = shards.find((shard) => JSON.stringify(shard.name) === JSON.stringify(name));
    const home = join(known.path, '..', '..', '..', name.database, name.policy, String(name.id));
    if (twin) twin.segments.splice(0, twin.segments.length, ...log.segments);
    else if (isInside(start, home)) shards.push({ ...log, name, place: relative(start, home) });
  }
}

function select(shards: Shard[], path: string, { database, policy }: JobOptions): Shard[] {
  const selected = shards.filter(
    ({ name }) =>
      (database === undefined || name?.database === database) && (policy === undefined || name?.policy === policy),
  );
  if (selected.length > 0) return selected;
  const wanted = [database !== undefined && `database "${database}"`, policy !== undefined && `policy "${policy}"`];
  const known = [...new Set(shards.flatMap(({ name }) => (name ? `${name.database}/${name.policy}` : [])))];
  const hint = known.length > 0 ? `It has ${known.join(', ')}.` : 'Nothing in it names a database, so leave that out.';
  throw new MarquiseError('NO_SUCH_DATABASE', `${path} has no ${wanted.filter(Boolean).join(' with ')}. ${hint}`);
}

async function shardsOfFile(job: Job, path: string): Promise<Shard[]> {
  const shard: Shard = { path, name: undefined, place: '', files: [], segments: [], archives: [] };
  if (path.endsWith('.manifest')) return shardsOfManifest(job, path);
  if (path.endsWith('.wal')) return [{ ...shard, segments: [path] }];
  const head = readHead(job.disk, path, 262);
  if (/\.tsm(\.bad|\.tmp)?$/.test(path) || head.subarray(0, 4).equals(HEADER.subarray(0, 4))) {
    const hasTombstones = job.disk.stat(tombstonePathOf(path)) !== undefined;
    return [{ ...shard, files: [{ path, label: path, hasTombstones }] }];
  }
  if (/\.(tar|tar\.gz|tgz)$/.test(path) || head.toString('latin1', 257) === 'ustar')
    return [await shardOfArchive(job, path)];
  return [];
}

function compareShards(a: Shard, b: Shard): number {
  const text = (x = '', y = ''): number => (x < y ? -1 : x > y ? 1 : 0);
  return (
    text(a.name?.source, b.name?.source) ||
    text(a.name?.database, b.name?.database) ||
    text(a.name?.policy, b.name?.policy) ||
    (a.name?.id ?? 0) - (b.name?.id ?? 0) ||
    text(dirname(a.path), dirname(b.path)) ||
    basename(a.path).localeCompare(basename(b.path), 'en', { numeric: true })
  );
}
