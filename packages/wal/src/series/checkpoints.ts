import { join } from 'node:path';
import { SerialQueue } from '@marquise/types/internal';
import { ensureDirectory, writeFileAtomically } from '../disk/files.js';
import { encodeCheckpoint, readCheckpoint } from './checkpoint-file.js';
import { blockIdOf } from './points.js';
import type { Settings } from './settings.js';

/** For each series, the latest block that has reached long-term storage: Mycenae's "transaction table". */
export class Checkpoints {
  readonly #settings: Settings;
  readonly #path: string;
  readonly #table: Map<string, number>;
  #changes = 0;
  #savedChanges = 0;
  readonly #saves = new SerialQueue();

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#path = join(settings.checkpointDirectory, 'checkpoint.log');
    const table = readCheckpoint(settings.disk, this.#path);
    if (!table) settings.logger.warn(`${this.#path} is damaged, so every point in the log counts as unsaved.`);
    this.#table = table ?? new Map();
  }

  get(key: string): number | undefined {
    return this.#table.get(key);
  }

  /** The checkpoint's own block does not count, since points may have joined it after it was saved. */
  isSaved(key: string, seconds: number): boolean {
    return blockIdOf(seconds) < (this.#table.get(key) ?? Number.NEGATIVE_INFINITY);
  }

  raise(key: string, blockId: number): void {
    if (blockId <= (this.#table.get(key) ?? Number.NEGATIVE_INFINITY)) return;
    this.#table.set(key, blockId);
    this.#changes++;
  }

  delete(key: string): void {
    if (this.#table.delete(key)) this.#changes++;
  }

  /** One at a time, so that an older table cannot replace a newer one. */
  save(): Promise<void> {
    return this.#saves.run(() => this.#saveIfChanged());
  }

  async #saveIfChanged(): Promise<void> {
    const { disk, clock, format, checkpointDirectory } = this.#settings;
    if (this.#changes === this.#savedChanges) return;
    if (this.#savedChanges === 0) await ensureDirectory(disk, checkpointDirectory);
    const changes = this.#changes;
    await writeFileAtomically(disk, this.#path, encodeCheckpoint(this.#table, clock.now(), format));
    this.#savedChanges = changes;
  }
}
