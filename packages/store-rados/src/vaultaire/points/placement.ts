// Sorts a write body into buckets. No I/O.
import { type Origin, PointReader, RECORD_BYTES, TimeStamp } from '@marquise/types';
import { viewOf } from '@marquise/types/internal';
import {
  type BucketObjects,
  bucketObjects,
  bucketOf,
  type Epoch,
  epochIndexOf,
  MAX_BUCKETS,
  type PointKind,
  WORD_BYTES,
} from '../layout.js';

/** Where the last word of a record starts: a payload, a length, or the place of a blob. */
const LAST_WORD = RECORD_BYTES - WORD_BYTES;

/** What a body has for one bucket of one epoch: for each kind, where its records start in the body. */
export interface Share extends BucketObjects, Record<PointKind, number[]> {
  readonly epochStart: bigint;
}

export type ByKind<T> = Partial<Record<PointKind, T>>;

/** The greatest time of each kind that a body has. */
export function latestTimes(body: Uint8Array): ByKind<bigint> {
  const latest = [-1n, -1n];
  for (const reader = new PointReader(body); reader.next(); ) {
    const { time } = reader;
    if (time > latest[reader.addressLow & 1]) latest[reader.addressLow & 1] = time;
  }
  const [simple, extended] = latest.map((time) => (time < 0n ? undefined : time));
  return { simple, extended };
}

/** Cuts a body between records, into slices of at most `maxBytes` or of one record. */
export function sliceBody(body: Uint8Array, maxBytes: number): Uint8Array[] {
  if (body.length <= maxBytes) return [body];
  const slices: Uint8Array[] = [];
  let start = 0;
  for (const reader = new PointReader(body); reader.next(); ) {
    if (reader.end - start <= maxBytes || reader.offset === start) continue;
    slices.push(body.subarray(start, reader.offset));
    start = reader.offset;
  }
  return [...slices, body.subarray(start)];
}

export function place(origin: Origin, body: Uint8Array, epochs: ByKind<readonly Epoch[]>): Share[] {
  // The two kinds meet in one object where their epochs start at the same time.
  const shares = new Map<string, Share>();
  const shareFor = (bucket: number, epochStart: bigint): Share => {
    const objects = bucketObjects(origin, bucket, epochStart);
    const share = shares.get(objects.records) ?? { ...objects, epochStart, simple: [], extended: [] };
    shares.set(objects.records, share);
    return share;
  };
  const simple = finder(epochs.simple ?? [], shareFor);
  const extended = finder(epochs.extended ?? [], shareFor);
  for (const reader = new PointReader(body); reader.next(); ) {
    (reader.isExtended ? extended(reader).extended : simple(reader).simple).push(reader.offset);
  }
  return [...shares.values()];
}

function finder(
  epochs: readonly Epoch[],
  shareFor: (bucket: number, epochStart: bigint) => Share,
): (point: PointReader) => Share {
  const known = new Map<number, Share>();
  // Most points are in the epoch of the one before.
  let index = 0;
  let after: bigint = TimeStamp.MAX;
  let until = 0n;
  return ({ time, addressLow, addressHigh }) => {
    if (time <= after || time > until) {
      index = epochIndexOf(epochs, time);
      after = epochs[index].start;
      until = epochs[index + 1]?.start ?? TimeStamp.MAX;
    }
    const bucket = bucketOf(epochs[index].buckets, addressLow, addressHigh);
    // Counted from the newest, it is a small integer, which a map finds fastest.
    const key = (epochs.length - 1 - index) * MAX_BUCKETS + bucket;
    let share = known.get(key);
    if (!share) {
      share = shareFor(bucket, after);
      known.set(key, share);
    }
    return share;
  };
}

/** In a body, an extended record ends in a length and that many bytes, which is just what a blob is. */
export function blobsOf(body: Uint8Array, { extended }: Share): Uint8Array {
  const view = viewOf(body);
  return Buffer.concat(
    extended.map((at) => body.subarray(at + LAST_WORD, at + RECORD_BYTES + view.getUint32(at + LAST_WORD, true))),
  );
}

/** A share's pointers, given where its blobs start, and then its simple points. */
export function recordsOf(body: Uint8Array, { simple, extended }: Share, blobsStart: number): Uint8Array {
  const records = new Uint8Array((extended.length + simple.length) * RECORD_BYTES);
  const source = viewOf(body);
  const target = viewOf(records);
  copyRecords(source, extended, target, 0);
  copyRecords(source, simple, target, extended.length * RECORD_BYTES);
  let blobOffset = blobsStart;
  for (const [index, at] of extended.entries()) {
    target.setBigUint64(index * RECORD_BYTES + LAST_WORD, BigInt(blobOffset), true);
    blobOffset += WORD_BYTES + source.getUint32(at + LAST_WORD, true);
  }
  return records;
}

function copyRecords(source: DataView, offsets: readonly number[], target: DataView, start: number): void {
  for (let index = 0, to = start; index < offsets.length; index++) {
    for (let from = offsets[index], end = to + RECORD_BYTES; to < end; from += 4, to += 4) {
      target.setInt32(to, source.getInt32(from, true), true);
    }
  }
}
