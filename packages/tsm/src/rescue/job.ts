import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TimeRange } from '@marquise/types';
import { codeOf, messageOf } from '@marquise/types/internal';
import { type Disk, nodeDisk } from '@marquise/wal';
import { DamagedFileError } from '../errors.js';

/** Enough to read through. Listeners hear of every one. */
const MAX_KEPT_PROBLEMS = 1000;

/** Something that made a result less than whole. */
export interface Problem {
  /** `unreadable` is a file that vanished or that the system refuses; `omitted` is a point the output cannot hold. */
  readonly kind: 'damaged' | 'unreadable' | 'omitted';
  /** A file inside an archive is `ARCHIVE(NAME)`. */
  readonly path: string;
  readonly offset?: number;
  /** The storage key: series key, `#!~#` and field. */
  readonly key?: string;
  /** The times of the points that are lost. */
  readonly range?: TimeRange;
  /** What is wrong, and what it costs. */
  readonly message: string;
}

export interface JobOptions {
  /** Only this database. In InfluxDB 2.x that is the id of a bucket. */
  readonly database?: string;
  /** Only this retention policy. */
  readonly policy?: string;
  /** The server's `wal-dir`, if that is not `wal` beside `data`. */
  readonly walDirectory?: string;
  readonly onProblem?: (problem: Problem) => void;
  /** Hears, once each, of things that are worth knowing and are no fault. */
  readonly onNotice?: (message: string) => void;
  /** Called often, with the bytes of input that are done. */
  readonly onProgress?: (doneBytes: number, totalBytes: number) => void;
  /** Where archives and logs are unpacked meanwhile. The system's temporary folder by default. */
  readonly scratchDirectory?: string;
  readonly disk?: Disk;
}

export interface ProblemList {
  readonly problemCount: number;
  /** The first 1000. */
  readonly problems: readonly Problem[];
}

/** What one run over some input shares: its reports, its progress and its scratch space. */
export class Job {
  readonly disk: Disk;
  /** How many input files are held open. */
  openFileCount = 0;
  totalBytes = 0;
  readonly #options: JobOptions;
  readonly #problems: Problem[] = [];
  readonly #notices = new Set<string>();
  #problemCount = 0;
  #scratch: string | undefined;
  #scratchCount = 0;
  #doneBytes = 0;
  #stageEndBytes = 0;
  #bytesPerUnit = 0;

  constructor(options: JobOptions) {
    this.#options = options;
    this.disk = options.disk ?? nodeDisk;
  }

  get result(): ProblemList {
    return { problemCount: this.#problemCount, problems: this.#problems };
  }

  report(problem: Problem): void {
    if (++this.#problemCount <= MAX_KEPT_PROBLEMS) this.#problems.push(problem);
    this.#options.onProblem?.(problem);
  }

  /** Reports a failure to read input. An error without a code is a bug, and is thrown again. */
  reportError(error: unknown, path: string, cost: string, place: Partial<Problem> = {}): void {
    if (error instanceof DamagedFileError) {
      this.report({ kind: 'damaged', path, offset: error.offset, message: `${error.problem}; ${cost}`, ...place });
      return;
    }
    const code = codeOf(error);
    if (code === undefined) throw error;
    const cause = code === 'ENOENT' ? 'it has vanished' : messageOf(error).replace(/\.$/, '');
    this.report({ kind: 'unreadable', path, message: `${cause}; ${cost}`, ...place });
  }

  notice(message: string): void {
    if (this.#notices.has(message)) return;
    this.#notices.add(message);
    this.#options.onNotice?.(message);
  }

  /** Ends the last stage and starts one that stands for `inputBytes`, and is done after `units` of `advance`. */
  beginStage(inputBytes: number, units: number): void {
    this.#doneBytes = this.#stageEndBytes;
    this.#stageEndBytes += inputBytes;
    this.#bytesPerUnit = inputBytes / Math.max(1, units);
    this.advance(0);
  }

  advance(units: number): void {
    this.#doneBytes = Math.min(this.#stageEndBytes, this.#doneBytes + units * this.#bytesPerUnit);
    this.#options.onProgress?.(Math.round(this.#doneBytes), this.totalBytes);
  }

  /** A new, empty folder, which lasts until `clearScratch`. */
  makeScratch(): string {
    this.#scratch ??= join(this.#options.scratchDirectory ?? tmpdir(), `marquise-${randomUUID()}.tmp`);
    const directory = join(this.#scratch, String(this.#scratchCount++));
    this.disk.makeDirectory(directory);
    return directory;
  }

  async clearScratch(): Promise<void> {
    if (this.#scratch) await this.disk.remove(this.#scratch);
  }
}
