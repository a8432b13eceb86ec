// Finds the shards of backups, with or without their manifests.
//
//   portable   20240101T000000Z.manifest, 20240101T000000Z.s12.tar.gz (2.x drops the `s`)
//   legacy     shop.autogen.00012.00, and .01 and so on for what changed since
import { basename, dirname, join } from 'node:path';
import { type Disk, readFile } from '@marquise/wal';
import { decodeManifest } from '../format/manifest.js';
import { readShardTar } from '../format/shard-tar.js';
import { gunzipChunks, readChunks } from '../format/streams.js';
import type { Job } from './job.js';
import type { Shard, ShardName } from './shard.js';

const PORTABLE_ARCHIVE = /^[^.]+\.s?\d+\.tar(\.gz)?$/;
const LEGACY_ARCHIVE = /^[^.].*\.\d{5,}\.\d{2,}$/;
const MANIFEST = /^[^.].*\.manifest$/;

interface Archive {
  readonly path: string;
  readonly name: ShardName | undefined;
  /** From its manifest, or -1 without one. */
  readonly lastModified: number;
}

/** The shards of the backups among the names in a folder. `place` is where that folder belongs in a copy. */
export async function findBackupShards(job: Job, directory: string, names: string[], place: string): Promise<Shard[]> {
  const manifests = names.filter((name) => MANIFEST.test(name));
  const archives = manifests.flatMap((name) => listedArchives(job, join(directory, name)));
  const listed = new Set(archives.map(({ path }) => basename(path)));
  for (const name of names) {
    if (listed.has(name) || !(PORTABLE_ARCHIVE.test(name) || LEGACY_ARCHIVE.test(name))) continue;
    const path = join(directory, name);
    archives.push({ path, name: await peekName(job.disk, path), lastModified: -1 });
  }

  const byShard = new Map<string, Archive[]>();
  for (const archive of archives) {
    const key = archive.name ? JSON.stringify(archive.name) : archive.path;
    byShard.set(key, [...(byShard.get(key) ?? []), archive]);
  }
  return [...byShard.values()].map((versions) => {
    versions.sort((a, b) => a.lastModified - b.lastModified || a.path.localeCompare(b.path, 'en', { numeric: true }));
    const paths = [...new Set(versions.map(({ path }) => path))];
    // Legacy archives add up. Of portable ones the newest stands alone, or points deleted between them would return.
    const used = paths.every((path) => LEGACY_ARCHIVE.test(basename(path))) ? paths : paths.slice(-1);
    for (const path of paths.slice(0, -used.length)) {
      job.notice(`${path} is skipped for the later ${basename(used[0])}, as by influxd restore. Name it to read it.`);
    }
    return archiveShard(used, versions[0].name, place);
  });
}

export function shardsOfManifest(job: Job, path: string): Shard[] {
  return listedArchives(job, path).map((archive) => archiveShard([archive.path], archive.name, ''));
}

export async function shardOfArchive(job: Job, path: string): Promise<Shard> {
  return { ...archiveShard([path], await peekName(job.disk, path), ''), place: '' };
}

/** The tar in an archive, which may be compressed. */
export async function* readArchive(disk: Disk, path: string): AsyncGenerator<Uint8Array> {
  const head = readHead(disk, path, 2);
  yield* head[0] === 0x1f && head[1] === 0x8b ? gunzipChunks(readChunks(disk, path)) : readChunks(disk, path);
}

export function readHead(disk: Disk, path: string, sizeBytes: number): Buffer {
  const file = disk.open(path, 'read');
  try {
    const head = Buffer.alloc(sizeBytes);
    return head.subarray(0, file.readSync(head, 0));
  } finally {
    file.close();
  }
}

function archiveShard(archives: string[], name: ShardName | undefined, place: string): Shard {
  const path = archives[archives.length - 1];
  const parts = name ? ['data', safe(name.database), safe(name.policy), String(name.id)] : [basename(path)];
  return { path, name, place: join(place, ...parts), files: [], segments: [], archives };
}

/** These names come from inside the input, and must not lead out of the folder of a copy. */
function safe(name: string): string {
  return name.replace(/[/\\\p{Cc}]|^\.(?=\.?$)/gu, (character) => `%${character.charCodeAt(0).toString(16)}`) || '%';
}

function listedArchives(job: Job, path: string): Archive[] {
  const source = dirname(path);
  try {
    const bytes = readFile(job.disk, path);
    if (!bytes) throw Object.assign(new Error(path), { code: 'ENOENT' });
    return decodeManifest(bytes, path).files.map(({ database, policy, shardID, fileName, lastModified }) => {
      // Some browsers and file managers unpack a `.gz` unasked.
      const listed = join(source, fileName);
      const found = [listed, listed.replace(/\.gz$/, '')].find((candidate) => job.disk.stat(candidate));
      return { path: found ?? listed, name: { source, database, policy, id: shardID }, lastModified };
    });
  } catch (error) {
    job.reportError(error, path, 'a missing archive would go unnoticed');
    return [];
  }
}

/** The shard that an archive's first file is of. */
async function peekName(disk: Disk, path: string): Promise<ShardName | undefined> {
  try {
    for await (const { file } of readShardTar(readArchive(disk, path), path)) {
      const [, database, policy, id] = /([^/]+)\/([^/]+)\/(\d{1,15})$/.exec(file.folder) ?? [];
      return id ? { source: dirname(path), database, policy, id: Number(id) } : undefined;
    }
  } catch {
    // It fails again when it is unpacked, and is reported then.
  }
  return undefined;
}
