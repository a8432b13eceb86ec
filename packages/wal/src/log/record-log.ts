import { type Clock, systemClock } from '@marquise/types';
import { rangeError, typeError } from '@marquise/types/internal';
import type { Disk } from '../disk/disk.js';
import { nodeDisk } from '../disk/node-disk.js';
import { closedError } from '../errors.js';
import { GroupCommit } from './group-commit.js';
import { type Framing, recordFraming } from './record-format.js';
import type { Segment } from './segment.js';
import { SegmentDirectory } from './segment-directory.js';
import type { SegmentInfo } from './segment-names.js';

export interface RecordLogOptions {
  readonly disk?: Disk;
  readonly clock?: Clock;
  /** A segment that has grown past this takes no more records. 64 MiB by default. */
  readonly segmentBytes?: number;
  /**
   * What becomes of the records that a failed `sync` could not vouch for. `keep`, the default, leaves them for
   * readers to find if they can. `discard` cuts them off, for callers who have told someone that they failed.
   */
  readonly onFailedSync?: 'keep' | 'discard';
  /** @internal */
  readonly framing?: Framing;
}

export interface RecordPosition {
  readonly segment: number;
  readonly offset: number;
  readonly end: number;
}

const DEFAULT_SEGMENT_BYTES = 64 * 1024 * 1024;
/** The descriptor that wrote is the surest to hear of a failed write-back, so a few stay open until their sync. */
const MAX_OPEN_CLOSED_SEGMENTS = 3;

/** A segmented log of opaque, checksummed records. It takes no lock: one writer to a directory is the caller's rule. */
export class RecordLog {
  readonly directory: string;
  readonly #clock: Clock;
  readonly #segmentBytes: number;
  readonly #framing: Framing;
  readonly #discardsOnFailedSync: boolean;
  readonly #files: SegmentDirectory;
  readonly #commits = new GroupCommit({ commit: () => this.#commit(), recover: () => this.#recover() });
  readonly #unsynced: Set<Segment>;
  #current: Segment | undefined;
  #closedButOpen: Segment[] = [];
  #lastWriteMs: number | undefined;
  #closing: Promise<void> | undefined;

  /** Makes the directory if need be, and reads no more than the header of each segment. */
  static open(directory: string, options: RecordLogOptions = {}): RecordLog {
    return new RecordLog(directory, options);
  }

