// The folder `metadata` has a twin file for each origin that has any, named by the origin in hex.
import { join } from 'node:path';
import type { Logger, MetricMetadata, Origin } from '@marquise/types';
import { SerialQueue } from '@marquise/types/internal';
import { type Disk, ensureDirectory, writeFileAtomically } from '@marquise/wal';
import { encodeTwinFile, readTwinFile } from '../files/twin-file.js';
import { mergeMetadata, metadataOfRows, rowsOfMetadata } from '../metadata.js';

const METADATA = 'metadata';
const FILE_NAME = /^(?:[0-9a-f]{2}){1,8}$/;
const DAMAGED = 'The metadata of metrics is damaged. No point is lost, and senders repeat their metadata.';

type Entries = ReadonlyMap<string, MetricMetadata>;

interface Loaded {
  readonly entries: Entries;
  readonly isDamaged: boolean;
}

export class MetadataFiles {
  readonly #writes = new SerialQueue();
  /** Only what is on disk, by the name of its file. */
  readonly #files: Map<string, Loaded>;
  readonly #folder: string;

  /** It writes nothing. */
  constructor(
    private readonly disk: Disk,
    directory: string,
    logger: Logger,
  ) {
    this.#folder = join(directory, METADATA);
    this.#files = this.#load();
    for (const { path, problem } of this.#problemsOf(this.#files)) logger.warn(`${path}: ${problem}`);
  }

  of(origin: Origin): Map<string, MetricMetadata> {
    return new Map(this.#files.get(fileNameOf(origin))?.entries);
  }

  record(origin: Origin, given: Entries): Promise<void> {
    const file = fileNameOf(origin);
    return this.#writes.run(async () => {
      const { entries: known, isDamaged } = this.#files.get(file) ?? { entries: new Map(), isDamaged: false };
      const entries = mergeMetadata(known, given);
      if (entries === known && !isDamaged) return;
      await this.#write(this.#folder, file, entries);
      this.#files.set(file, { entries, isDamaged: false });
    });
  }

  /** Resolves once what is being recorded is. */
  idle(): Promise<void> {
    return this.#writes.run(async () => {});
  }

  verify(): { path: string; offset: number; problem: string }[] {
    return this.#problemsOf(this.#load());
  }

  async copyTo(directory: string): Promise<void> {
    // The owner may have recorded more since a read-only vault was opened.
    for (const [file, { entries }] of this.#load()) {
      if (entries.size > 0) await this.#write(join(directory, METADATA), file, entries);
    }
  }

  async #write(folder: string, file: string, entries: Entries): Promise<void> {
    await ensureDirectory(this.disk, folder);
    await writeFileAtomically(
      this.disk,
      join(folder, file),
      encodeTwinFile(Buffer.from(JSON.stringify(rowsOfMetadata(entries)))),
    );
  }

  #load(): Map<string, Loaded> {
    const files = new Map<string, Loaded>();
    if (!this.disk.stat(this.#folder)?.isDirectory) return files;
    for (const file of this.disk.list(this.#folder).filter((name) => FILE_NAME.test(name))) {
      const { content, isDamaged = false } = readTwinFile(this.disk, join(this.#folder, file)) ?? {};
      files.set(file, { entries: metadataOfRows(content ? JSON.parse(content.toString()) : []), isDamaged });
    }
    return files;
  }

  #problemsOf(files: Map<string, Loaded>): { path: string; offset: number; problem: string }[] {
    const damaged = [...files].filter(([, { isDamaged }]) => isDamaged);
    return damaged.map(([file]) => ({ path: join(this.#folder, file), offset: 0, problem: DAMAGED }));
  }
}

/** Origins may differ only by case, which file names on some systems cannot. */
function fileNameOf(origin: Origin): string {
  return Buffer.from(origin).toString('hex');
}
