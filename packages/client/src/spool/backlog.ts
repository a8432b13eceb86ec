import { AddressMap, Batch, Source } from '@marquise/types';
import { SerialQueue } from '@marquise/types/internal';
import { type Damage, type RecordLog, segmentPath } from '@marquise/wal/log';
import type { Ledger } from '../ledger.js';
import type { Settings } from '../options.js';
import { partition } from '../queue/batches.js';
import { type Chunk, INHERITED, type Parcel } from '../queue/chunk.js';
import { PositionWriter, positionOf, readPositions } from './position.js';
import { encodeRecord } from './record.js';
import { readRecords, type Survey, surveySegment } from './survey.js';

/** A record's framing and header, and a new segment's, rounded up. */
const FRAMING_BYTES = 64;

interface Segment {
  readonly id: number;
  readonly path: string;
  bytes: number;
  /** What has not been taken yet. An inherited segment has none until it is read. */
  waiting: Survey | undefined;
  /** No chunk that waits here has a lower sequence number. It stays `INHERITED` in an inherited segment. */
  sequence: number;
}

interface SegmentReader {
  readonly segment: Segment;
  readonly sources: AddressMap<Source>;
  /** The sources are the writer's own, so they need not be read back. */
  readonly isWritersMap: boolean;
  offset: number;
  hasGap: boolean;
}

/** The waiting points of one slot, oldest first: first the segments that it was found with, then our own. */
export class Backlog {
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
  #reader: SegmentReader | undefined;
  #taken: { segment: Segment; parcel: Parcel } | undefined;

  constructor(
    private readonly log: RecordLog,
    private readonly segmentBytes: number,
    private readonly settings: Settings,
    private readonly ledger: Ledger,
  ) {
    this.#segments = log.segments().map(({ id, sizeBytes }) => this.#segment(id, sizeBytes, undefined, INHERITED));
    this.#saved = { segment: this.#segments[0]?.id, positions: readPositions(settings.disk, log.directory) };
    this.#positions = new PositionWriter(settings.disk, log.directory);
  }

  /** The size of its files. */
  get bytes(): number {
    return this.#segments.reduce((sum, segment) => sum + segment.bytes, 0);
  }

  /** The part of that which is not acknowledged. */
  get waitingBytes(): number {
    return this.#segments.reduce((sum, segment) => sum + segment.bytes - (segment.waiting?.acknowledgedEnd ?? 0), 0);
  }

