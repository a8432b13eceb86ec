import { AddressMap, Batch, type Origin, RECORD_BYTES, Source } from '@marquise/types';
import type { Damage, Disk } from '@marquise/wal/log';
import { partition } from '../queue/batches.js';
import type { Parcel } from '../queue/chunk.js';
import { countPointsFrom, readRecords, type StoredRecord } from './survey.js';

export interface Reading {
  readonly points: Pick<Parcel, 'batch' | 'unfit'>;
  /** Of the batch and of the unfit points together. */
  readonly size: number;
  readonly toldMs: number;
  readonly last: StoredRecord;
  /** Of the record that follows, if there is one. */
  readonly nextToldMs: number | undefined;
  /** How many sound points follow, if damage or the end of the segment has made it worth knowing. */
  readonly pointsLeft: number | undefined;
}

/** What the writer of a segment remembers, which then need not be worked out from the records. */
export interface WritersNotes {
  /** Every source of the segment. */
  readonly sources: AddressMap<Source>;
  /** Those of one record, if it is recent. */
  sourcesOf(sequence: number): readonly Source[] | undefined;
}

/** Turns the records of one segment into batches, from its start to its end. */
export class SegmentReader {
  /** Where the next batch starts. */
  offset = 0;
  readonly #sources: AddressMap<Source>;
  #hasGap = false;

  constructor(
    private readonly disk: Disk,
    readonly path: string,
    private readonly origin: Origin,
    private readonly notes?: WritersNotes,
  ) {
    this.#sources = notes?.sources ?? new AddressMap();
  }

  /** Undefined at the end. Records up to `acknowledgedEnd` are read too, once, for the sources that they introduce. */
  next(acknowledgedEnd: number, maxBytes: number): Reading | undefined {
    const records: StoredRecord[] = [];
    let bytes = 0;
    let nextToldMs: number | undefined;
    let hasMetDamage = false;
    const onDamage = ({ tornTail }: Damage): void => {
      hasMetDamage = true;
      this.#hasGap ||= !tornTail;
    };
    for (const record of readRecords(this.disk, this.path, { from: this.offset, onDamage })) {
      if (bytes > 0 && bytes + record.body.length > maxBytes) {
        nextToldMs = record.toldMs;
        break;
      }
      for (const source of this.notes ? [] : Source.list.fromWire(record.sources))
        this.#sources.set(source.addressLow, source.addressHigh, source);
      if (record.end <= acknowledgedEnd) continue;
      records.push(record);
      bytes += record.body.length;
    }
    const last = records.at(-1);
    if (!last) return undefined;

    const batch = this.#batchOf(records);
    const points = this.#hasGap ? withoutNameless(batch, this.path) : { batch };
    const pointsLeft =
      nextToldMs === undefined ? 0 : hasMetDamage ? countPointsFrom(this.disk, this.path, last.end) : undefined;
    this.offset = last.end;
    return { points, size: batch.size, toldMs: records[0].toldMs, last, nextToldMs, pointsLeft };
  }

  /** With the writer's notes, it need not look up the address of every point. */
  #batchOf(records: readonly StoredRecord[]): Batch {
    const body = records.length === 1 ? records[0].body : Buffer.concat(records.map((record) => record.body));
    const used = new AddressMap<Source>(Math.min(this.#sources.size, body.length / RECORD_BYTES));
    let size = 0;
    for (const { sequence, points } of records) {
      const sources = this.notes?.sourcesOf(sequence);
      if (!sources) return new Batch(this.origin, body, this.#sources);
      for (const source of sources) used.add(source.addressLow, source.addressHigh, source);
      size += points;
    }
    return Batch.ofParts(this.origin, body, size, used);
  }
}

/** A damaged record takes its sources along. Sent without them, later points would pass for other series. */
function withoutNameless(whole: Batch, path: string): Pick<Parcel, 'batch' | 'unfit'> {
  const [nameless, batch] = partition(whole, (_, reader) => !whole.sourceAt(reader));
  const reason = `Their tags were in a damaged part of ${path}.`;
  return nameless.size > 0 ? { batch, unfit: { batch: nameless, reason } } : { batch };
}
