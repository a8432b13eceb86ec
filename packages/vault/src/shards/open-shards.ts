import { Engine, SealedShard } from '@marquise/tsm';
import type { Logger } from '@marquise/types';
import { messageOf } from '@marquise/types/internal';
import type { CacheBudget } from './budget.js';
import type { Shard, ShardReader } from './shard.js';

/** Enough for a load that goes back several years, series by series. Each holds two files open beside its TSM files. */
const MAX_ENGINES = 48;
/** These stay open whatever their size: the current week and its neighbour. */
const MIN_ENGINES = 2;
const MIN_INDEX_BYTES = 32 * 1024 * 1024;

/** Keeps the shards that are open within bounds of files and memory. Its sets run from the least recently used. */
export class OpenShards {
  readonly #writing = new Set<Shard>();
  readonly #reading = new Set<Shard>();
  readonly #maxIndexBytes: number;
  /** The snapshot that is under way to free memory. */
  #relief: Promise<void> | undefined;
  /** On a full disk every write tries again, and the log hears only of the first failure. */
  #isReliefFailing = false;

  constructor(
    private readonly budget: CacheBudget,
    private readonly logger: Logger,
  ) {
    this.#maxIndexBytes = Math.max(budget.leastBytes / 2, MIN_INDEX_BYTES);
  }

  get cacheBytes(): number {
    let sum = 0;
    for (const { writer } of this.#writing) sum += writer?.cacheBytes ?? 0;
    for (const { reader } of this.#reading) sum += reader instanceof Engine ? reader.cacheBytes : 0;
    return sum;
  }

  /** Calls must not overlap, since one may close the engine that another has just returned. */
  async writerOf(shard: Shard): Promise<Engine> {
    if (!shard.writer) await this.#closeOldWriters();
    const writer = shard.writer ?? (await shard.openForWriting());
    this.#reading.delete(shard);
    touch(this.#writing, shard);
    return writer;
  }

  /** What it returns may be closed or out of date at any time, and says so when it is read. */
  async readerOf(shard: Shard): Promise<ShardReader | undefined> {
    if (shard.writer) return shard.writer;
    const wasOpen = shard.reader !== undefined;
    const reader = shard.reader ?? (await shard.openForReading());
    if (!shard.reader) return reader;
    touch(this.#reading, shard);
    if (!wasOpen) await this.#closeOldReaders(shard);
    return reader;
  }

  /** Snapshots the largest cache in the background at half the budget, and waits for that at the whole of it. */
  async makeRoom(): Promise<void> {
    for (;;) {
      const writers = [...this.#writing].flatMap(({ writer }) => writer ?? []);
      const cacheBytes = writers.reduce((sum, writer) => sum + writer.cacheBytes, 0);
      if (cacheBytes < this.budget.bytes / 2) return;
      this.#relief ??= this.#snapshot(writers.reduce((a, b) => (b.cacheBytes > a.cacheBytes ? b : a)));
      if (cacheBytes < this.budget.bytes) return;
      await this.#relief;
    }
  }

  /** For a shard that is about to be closed. */
  forget(shard: Shard): void {
    this.#writing.delete(shard);
    this.#reading.delete(shard);
  }

  #snapshot(engine: Engine): Promise<void> {
    const relief = engine.snapshot().finally(() => {
      this.#relief = undefined;
    });
    relief.then(
      () => {
        this.#isReliefFailing = false;
      },
      (error) => {
        if (!this.#isReliefFailing) this.#warn(engine.directory, error);
        this.#isReliefFailing = true;
      },
    );
    return relief;
  }

  async #closeOldWriters(): Promise<void> {
    const old = [...this.#writing].slice(0, -MIN_ENGINES);
    const indexBytesOf = ({ writer }: Shard): number => writer?.statistics().indexBytes ?? 0;
    let indexBytes = old.reduce((sum, shard) => sum + indexBytesOf(shard), 0);
    for (const shard of old) {
      if (this.#writing.size < MAX_ENGINES && indexBytes <= this.#maxIndexBytes) return;
      indexBytes -= indexBytesOf(shard);
      this.forget(shard);
      await shard.close().catch((error) => this.#warn(shard.directory, error));
    }
  }

  async #closeOldReaders(newest: Shard): Promise<void> {
    let engines = 0;
    let sealedBytes = 0;
    for (const shard of [...this.#reading].reverse()) {
      const { reader } = shard;
      if (reader instanceof SealedShard) sealedBytes += reader.sizeBytes;
      const isOver = reader instanceof Engine ? ++engines > MAX_ENGINES : sealedBytes > this.#maxIndexBytes;
      if (!isOver || shard === newest) continue;
      this.#reading.delete(shard);
      await shard.closeReader();
    }
  }

  #warn(directory: string, error: unknown): void {
    this.logger.error(
      `The cache of ${directory} could not be written. Its points stay in the log: ${messageOf(error)}`,
    );
  }
}

function touch(shards: Set<Shard>, shard: Shard): void {
  shards.delete(shard);
  shards.add(shard);
}
