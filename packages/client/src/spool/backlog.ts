import { AddressMap, Batch, type Source } from '@marquise/types';
import { SerialQueue } from '@marquise/types/internal';
import { type RecordLog, segmentPath } from '@marquise/wal/log';
import type { Ledger } from '../ledger.js';
import type { Settings } from '../options.js';
import type { BodyBuffer } from '../queue/body-buffer.js';
import { type Chunk, INHERITED, type Parcel } from '../queue/chunk.js';
import type { LeftoverFile } from './leftover.js';
import type { LogEnd } from './open-batch-format.js';
import { PositionWriter, positionOf, readPositions } from './position.js';
import { RecentSources } from './recent-sources.js';
import { encodeRecord } from './record.js';
import { SegmentReader } from './segment-reader.js';
import { countPointsFrom, type Survey, surveySegment } from './survey.js';
import { missingSegments, readSynced, type SyncedPart, type SyncedParts } from './synced.js';

/** A record's framing and header, and a new segment's, rounded up. */
const FRAMING_BYTES = 64;

interface Segment {
  readonly id: number;
  readonly path: string;
  bytes: number;
  /** Known for the segments that we write. */
  inode?: number;
  /** What has not been taken yet. An inherited segment has none until it is read. */
  waiting: Survey | undefined;
  /** No chunk that waits here has a lower sequence number. It stays `INHERITED` in an inherited segment. */
  sequence: number;
  /** What it is known to hold once the log is synced. */
  contents: SyncedPart | undefined;
  /** All that we wrote to it, if there was room to remember them. */
  sources?: AddressMap<Source>;
}

/** The waiting points of one slot, oldest first: the segments that it was found with, its leftover, then our own. */
export class Backlog {
  /** Where the last record ended, even if its segment has been removed since. */
  end: LogEnd;
  /** Runs before the last of our records are removed, and must not reject. */
  beforeEmptying: (() => Promise<void>) | undefined;
  readonly #segments: Segment[];
  /** The saved positions, which apply to the segment that was oldest when the slot was opened. */
  readonly #saved: { segment: number | undefined; positions: string[] };
  readonly #positions: PositionWriter;
  #acknowledged: { segment: Segment; position: string } | undefined;
  /** Acknowledged segments whose files are still there. */
  readonly #removable = new Set<number>();
  readonly #removals = new SerialQueue();
  /** The sources that the open segment has had. */
  #written = new AddressMap<Source>();
  readonly #recent = new RecentSources();
  #reader: SegmentReader | undefined;
  /** It has no segment if it is the leftover, and the disk has had no room for that. */
  #taken: { segment: Segment | undefined; parcel: Parcel } | undefined;

