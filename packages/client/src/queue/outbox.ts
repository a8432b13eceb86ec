import type { Batch } from '@marquise/types';
import { isFullDisk } from '@marquise/types/internal';
import type { Ledger } from '../ledger.js';
import type { Settings } from '../options.js';
import type { Backlog } from '../spool/backlog.js';
import type { Spool } from '../spool/spool.js';
import { concatenate } from './batches.js';
import type { BodyBuffer } from './body-buffer.js';
import { type Chunk, chunkOf, type Parcel } from './chunk.js';
import { MemoryQueue } from './memory-queue.js';

/** A backlog goes out this many full batches at a time, which saves round trips and the destination's fsyncs. */
export const CATCH_UP_BATCHES = 4;

/**
 * Everything that waits to be taken for delivery, in order: adopted backlogs, our slot, then memory.
 * Chunks are numbered from 1, so "everything told so far" is one number.
 */
export class Outbox {
  /** The number that the next chunk gets. */
  next = 1;
  readonly #memory = new MemoryQueue();
  /** Why the spool took nothing at the last try. */
  #diskError: unknown;
  /** A parcel from memory is out. It may come back, so nothing newer may go to the spool ahead of it. */
  #isMemoryLent = false;

  constructor(
    readonly spool: Spool | undefined,
    private readonly settings: Settings,
    private readonly ledger: Ledger,
  ) {}

  /** The lowest number that may still wait here. */
  get head(): number {
    return this.#heads()[0]?.sequence ?? this.next;
  }

  /** The same for memory alone. */
  get memoryHead(): number {
    return this.#memory.first?.sequence ?? this.next;
  }

  /** Whether a chunk that is pushed now can be expected to reach the spool. */
  get isSpooling(): boolean {
    return this.spool !== undefined && !this.#memory.first && !this.#isMemoryLent;
  }

  get oldestToldMs(): number {
    return Math.min(...this.#heads().map((head) => head.toldMs ?? Number.POSITIVE_INFINITY));
  }

  /** Never throws. The chunk's body is not kept. */
  push(chunk: Chunk): void {
    const sequence = this.next++;
    this.ledger.told += chunk.points;
    if (this.spill() && this.#write(chunk, sequence)) return;

    const isNewestDropped = this.settings.whenFull === 'drop-newest';
    while (this.#memory.first && this.#memory.bytes + MemoryQueue.bytesOf(chunk) > this.settings.maxMemoryBytes) {
      // On a full disk the oldest points are in the spool, and their room is what memory needs.
      if (!isNewestDropped && isFullDisk(this.#diskError) && this.#evictForFullDisk()) continue;
      const [{ points }] = isNewestDropped ? [chunk] : this.#memory.remove(1);
      this.ledger.drop(points, 'memory-full', 'more than maxMemoryBytes waited in memory, with no spool to take them.');
      if (isNewestDropped) return;
    }
    this.#memory.push(chunk, sequence);
    this.spool?.openBatch.hold();
  }

  /** Takes back what is left of a parcel from memory, so that it goes to the spool once the disk works again. */
  putBack({ sequence, toldMs }: Parcel, rest: readonly Batch[]): void {
    this.#isMemoryLent = false;
    if (rest.length > 0) this.#memory.unshift(chunkOf(concatenate(this.settings.origin, rest), toldMs), sequence);
  }

  /** Moves what is in memory to the spool, and says whether memory is empty now. */
  spill(): boolean {
    if (this.#isMemoryLent) return false;
    for (let chunk = this.#memory.first; chunk && this.#write(chunk, chunk.sequence); chunk = this.#memory.first) {
      this.#memory.remove(1);
    }
    if (!this.#memory.first) this.spool?.openBatch.release();
    return !this.#memory.first;
  }

  /** The last parcel must have been acknowledged. Throws if the spool cannot be read. */
  take(buffer: BodyBuffer): Parcel | undefined {
    const { origin, batchBytes } = this.settings;
    this.spool?.checkLocks();
    this.spool?.releaseDrained();
    this.spill();
    for (const backlog of this.spool?.backlogsByAge() ?? []) {
      const parcel = backlog.take(CATCH_UP_BATCHES * batchBytes, buffer);
      if (parcel) return parcel;
    }
    this.#isMemoryLent = this.#memory.first !== undefined;
    return this.#memory.take(origin, batchBytes, () => {
      this.#isMemoryLent = false;
      this.spill();
    });
  }

  /** Gives up what is still in memory, and says how many points that was. */
  abandon(): number {
    this.spill();
    return this.#memory.remove().reduce((sum, chunk) => sum + chunk.points, 0);
  }

  #heads(): { sequence: number; toldMs: number | undefined }[] {
    return [...(this.spool?.backlogs ?? []).map((backlog) => backlog.head), this.#memory.first].filter(
      (head) => head !== undefined,
    );
  }

  /** Whether the chunk is dealt with: written, or dropped by the policy. */
  #write(chunk: Chunk, sequence: number): boolean {
    if (!this.spool) return false;
    try {
      const backlog = this.spool.backlogForWriting();
      if (!backlog.append(chunk, sequence, (bytes) => this.#makeRoom(backlog, bytes))) this.#dropForRoom(chunk.points);
      this.#diskError = undefined;
      return true;
    } catch (error) {
      if (!this.#diskError)
        this.ledger.spoolError(
          `Cannot write to ${this.spool.directory}, so points wait in memory until that works.`,
          error,
        );
      this.#diskError = error;
      return false;
    }
  }

  /** An empty spool takes any chunk, so that one large value is not lost for being large. */
  #makeRoom(backlog: Backlog, bytes: number): boolean {
    const room = this.settings.maxSpoolBytes - (this.spool?.openBatch.bytes ?? 0);
    const isShort = (): boolean => backlog.bytes > 0 && backlog.bytes + bytes > room;
    if (isShort()) backlog.trim(0);
    while (isShort()) {
      if (this.settings.whenFull === 'drop-newest') return false;
      this.#dropForRoom(backlog.evict() ?? 0);
    }
    return true;
  }

  #dropForRoom(points: number): void {
    if (points > 0) this.ledger.drop(points, 'spool-full', `${this.spool?.directory} has reached maxSpoolBytes.`);
  }

  #evictForFullDisk(): boolean {
    try {
      const points = this.spool?.own.backlog.evict();
      if (points) this.ledger.drop(points, 'spool-full', `the disk under ${this.spool?.directory} is full.`);
      this.spill();
      return points !== undefined;
    } catch {
      return false;
    }
  }
}
