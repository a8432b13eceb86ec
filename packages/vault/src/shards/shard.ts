import { join } from 'node:path';
import { Engine, type EngineOptions, SealedShard } from '@marquise/tsm';
import { codeOf, SerialQueue } from '@marquise/types/internal';
import { type Disk, listSegments } from '@marquise/wal';
import type { Window } from './windows.js';

export type ShardReader = Engine | SealedShard;

/** The folder of one window. It is closed, open for reading, or open for writing. */
export class Shard {
  /** Set while it is open for writing. */
  writer: Engine | undefined;
  /** Set while it is open for reading only. That takes an engine only if it has a log. */
  reader: ShardReader | undefined;
  readonly #queue = new SerialQueue();
  #closedDiskBytes: number | undefined;

  constructor(
    readonly window: Window,
    readonly directory: string,
    private readonly options: EngineOptions & { readonly disk: Disk },
    /** Whether a missing folder just means no points: it is not made yet, or retention may have taken it. */
    public mayBeMissing: boolean,
  ) {}

  get diskBytes(): number {
    if (this.writer) return this.writer.statistics().diskBytes;
    const { disk } = this.options;
    this.#closedDiskBytes ??= listIfPresent(disk, this.directory).reduce(
      (sum, name) => sum + (disk.stat(join(this.directory, name))?.sizeBytes ?? 0),
      0,
    );
    return this.#closedDiskBytes;
  }

  get hasLog(): boolean {
    return listSegments(this.options.disk, this.directory).length > 0;
  }

  openForWriting(): Promise<Engine> {
    return this.#queue.run(async () => {
      if (this.writer) return this.writer;
      await this.closeReader();
      this.writer = await Engine.open(this.directory, this.options);
      this.mayBeMissing = false;
      return this.writer;
    });
  }

  /** Undefined if there is no folder. */
  openForReading(): Promise<ShardReader | undefined> {
    return this.#queue.run(async () => {
      if (this.writer) return this.writer;
      try {
        this.reader ??=
          (await SealedShard.open(this.directory, this.options)) ??
          (await Engine.open(this.directory, { ...this.options, readOnly: true }));
      } catch (error) {
        if (!this.mayBeMissing || this.options.disk.stat(this.directory)) throw error;
      }
      return this.reader;
    });
  }

  async closeReader(): Promise<void> {
    const { reader } = this;
    this.reader = undefined;
    if (reader instanceof Engine) await reader.close();
  }

  /** The shard is closed even if this fails. */
  close(): Promise<void> {
    return this.#queue.run(() => this.#close());
  }

  /** Closes the shard and moves its folder away, after which it has no points. */
  moveTo(path: string): Promise<void> {
    const { disk } = this.options;
    return this.#queue.run(async () => {
      // Its points are not wanted, and a full disk must not stand in the way of freeing space.
      await this.#close().catch(() => {});
      if (disk.stat(this.directory)) disk.rename(this.directory, path);
      this.mayBeMissing = true;
    });
  }

  async #close(): Promise<void> {
    const { writer } = this;
    this.writer = undefined;
    await this.closeReader();
    await writer?.close().finally(() => {
      this.#closedDiskBytes = undefined;
    });
  }
}

export function listIfPresent(disk: Disk, directory: string): string[] {
  try {
    return disk.list(directory);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}
