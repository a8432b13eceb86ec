// Reads one address. Its points lie among those of other addresses, in the order of arrival and with repeats.

import {
  type Address,
  isAddressExtended,
  type Origin,
  type PayloadColumn,
  RECORD_BYTES,
  type TimeRange,
  TimeStamp,
} from '@marquise/types';
import { addressHalves, Pacer, viewOf } from '@marquise/types/internal';
import type { Keep } from '@marquise/vault';
import { damagedObject, shrunkObject } from '../../errors.js';
import type { BucketReader } from '../buckets.js';
import { type BucketObjects, bucketObjects, bucketOf, type Epoch, epochIndexOf } from '../layout.js';
import { Selection } from './selection.js';

const PIECE_POINTS = 8192;
const PIECE_BYTES = 2 ** 20;

export interface Read {
  readonly reader: BucketReader;
  readonly origin: Origin;
  readonly address: Address;
  readonly keep: Keep;
  readonly descending: boolean;
}

export async function* readPoints(
  read: Read,
  epochs: readonly Epoch[],
  range: TimeRange,
): AsyncGenerator<PayloadColumn> {
  const { keep, descending } = read;
  const first = epochIndexOf(epochs, range.from);
  const last = epochIndexOf(epochs, range.to);
  const pacer = new Pacer();
  let scans: BucketScan[] = [];
  for (let step = 0; step <= last - first; step++) {
    const index = descending ? last - step : first + step;
    // A write of Vaultaire's that overlaps a rollover leaves points in the epoch before their own.
    scans = epochs
      .slice(Math.max(index - 1, 0), index + 1)
      .map((epoch) => scans.find((scan) => scan.epoch === epoch) ?? new BucketScan(read, epoch, pacer));
    let from = index === first ? range.from : epochs[index].start + 1n;
    let to = index === last ? range.to : epochs[index + 1].start;
    while (from <= to) {
      const selection = new Selection({ from, to }, keep, descending);
      for (const [place, scan] of scans.entries()) await scan.addTo(selection, BigInt(place));
      yield* piecesOf(read, selection, scans);
      if (descending) to = selection.from - 1n;
      else from = selection.to + 1n;
    }
  }
}

async function* piecesOf(
  read: Read,
  selection: Selection,
  scans: readonly BucketScan[],
): AsyncGenerator<PayloadColumn> {
  const { times, words } = selection.finish();
  for (let start = 0; start < times.length; ) {
    const next = words.subarray(start, start + PIECE_POINTS);
    const payloads = isAddressExtended(read.address) ? await firstBlobs(read.reader, next, scans) : next.slice();
    yield { times: times.slice(start, start + payloads.length), payloads };
    start += payloads.length;
  }
}

/** As many blobs as make a piece. */
async function firstBlobs(
  reader: BucketReader,
  words: BigUint64Array,
  scans: readonly BucketScan[],
): Promise<Uint8Array[]> {
  const blobs: Uint8Array[] = [];
  for (let index = 0, sizeBytes = 0; index < words.length && sizeBytes < PIECE_BYTES; index++) {
    const { objects } = scans[Number(words[index] & 1n)];
    blobs.push(await reader.blob(objects.blobs, Number(words[index] >> 1n)));
    sizeBytes += blobs[index].length;
  }
  return blobs;
}

/** What a chunk has of the address. It has nothing if `from` is after `to`. */
interface Summary extends TimeRange {
  readonly sizeBytes: number;
}

/** The bucket of an address in one epoch. It is read whole once, and after that only where it matters. */
class BucketScan {
  readonly objects: BucketObjects;
  #summaries: Summary[] | undefined;

  constructor(
    private readonly read: Read,
    readonly epoch: Epoch,
    private readonly pacer: Pacer,
  ) {
    this.objects = bucketObjects(read.origin, bucketOf(epoch.buckets, ...addressHalves(read.address)), epoch.start);
  }

  /** An extended point is added as twice the offset of its blob, plus `place`, which says whose blob it is. */
  async addTo(selection: Selection, place: bigint): Promise<void> {
    const { reader } = this.read;
    const { records } = this.objects;
    if (this.#summaries) {
      for (const [index, { from, to, sizeBytes }] of this.#summaries.entries()) {
        if (from > to || from > selection.to || to < selection.from) continue;
        const chunk = await reader.chunk(records, index, sizeBytes);
        if (chunk.length < sizeBytes) throw shrunkObject(records);
        await this.#scan(chunk.subarray(0, sizeBytes), selection, place);
      }
    } else {
      this.#summaries = [];
      for await (const chunk of reader.records(records))
        this.#summaries.push(await this.#scan(chunk, selection, place));
    }
  }

  async #scan(chunk: Uint8Array, selection: Selection, place: bigint): Promise<Summary> {
    if (this.pacer.isDue) await this.pacer.pause();
    const [low, high] = addressHalves(this.read.address);
    const view = viewOf(chunk);
    let from: bigint = TimeStamp.MAX;
    let to = -1n;
    for (let at = 0; at < chunk.length; at += RECORD_BYTES) {
      if (view.getInt32(at, true) !== low || view.getInt32(at + 4, true) !== high) continue;
      const time = view.getBigUint64(at + 8, true);
      if (time < from) from = time;
      if (time > to) to = time;
      const word = view.getBigUint64(at + 16, true);
      if (low & 1 && view.getInt8(at + 23) < 0) throw damagedObject(this.objects.records, `no blob can be at ${word}`);
      selection.add(time, low & 1 ? 2n * word + place : word);
    }
    return { from, to, sizeBytes: chunk.length };
  }
}