  /** Where the oldest point that has not been taken is. */
  get head(): { sequence: number; toldMs: number | undefined } | undefined {
    const segment = this.#segments.find(({ waiting }) => waiting?.points !== 0);
    return segment && { sequence: segment.sequence, toldMs: segment.waiting?.toldMs };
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
    return undefined;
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
    if ((this.#open?.bytes ?? 0) >= this.segmentBytes) this.log.closeSegment();
    for (;;) {
      const open = this.#open;
      if (!open) this.#written = new AddressMap();
      const fresh = chunk.sources.filter((source) => !this.#written.get(source.addressLow, source.addressHigh));
      const parts = encodeRecord(chunk, sequence, fresh);
      if (!makeRoom(parts.reduce((sum, part) => sum + part.length, FRAMING_BYTES))) return false;
      // If the open segment has just been evicted, its sources have to be written again.
      if (open !== this.#open) continue;

      const { segment: id, end } = this.log.append(parts);
      const segment = open ?? this.#segment(id, 0, { points: 0, toldMs: undefined, acknowledgedEnd: 0 }, sequence);
      if (!open) this.#segments.push(segment);
      const waiting = this.#survey(segment);
      if (waiting.points === 0) [segment.sequence, waiting.toldMs] = [sequence, chunk.toldMs];
      waiting.points += chunk.points;
      segment.bytes = end;
      for (const source of fresh) this.#written.set(source.addressLow, source.addressHigh, source);
      return true;
    }
  }

  /** The oldest waiting points. The last parcel must have been acknowledged. Throws if the disk fails. */
  take(maxBytes: number): Parcel | undefined {
    for (this.trim(); this.head; this.trim()) {
      const segment = this.#segments[0];
      const waiting = this.#survey(segment);
      const parcel = waiting.points > 0 && this.#read(segment, waiting, maxBytes);
      if (parcel) return parcel;
      if (waiting.points > 0) this.ledger.drop(waiting.points, 'damaged', `${segment.path} was damaged or removed.`);
      waiting.points = 0;
      if (segment === this.#open) this.log.closeSegment();
    }
    return undefined;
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

  /**
   * Removes the segments that are all acknowledged. The open one is kept up to the given size, by default until it is
   * full: the next would cost a file, and the tags of every series again.
   */
  trim(keptOpenBytes = this.segmentBytes): void {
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
      if (ids.length > 0) await this.log.remove(ids);
      for (const id of ids) this.#removable.delete(id);
    } catch (error) {
      this.ledger.spoolError(`Could not remove delivered points from ${this.log.directory}.`, error);
    }
  }

  get #open(): Segment | undefined {
    const last = this.#segments.at(-1);
    return last && last.id === this.log.currentSegment ? last : undefined;
  }

  #segment(id: number, bytes: number, waiting: Survey | undefined, sequence: number): Segment {
    return { id, path: segmentPath(this.log.directory, id), bytes, waiting, sequence };
  }

  #survey(segment: Segment): Survey {
    if (segment.waiting) return segment.waiting;
    const positions = segment.id === this.#saved.segment ? this.#saved.positions : [];
    segment.waiting = surveySegment(
      this.settings.disk,
      segment,
      positions,
      ({ path, offset, skippedBytes, tornTail }) => {
        // A torn tail is what a crash leaves of points that were never promised to survive it.
        if (!tornTail)
          this.ledger.drop(0, 'damaged', `${skippedBytes} bytes at byte ${offset} of ${path} are damaged.`);
      },
    );
    this.ledger.adopted += segment.waiting.points;
    return segment.waiting;
  }

  #read(segment: Segment, waiting: Survey, maxBytes: number): Parcel | undefined {
    const { disk, origin } = this.settings;
    // Acknowledged records are read too, once, for the sources that they introduce.
    if (this.#reader?.segment !== segment) {
      const isWritersMap = segment === this.#open;
      const sources = isWritersMap ? this.#written : new AddressMap<Source>();
      this.#reader = { segment, sources, isWritersMap, offset: 0, hasGap: false };
    }
    const reader = this.#reader;
    const records = [];
    let bytes = 0;
    let nextToldMs: number | undefined;
    const onDamage = ({ tornTail }: Damage): void => {
      reader.hasGap ||= !tornTail;
    };
    for (const record of readRecords(disk, segment.path, { from: reader.offset, onDamage })) {
      nextToldMs = record.toldMs;
      if (bytes > 0 && bytes + record.body.length > maxBytes) break;
      for (const source of reader.isWritersMap ? [] : Source.list.fromWire(record.sources))
        reader.sources.set(source.addressLow, source.addressHigh, source);
      if (record.end <= waiting.acknowledgedEnd) continue;
      records.push(record);
      bytes += record.body.length;
    }
    const last = records.at(-1);
    if (!last) return undefined;

    const body = records.length === 1 ? last.body : Buffer.concat(records.map((record) => record.body));
    const batch = new Batch(origin, body, reader.sources);
    const acknowledge = (): void => {
      this.#taken = undefined;
      waiting.acknowledgedEnd = last.end;
      this.#acknowledged = { segment, position: positionOf(segment.id, last.end, last) };
      this.#positions.note(this.#acknowledged.position);
      this.trim();
    };
    const points = reader.hasGap ? withoutNameless(batch, segment.path) : { batch };
    const parcel: Parcel = {
      ...points,
      sequence: segment.sequence,
      toldMs: records[0].toldMs,
      home: 'spool',
      acknowledge,
    };
    this.#taken = { segment, parcel };
    reader.offset = last.end;
    waiting.points = Math.max(0, waiting.points - batch.size);
    waiting.toldMs = nextToldMs;
    if (segment.sequence !== INHERITED) segment.sequence = last.sequence + 1;
    return parcel;
  }
}

/** A damaged record takes its sources along. Sent without them, later points would pass for other series. */
function withoutNameless(whole: Batch, path: string): Pick<Parcel, 'batch' | 'unfit'> {
  const [nameless, batch] = partition(whole, (_, reader) => !whole.sourceAt(reader));
  const reason = `Their tags were in a damaged part of ${path}.`;
  return nameless.size > 0 ? { batch, unfit: { batch: nameless, reason } } : { batch };
}
