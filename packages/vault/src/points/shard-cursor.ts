import { type Cursor, MergeCursor, Run, type Span } from '@marquise/columns/internal';
import type { Origin } from '@marquise/types';
import type { Keep } from '../store.js';
import { FileCursor, type FilePart, type FileReading } from './file-cursor.js';
import { StaleFileError } from './point-file.js';
import type { Shard, ShardState } from './shard.js';

/** The points of one address in some files of one shard, merged. */
export class PartsCursor implements Cursor {
  run = new Run();
  /** Whether only one of the files has the address. */
  isAlone = false;
  /** One for each part, so that it keeps its page from one address to the next. */
  readonly #files: FileCursor[] = [];
  readonly #used: FileCursor[] = [];
  readonly #merged: MergeCursor;
  #cursor: Cursor;

  constructor(
    private readonly reading: FileReading,
    keep: Keep,
  ) {
    this.#cursor = this.#merged = new MergeCursor(keep, reading.descending);
  }

  /** Goes to the first run, if there is one. */
  start(parts: readonly FilePart[], era: number, low: number, high: number, from: number, to: number): boolean {
    let used = 0;
    for (let i = 0; i < parts.length; i++) {
      const { minTime, maxTime } = parts[i].section;
      if (minTime > to || maxTime < from) continue;
      this.#files[i] ??= new FileCursor(this.reading);
      const file = this.#files[i];
      file.open(parts[i], era, low, high, from, to);
      if (file.next()) this.#used[used++] = file;
    }
    this.isAlone = used === 1;
    if (used === 0) return false;
    if (used === 1) {
      this.#cursor = this.#used[0];
      this.run = this.#cursor.run;
      return true;
    }
    this.#cursor = this.#merged;
    this.#merged.clear();
    for (let i = 0; i < used; i++) this.#merged.add(this.#used[i]);
    return this.next();
  }

  next(): boolean {
    const hasMore = this.#cursor.next() as boolean;
    this.run = this.#cursor.run;
    return hasMore;
  }
}

/** The points of one address in one shard after another. If a shard's files are replaced, it goes on in the new ones. */
export class ShardsCursor implements Cursor {
  run = new Run();
  readonly #parts: PartsCursor;
  /** In the order of reading. */
  #shards: readonly Shard[] = [];
  #at = 0;
  #state: ShardState | undefined;
  /** The states whose losses as a whole have been reported. */
  readonly #reported = new WeakSet<ShardState>();
  #isStarted = false;
  #low = 0;
  #high = 0;
  /** What is still to be read of the shard. */
  #from = 0.5;
  #to = 0.5;

  constructor(
    private readonly origin: Origin,
    private readonly span: Span,
    private readonly reading: FileReading,
    keep: Keep,
  ) {
    this.#parts = new PartsCursor(reading, keep);
  }

  open(shards: readonly Shard[], low: number, high: number): void {
    this.#shards = shards;
    this.#low = low;
    this.#high = high;
    this.#enter(0);
  }

  next(): boolean {
    while (this.#at < this.#shards.length) {
      try {
        if (this.#isStarted ? this.#parts.next() : this.#start()) return this.#show();
        this.#enter(this.#at + 1);
      } catch (error) {
        if (!(error instanceof StaleFileError)) throw error;
        this.#shards[this.#at].refresh(this.#state as ShardState);
        this.#isStarted = false;
      }
    }
    return false;
  }

  #enter(at: number): void {
    this.#at = at;
    this.#isStarted = false;
    if (at === this.#shards.length) return;
    const { era } = this.#shards[at].window;
    this.#from = this.span.lowIn(era);
    this.#to = this.span.highIn(era);
  }

  #start(): boolean {
    const { state, window } = this.#shards[this.#at];
    this.#state = state;
    const parts = state.partsOf(this.origin);
    if (!this.#reported.has(state)) {
      this.#reported.add(state);
      for (const loss of [...state.damage, ...state.files.map((file) => file.loss)]) {
        if (loss?.lost === 'points') this.reading.onLoss(loss);
      }
    }
    this.#isStarted = true;
    return this.#from <= this.#to && this.#parts.start(parts, window.era, this.#low, this.#high, this.#from, this.#to);
  }

  #show(): true {
    const { run } = this.#parts;
    this.run = run;
    if (this.reading.descending) this.#to = run.timeAt(run.start) - 1;
    else this.#from = run.timeAt(run.end - 1) + 1;
    return true;
  }
}
