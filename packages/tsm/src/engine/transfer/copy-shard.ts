import { basename, join } from 'node:path';
import { type Disk, ensureDirectory, nodeDisk } from '@marquise/wal';
import { readChunks, writeChunks } from '../../format/streams.js';
import { FolderImage } from '../files/folder-image.js';

/**
 * Makes a synced copy of a shard, its log included, as it is at one instant. It takes no lock, so a writer may go on.
 * The target must not hold a shard already.
 */
export async function copyShard(
  directory: string,
  target: string,
  { disk = nodeDisk }: { disk?: Disk } = {},
): Promise<void> {
  const image = FolderImage.capture(disk, directory);
  try {
    await ensureDirectory(disk, target);
    for (const path of image.paths) await writeChunks(disk, join(target, basename(path)), readChunks(image, path));
    await disk.syncDirectory(target);
  } finally {
    image.release();
  }
}
