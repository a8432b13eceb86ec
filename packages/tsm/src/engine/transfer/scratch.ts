import { join } from 'node:path';
import type { Disk } from '@marquise/wal';
import { TEMPORARY_SUFFIX } from '../../format/file-name.js';

/** A new folder inside a shard, so that files can be renamed out of it. The next open removes it if a crash leaves it. */
export function makeScratch(disk: Disk, directory: string): string {
  for (let number = 1; ; number++) {
    const path = join(directory, number + TEMPORARY_SUFFIX);
    if (disk.stat(path)) continue;
    disk.makeDirectory(path);
    return path;
  }
}