  constructor(
    private readonly log: RecordLog,
    private readonly leftover: LeftoverFile,
    private readonly segmentBytes: number,
    private readonly settings: Settings,
    private readonly ledger: Ledger,
  ) {
    const { disk } = settings;
    const found = log.segments();
    const synced = readSynced(disk, log.directory);
    const ids = found.map(({ id }) => id);
    const missing = missingSegments(disk, log.directory, synced, ids).map((id) => ({ id, sizeBytes: 0 }));
    this.#segments = [...found, ...missing]
      .sort((a, b) => a.id - b.id)
      .map(({ id, sizeBytes }) => ({ ...this.#segment(id, INHERITED), bytes: sizeBytes, contents: synced.get(id) }));
    this.end = { segment: found.at(-1)?.id ?? 0, offset: found.at(-1)?.sizeBytes ?? 0 };
    this.#saved = { segment: this.#segments[0]?.id, positions: readPositions(disk, log.directory) };
    this.#positions = new PositionWriter(disk, log.directory);
    leftover.account(ledger);
    this.tryToLogLeftover();
  }

  /** The size of its files. */
  get bytes(): number {
    return this.#segments.reduce((sum, segment) => sum + segment.bytes, 0);
  }

  /** The part of that which is not acknowledged. */
  get waitingBytes(): number {
    const waiting = ({ bytes, waiting }: Segment): number => Math.max(0, bytes - (waiting?.acknowledgedEnd ?? 0));
    return this.#segments.reduce((sum, segment) => sum + waiting(segment), 0);
  }

  /** Where the oldest point that has not been taken is. */
  get head(): { sequence: number; toldMs: number | undefined } | undefined {
    const segment = this.#segments.find(({ waiting }) => waiting?.points !== 0);
    if (segment) return { sequence: segment.sequence, toldMs: segment.waiting?.toldMs };
    return this.#waitingLeftover && { sequence: INHERITED, toldMs: this.#waitingLeftover.toldMs };
  }

  /** What a sync that starts now will vouch for. */
  get contents(): SyncedParts {
    return new Map(this.#segments.flatMap(({ id, contents }) => (contents ? [[id, contents]] : [])));
  }

  /**
   * When the oldest waiting point was told, if an earlier client told it.
   * It reads inherited segments up to the first that has one, and throws if the disk fails.
   */
  inheritedSinceMs(): number | undefined {
    for (const segment of this.#segments) {
      if (segment.sequence !== INHERITED) break;
      const { points, toldMs } = this.#survey(segment);
      if (points > 0) return toldMs;
    }
    return this.#waitingLeftover?.toldMs;
  }

  /** Counts one more inherited segment, and says whether there was one. */
  surveyNext(): boolean {
    const segment = this.#segments.find(({ waiting }) => !waiting);
    if (segment) this.#survey(segment);
    return segment !== undefined;
  }

  /**
   * Writes a chunk unless `makeRoom`, which is told the bytes needed, says no. It may evict segments.
   * Throws if the disk fails.
   */
  append(chunk: Chunk, sequence: number, makeRoom: (bytes: number) => boolean): boolean {
    this.#logLeftover();
    if ((this.#open?.bytes ?? 0) >= this.segmentBytes) this.log.closeSegment();
    for (;;) {
      const open = this.#open;
      if (!open) this.#written = new AddressMap();
      const fresh = chunk.sources.filter((source) => !this.#written.get(source.addressLow, source.addressHigh));
      const parts = encodeRecord(chunk, sequence, fresh);
      if (!makeRoom(parts.reduce((sum, part) => sum + part.length, FRAMING_BYTES))) return false;
      // If the open segment has just been evicted, its sources have to be written again.
      if (open !== this.#open) continue;

      const segment = this.#write(parts, chunk, sequence);
      for (const source of fresh) this.#written.set(source.addressLow, source.addressHigh, source);
      const isNoted =
        sequence !== INHERITED && this.#recent.add(sequence, chunk.sources, fresh.length, parts[1].length);
      segment.sources = isNoted && (!open || open.sources) ? this.#written : undefined;
      return true;
    }
  }

  /** A leftover that the disk has no room for stays in its file, and can be sent from there. */
  tryToLogLeftover(): void {
    try {
      this.#logLeftover();
      this.leftover.removeIfSpent();
    } catch {
      // The next append or removal meets the same error, and reports it.
    }
  }

  /** The oldest waiting points. The last parcel must have been acknowledged. Throws if the disk fails. */
  take(maxBytes: number, buffer: BodyBuffer): Parcel | undefined {
    for (this.trim(); this.#segments.some(({ waiting }) => waiting?.points !== 0); this.trim()) {
      const segment = this.#segments[0];
      const waiting = this.#survey(segment);
      const parcel = waiting.points > 0 && this.#read(segment, waiting, maxBytes, buffer);
      if (parcel) return parcel;
      this.#lose(segment, waiting.points);
      if (segment === this.#open) this.log.closeSegment();
    }
    return this.#takeLeftover();
  }

  /** Drops the oldest segment to make room. Returns how many waiting points went, or undefined if there is none. */
  evict(): number | undefined {
    const segment = this.#segments[0];
    if (!segment) return undefined;
    const { points } = this.#survey(segment);
    this.log.removeSync([segment.id]);
    this.#segments.shift();
    if (this.#taken?.segment === segment) this.#taken.parcel.home = 'evicted';
    return points;
  }

  /** Whether there is an open segment, and a record that is appended to it will be found. Throws if the disk fails. */
  isOpenSegmentWhole(): boolean {
    return this.#open !== undefined && this.#isWhole(this.#open);
  }

  /** Reports what has been cut or removed behind our back, and writes no more there. Throws if the disk fails. */
  audit(): void {
    for (const segment of this.#segments) {
      if (!segment.waiting || segment.bytes === 0 || this.#isWhole(segment)) continue;
      if (segment === this.#open) this.log.closeSegment();
      const bytes = this.settings.disk.stat(segment.path)?.sizeBytes ?? 0;
      if (this.#taken?.segment === segment && bytes < this.#untakenOffset(segment)) this.#taken.parcel.home = 'removed';
      this.#recount(segment);
      segment.bytes = bytes;
    }
  }

  /**
   * Gives up a slot whose lock is lost. Returns how many points wait in files that are still there, and so go to its
   * next client. Throws if the disk fails.
   */
  abandon(): number {
    const gone = this.#segments.filter((segment) => !this.#isWhole(segment));
    const pointsIn = (segments: Segment[]): number =>
      segments.reduce((sum, { waiting }) => sum + (waiting?.points ?? 0), 0);
    const lost = pointsIn(gone) + (this.#waitingLeftover?.points ?? 0);
    const leftBehind = pointsIn(this.#segments) - pointsIn(gone);
    this.ledger.adopted -= leftBehind;
    if (lost > 0 || gone.some(({ waiting }) => !waiting))
      this.ledger.drop(lost, 'damaged', `${this.log.directory} was removed while they waited in it.`);
    const taken = this.#taken;
    if (taken && (!taken.segment || gone.includes(taken.segment))) taken.parcel.home = 'removed';
    this.#segments.length = 0;
    this.#removable.clear();
    this.leftover.forget();
    return leftBehind;
  }

  /**
   * Removes the segments that are all acknowledged. The open one is kept up to the given size, by default until the
   * next has begun: that costs a file, the tags of every series again, and if none is left a sync of the open batch.
   */
  trim(keptOpenBytes = Number.POSITIVE_INFINITY): void {
    for (let segment = this.#segments[0]; segment?.waiting?.points === 0; segment = this.#segments[0]) {
      if (segment === this.#taken?.segment || (segment === this.#open && segment.bytes < keptOpenBytes)) return;
      if (segment === this.#open) this.log.closeSegment();
      this.#segments.shift();
      this.#removable.add(segment.id);
      void this.#removals.run(() => this.#removeAcknowledged());
    }
  }

  /**
   * Sees to it that what is acknowledged by now is not sent again, even after a power cut.
   * @param syncLog Must sync the log, since a position is believed only while its record is there.
   */
  async keepPosition(syncLog: () => Promise<unknown>): Promise<void> {
    const acknowledged = this.#acknowledged;
    if (acknowledged) await syncLog();
    await this.#removals.idle();
    if (!acknowledged) return;
    await (acknowledged.segment === this.#segments[0]
      ? this.#positions.sync(acknowledged.position)
      : this.#removals.idle());
  }

  /** Resolves when the removals and saves that are under way have ended, well or not. */
  async idle(): Promise<void> {
    await Promise.all([this.#removals.idle(), this.#positions.idle()]);
  }

  /** One that could not be removed is tried again before any later one, which it would undo if it were resent. */
  async #removeAcknowledged(): Promise<void> {
    const ids = [...this.#removable];
    try {
      await this.leftover.removeDurablyIfSpent();
      if (ids.length === 0) return;
      if (!this.#segments.some(({ sequence, bytes }) => sequence !== INHERITED && bytes > 0))
        await this.beforeEmptying?.();
      await this.log.remove(ids);
      for (const id of ids) this.#removable.delete(id);
    } catch (error) {
      this.ledger.spoolError(`Could not remove delivered points from ${this.log.directory}.`, error);
    }
  }

  get #open(): Segment | undefined {
    const last = this.#segments.at(-1);
    return last && last.id === this.log.currentSegment ? last : undefined;
  }

  get #waitingLeftover(): Chunk | undefined {
    return this.#taken && !this.#taken.segment ? undefined : this.leftover.batch?.chunk;
  }

  #segment(id: number, sequence: number): Segment {
    return {
      id,
      path: segmentPath(this.log.directory, id),
      bytes: 0,
      waiting: undefined,
      sequence,
      contents: undefined,
    };
  }

  #write(parts: Uint8Array[], chunk: Chunk, sequence: number): Segment {
    const open = this.#open;
    const { segment: id, end } = this.log.append(parts);
    const segment = open ?? this.#segment(id, sequence);
    if (!open) this.#segments.push(segment);
    segment.waiting ??= { points: 0, toldMs: undefined, acknowledgedEnd: 0 };
    if (segment.waiting.points === 0) [segment.sequence, segment.waiting.toldMs] = [sequence, chunk.toldMs];
    segment.waiting.points += chunk.points;
    segment.bytes = end;
    segment.contents = { bytes: end, points: (segment.contents?.points ?? 0) + chunk.points };
    this.end = { segment: id, offset: end };
    try {
      segment.inode ??= this.settings.disk.stat(segment.path)?.inode;
    } catch {
      // The record is written, and the segment can still be judged by its size.
    }
    return segment;
  }

  #logLeftover(): void {
    if (!this.leftover.batch) return;
    // Under its old number, by which the file is known to be spent if this process ends before it has removed that.
    const { chunk, sequence } = this.leftover.batch;
    const segment = this.#write(encodeRecord(chunk, sequence, chunk.sources), chunk, INHERITED);
    this.log.closeSegment();
    this.leftover.spend();
    if (!this.#taken || this.#taken.segment) return;
    this.#taken.segment = segment;
    segment.waiting = { points: 0, toldMs: undefined, acknowledgedEnd: segment.bytes };
  }

  #takeLeftover(): Parcel | undefined {
    const chunk = this.#waitingLeftover;
    if (!chunk) return undefined;
    const acknowledge = (): void => {
      this.#taken = undefined;
      this.leftover.spend();
      void this.#removals.run(() => this.#removeAcknowledged());
      this.trim();
    };
    const batch = new Batch(this.settings.origin, chunk.body, chunk.sources);
    const parcel: Parcel = { batch, sequence: INHERITED, toldMs: chunk.toldMs, home: 'spool', acknowledge };
    this.#taken = { segment: undefined, parcel };
    return parcel;
  }

  #survey(segment: Segment): Survey {
    if (segment.waiting) return segment.waiting;
    const positions = segment.id === this.#saved.segment ? this.#saved.positions : [];
    segment.waiting = surveySegment(this.settings.disk, segment, positions, segment.contents, (points, why) => {
      this.ledger.adopted += points;
      this.ledger.drop(points, 'damaged', why);
    });
    this.ledger.adopted += segment.waiting.points;
    return segment.waiting;
  }

  #isWhole({ path, bytes, inode }: Segment): boolean {
    const status = this.settings.disk.stat(path);
    return status !== undefined && status.sizeBytes >= bytes && (inode === undefined || status.inode === inode);
  }

  #untakenOffset({ path, waiting }: Segment): number {
    return Math.max(this.#reader?.path === path ? this.#reader.offset : 0, waiting?.acknowledgedEnd ?? 0);
  }

  #recount(segment: Segment): void {
    const found = countPointsFrom(this.settings.disk, segment.path, this.#untakenOffset(segment));
    this.#lose(segment, this.#survey(segment).points - found);
  }

  #lose(segment: Segment, points: number): void {
    if (points <= 0) return;
    this.#survey(segment).points -= points;
    this.ledger.drop(points, 'damaged', `${segment.path} was damaged or removed.`);
  }

  #read(segment: Segment, waiting: Survey, maxBytes: number, buffer: BodyBuffer): Parcel | undefined {
    const { disk, origin } = this.settings;
    if (this.#reader?.path !== segment.path) {
      const sources = segment === this.#open ? this.#written : segment.sources;
      const notes = sources && { sources, sourcesOf: (sequence: number) => this.#recent.take(sequence) };
      this.#reader = new SegmentReader(disk, segment.path, origin, notes);
    }
    const reading = this.#reader.next(waiting.acknowledgedEnd, maxBytes, buffer);
    if (!reading) return undefined;
    const { last, toldMs, nextToldMs, pointsLeft } = reading;
    const acknowledge = (): void => {
      this.#taken = undefined;
      waiting.acknowledgedEnd = last.end;
      this.#acknowledged = { segment, position: positionOf(segment.id, last.end, last) };
      this.#positions.note(this.#acknowledged.position);
      this.trim();
    };
    const parcel: Parcel = { ...reading.points, sequence: segment.sequence, toldMs, home: 'spool', acknowledge };
    this.#taken = { segment, parcel };
    waiting.points = Math.max(0, waiting.points - reading.size);
    waiting.toldMs = nextToldMs;
    if (segment.sequence !== INHERITED) segment.sequence = last.sequence + 1;
    // A loss is reported before a flush can get past it.
    if (pointsLeft !== undefined) this.#lose(segment, waiting.points - pointsLeft);
    return parcel;
  }
}
