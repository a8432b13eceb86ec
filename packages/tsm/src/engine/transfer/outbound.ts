import { join } from 'node:path';
import type { TimeRange } from '@marquise/types';
import { ignore, Pacer } from '@marquise/types/internal';
import { type DigestOptions, isDigestFresh, writeDigest } from '../../format/digest.js';
import { DIGEST_FILE_NAME } from '../../format/file-name.js';
import { packShardTar } from '../../format/shard-tar.js';
import { mergeFiles } from '../compaction/merge-files.js';
import { FileStore } from '../files/file-store.js';
import type { FolderImage } from '../files/folder-image.js';
import { writeGeneration } from '../files/output.js';
import type { Settings } from '../options.js';
import { makeScratch } from './scratch.js';

export interface ArchiveOptions {
  /** The folder of the files within the tar. InfluxDB has `database/policy/shard id`. */
  readonly folder?: string;
}

export interface BackupOptions extends ArchiveOptions {
  /** Takes only the files that have changed since then, by the times that the disk gives them. */
  readonly since?: Date;
}

/** File systems round times down, some by this much. A file too many does no harm. */
const FILE_TIME_SLACK_MS = 2000;

export async function* backup(image: FolderImage, { since, folder = '' }: BackupOptions): AsyncGenerator<Uint8Array> {
  try {
    const sinceMs = since ? since.getTime() - FILE_TIME_SLACK_MS : Number.NEGATIVE_INFINITY;
    const isOld = (path: string): boolean => (image.stat(path)?.modifiedMs ?? 0) < sinceMs;
    const paths = image.paths.filter((path) => !path.endsWith('.wal') && !isOld(path));
    yield* packShardTar(image, folder, paths);
  } finally {
    image.release();
  }
}

export async function* exportRange(
  image: FolderImage,
  { directory, disk, clock, keep, maxFileBytes }: Settings,
  range: TimeRange,
  { folder = '' }: ArchiveOptions,
): AsyncGenerator<Uint8Array> {
  const source = new FileStore(image, directory, keep);
  let target: FileStore | undefined;
  try {
    await source.load();
    target = new FileStore(disk, makeScratch(disk, directory), keep);
    await writeGeneration(target, { firstId: { generation: 1, sequence: 1 }, maxFileBytes }, (output) =>
      mergeFiles(source.files, output, { keep, range, isFast: true, pacer: new Pacer(clock) }),
    );
    yield* packShardTar(
      disk,
      folder,
      target.files.map((file) => file.reader.path),
    );
  } finally {
    source.close();
    image.release();
    target?.close();
    if (target) await disk.remove(target.directory).catch(ignore);
  }
}

export async function digest(store: FileStore, options?: DigestOptions & { path: string }): Promise<string> {
  const { disk, directory } = store;
  if (!options && (await isDigestFresh(disk, directory))) return join(directory, DIGEST_FILE_NAME);
  return writeDigest(disk, directory, store.files, options);
}
