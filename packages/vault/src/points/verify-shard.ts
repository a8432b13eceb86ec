import { SeriesBlock } from '@marquise/codec/internal';
import { Run } from '@marquise/columns/internal';
import { codeOf, ignore, messageOf, type Pacer } from '@marquise/types/internal';
import type { Disk } from '@marquise/wal';
import type { Damage } from '../files/damage.js';
import { FileCache } from './file-cache.js';
import type { Section } from './file-index.js';
import type { Page } from './page.js';
import type { PagedFile } from './paged-file.js';
import type { PointFile } from './point-file.js';
import { Shard } from './shard.js';
import type { Window } from './windows.js';

/** Reads and decodes every block of a shard from the disk, past all caches. */
export async function verifyShard(window: Window, directory: string, disk: Disk, pacer: Pacer): Promise<Damage[]> {
  const shard = new Shard(window, directory, { disk, cache: new FileCache(), onDamage: ignore });
  try {
    return await shard.read(async ({ files, damage }) => {
      const found = [...damage];
      for (const file of files) {
        await verifyFile(file, pacer).catch((error) => {
          if (codeOf(error) === undefined) throw error;
          found.push({ path: file.path, offset: 0, problem: messageOf(error), lost: 'points' });
        });
        found.push(...file.damage.values());
      }
      return found;
    });
  } finally {
    shard.close();
  }
}

/** The file keeps what is found. */
export async function verifyFile(file: PointFile, pacer: Pacer): Promise<void> {
  for (const section of file.sections.values()) {
    for (let index = 0; index < section.pageCount; index++) {
      verifyPage(file, section, file.page(section, index, false));
      if (pacer.isDue) await pacer.pause();
    }
  }
}

export function verifyPage(file: PagedFile, section: Section, page: Page): void {
  const [block, run] = [new SeriesBlock(), new Run()];
  for (let index = 0; index < page.count; index++) {
    if (!page.isBlockSound(index)) file.blockDamage(section, page, index);
    else {
      run.showBlock(0, page.openBlock(index, block));
      run.times();
      run.payloads();
    }
  }
}