  private constructor(directory: string, options: RecordLogOptions) {
    const { disk = nodeDisk, clock = systemClock, segmentBytes = DEFAULT_SEGMENT_BYTES } = options;
    if (!(segmentBytes > 0)) throw rangeError('BAD_OPTION', `segmentBytes must be above 0, not ${segmentBytes}.`);
    this.directory = directory;
    this.#clock = clock;
    this.#segmentBytes = segmentBytes;
    this.#framing = options.framing ?? recordFraming;
    this.#discardsOnFailedSync = options.onFailedSync === 'discard';
    this.#files = new SegmentDirectory(disk, directory);
    // A killed process leaves records that can be read but are not durable, and our caller may build on them.
    this.#unsynced = new Set(this.#files.segments.values());
    if (this.#unsynced.size > 0) this.#commits.noteWrite();
  }

  /** The segment that is being written. There is none until the first append after an open or a roll. */
  get currentSegment(): number | undefined {
    return this.#current?.id;
  }

  get sizeBytes(): number {
    let sum = 0;
    for (const segment of this.#files.segments.values()) sum += segment.sizeBytes;
    return sum;
  }

  /** The wall clock at the last append through this object. */
  get lastWriteMs(): number | undefined {
    return this.#lastWriteMs;
  }

  /** Oldest first. */
  segments(): SegmentInfo[] {
    return Array.from(this.#files.segments.values(), ({ id, sizeBytes }) => ({ id, sizeBytes }));
  }

  /** All but the current segment, oldest first. */
  closedSegments(): SegmentInfo[] {
    return this.segments().filter(({ id }) => id !== this.#current?.id);
  }

  /** Adds one record, given whole or in parts. On return it survives the end of this process, but not a power cut. */
  append(payload: Uint8Array | readonly Uint8Array[]): RecordPosition {
    if (this.#closing) throw closedError(this.directory);
    const parts = partsOf(payload);
    if (this.#current && this.#current.sizeBytes > this.#segmentBytes) this.closeSegment();
    const { segmentHeader } = this.#framing;
    const offset = this.#current?.sizeBytes ?? segmentHeader.length;
    const record = this.#framing.frame(parts, offset);

    this.#current ??= this.#files.create();
    const segment = this.#current;
    const soundBytes = segment.sizeBytes;
    try {
      if (soundBytes === 0) segment.append(segmentHeader);
      segment.append(record);
    } catch (error) {
      this.#undoAppend(segment, soundBytes);
      throw error;
    }
    this.#unsynced.add(segment);
    this.#commits.noteWrite();
    this.#lastWriteMs = this.#clock.now();
    return { segment: segment.id, offset, end: segment.sizeBytes };
  }

  /**
   * Makes all records so far survive a power cut, those found at open too. Callers share fsyncs.
   * A rejection puts in doubt every record since the last success, for good: a later success does not vouch for them.
   */
  sync(): Promise<void> {
    return this.#closing ?? this.#commits.sync();
  }

  /** The next append starts a new segment. */
  closeSegment(): void {
    const segment = this.#current;
    if (!segment) return;
    this.#current = undefined;
    if (!this.#unsynced.has(segment)) segment.release();
    else if (this.#closedButOpen.push(segment) > MAX_OPEN_CLOSED_SEGMENTS) this.#closedButOpen.shift()?.release();
  }

  /** Removes segments, oldest first and durably. Unknown ids are ignored, and the current segment may be among them. */
  async remove(segments: Iterable<number | SegmentInfo>): Promise<void> {
    await this.#files.remove(this.#letGo(segments));
  }

  /** As `remove`, but a power cut may bring any of them back. */
  removeSync(segments: Iterable<number | SegmentInfo>): void {
    this.#files.removeSync(this.#letGo(segments));
  }

  /** @internal Cuts the torn tail off a segment that was found at open. The next sync makes that durable. */
  cutTail(id: number, sizeBytes: number): void {
    this.#files.segments.get(id)?.tryCut(sizeBytes);
  }

  /** Syncs, and frees the log's files even if that fails. */
  close(): Promise<void> {
    this.#closing ??= this.#commits.sync().finally(async () => {
      await this.#files.idle();
      this.closeSegment();
      for (const segment of this.#closedButOpen) segment.release();
    });
    return this.#closing;
  }

  #letGo(segments: Iterable<number | SegmentInfo>): number[] {
    if (this.#closing) throw closedError(this.directory);
    const ids = Array.from(segments, (segment) => (typeof segment === 'number' ? segment : segment.id));
    if (this.#current && ids.includes(this.#current.id)) this.closeSegment();
    for (const id of ids) this.#files.segments.get(id)?.release();
    return ids;
  }

  /** No record may follow the remains of a failed one. */
  #undoAppend(segment: Segment, soundBytes: number): void {
    if (!segment.tryCut(soundBytes) || soundBytes === 0) this.closeSegment();
    if (soundBytes === 0) this.#files.abandon(segment);
  }

  async #commit(): Promise<void> {
    const covered = Array.from(this.#unsynced, (segment) => ({ segment, sizeBytes: segment.sizeBytes }));
    for (const { segment } of covered) {
      if (this.#files.segments.has(segment.id)) await segment.sync();
    }
    await this.#files.sync();
    for (const { segment, sizeBytes } of covered) {
      segment.committedBytes = sizeBytes;
      if (segment.sizeBytes > sizeBytes) continue;
      this.#unsynced.delete(segment);
      if (segment !== this.#current) segment.release();
    }
  }

  /** A file whose fsync failed may have a hole that no later fsync fills, so it takes no more records. */
  async #recover(): Promise<void> {
    this.closeSegment();
    if (!this.#discardsOnFailedSync) return;
    const refused = [...this.#unsynced].filter((segment) => segment.sizeBytes > segment.committedBytes);
    for (const segment of refused) segment.tryCut(segment.committedBytes);
    for (const segment of refused) await segment.sync().catch(() => {});
  }
}

function partsOf(payload: Uint8Array | readonly Uint8Array[]): readonly Uint8Array[] {
  const parts: readonly unknown[] = Array.isArray(payload) ? payload : [payload];
  if (parts.every((part) => part instanceof Uint8Array)) return parts;
  throw typeError('BAD_PAYLOAD', 'A record is a Uint8Array or a list of them. Encode text with Buffer.from.');
}
