import type { Column, TimeRange } from '@marquise/types';
import { ignore } from '@marquise/types/internal';
import type { TsmFileId } from '../../format/file-name.js';
import type { BinaryKey } from '../../format/keys.js';
import { TsmWriter, type TsmWriterOptions } from '../../format/tsm-writer.js';
import type { Claim, FileStore } from './file-store.js';

export interface OutputOptions extends TsmWriterOptions {
  /** Further files continue its sequence. */
  readonly firstId: TsmFileId;
  readonly maxFileBytes: number;
  /** The files that the output replaces. */
  readonly claim?: Claim;
}

/** Has `fill` write one generation, and installs it. After a failure no temporary file is left. */
export async function writeGeneration(
  store: FileStore,
  options: OutputOptions,
  fill: (output: Output) => Promise<void>,
): Promise<void> {
  const output = new Output(store, options);
  try {
    await fill(output);
    await store.install(await output.finish(), options.claim);
  } catch (error) {
    await output.abort();
    throw error;
  }
}

/** Takes blocks in order of key and time, and starts another file when one is full. */
export class Output {
  readonly #ids: TsmFileId[] = [];
  readonly #writers: TsmWriter[] = [];

  constructor(
    private readonly store: FileStore,
    private readonly options: OutputOptions,
  ) {}

  async write(key: BinaryKey, block: Column): Promise<void> {
    await (this.#writerFor(key) ?? (await this.#startFile())).write(key, block);
  }

  async copy(key: BinaryKey, block: Uint8Array, range: TimeRange): Promise<void> {
    await (this.#writerFor(key) ?? (await this.#startFile())).writeBlock(key, block, range);
  }

  async finish(): Promise<TsmFileId[]> {
    await this.#writers.at(-1)?.finish();
    return this.#ids;
  }

  async abort(): Promise<void> {
    // What cannot be removed now goes when the name is next used, or the folder next opened.
    for (const writer of this.#writers) await writer.abort().catch(ignore);
  }

  #writerFor(key: BinaryKey): TsmWriter | undefined {
    const writer = this.#writers.at(-1);
    return writer && !writer.isFullFor(key) && writer.sizeBytes <= this.options.maxFileBytes ? writer : undefined;
  }

  async #startFile(): Promise<TsmWriter> {
    await this.finish();
    const { generation, sequence } = this.options.firstId;
    const id = { generation, sequence: sequence + this.#ids.length };
    const path = this.store.temporaryPathOf(id);
    await this.store.disk.remove(path);
    const writer = new TsmWriter(this.store.disk, path, this.options);
    this.#ids.push(id);
    this.#writers.push(writer);
    return writer;
  }
}
