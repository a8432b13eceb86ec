import { AddressMap, Batch, type Origin, Source } from '@marquise/types';
import type { Damage, Disk } from '@marquise/wal/log';
import { partition } from '../queue/batches.js';
import type { BodyBuffer } from '../queue/body-buffer.js';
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

/** Nothing waits while it uses these, so they serve all readers. Pages that no read has reached take no memory. */
let scratch: Buffer | undefined;
const used = new AddressMap<Source>();
/** A backlog's batch, and the record behind it. */
const SCRATCH_BYTES = 1.125 * 2 ** 20;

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
  next(acknowledgedEnd: number, maxBytes: number, buffer: BodyBuffer): Reading | undefined {
    const records: StoredRecord[] = [];
    let bytes = 0;
    let nextToldMs: number | undefined;
    let hasMetDamage = false;
    const onDamage = ({ tornTail }: Damage): void => {
      hasMetDamage = true;
      this.#hasGap ||= !tornTail;
    };
    scratch ??= Buffer.allocUnsafeSlow(SCRATCH_BYTES);
    for (const record of readRecords(this.disk, this.path, { from: this.offset, onDamage, scratch })) {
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

    const batch = this.#batchOf(records, buffer.join(records.map(({ body }) => body)));
    const points = this.#hasGap ? withoutNameless(batch, this.path) : { batch };
    const pointsLeft =
      nextToldMs === undefined ? 0 : hasMetDamage ? countPointsFrom(this.disk, this.path, last.end) : undefined;
    this.offset = last.end;
    return { points, size: batch.size, toldMs: records[0].toldMs, last, nextToldMs, pointsLeft };
  }

  /** With the writer's notes, it need not look up the address of every point. */
  #batchOf(records: readonly StoredRecord[], body: Uint8Array): Batch {
    const lists = records.map(({ sequence }) => this.notes?.sourcesOf(sequence));
    if (!lists.every((list) => list !== undefined)) return new Batch(this.origin, body, this.#sources);
    const size = records.reduce((sum, { points }) => sum + points, 0);
    return Batch.ofParts(this.origin, body, size, lists.length === 1 ? lists[0] : unionOf(lists));
  }
}

function unionOf(lists: readonly (readonly Source[])[]): Source[] {
  for (const list of lists) for (const source of list) used.add(source.addressLow, source.addressHigh, source);
  return used.take();
}

/** A damaged record takes its sources along. Sent without them, later points would pass for other series. */
function withoutNameless(whole: Batch, path: string): Pick<Parcel, 'batch' | 'unfit'> {
  const [nameless, batch] = partition(whole, (_, reader) => !whole.sourceAt(reader));
  const reason = `Their tags were in a damaged part of ${path}.`;
  return nameless.size > 0 ? { batch, unfit: { batch: nameless, reason } } : { batch };
}
