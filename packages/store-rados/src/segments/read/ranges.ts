// Reads of logs and blobs. Bytes that damage has taken read as zeros, and so fail the checksum that covers them.
import { crc32 } from 'node:zlib';
import { allEnded } from '@marquise/types/internal';
import { LOST_TAGS } from '@marquise/vault/internal';
import type { Blob, Entry, Loss, Piece } from '../format/manifest.js';
import { decodeRecords } from '../format/records.js';
import type { Head } from '../head.js';

/** A gap of this size costs about as much to read as another request does. */
const MAX_GAP_BYTES = 32 * 1024;
const MAX_READ_BYTES = 2 * 2 ** 20;
const LOG_BYTES_AT_ONCE = 16 * 2 ** 20;
const OUTCOMES = { points: 'The points of that write are lost', tags: LOST_TAGS };

export type Range = readonly [offset: number, length: number, ...rest: number[]];

/** Reads ranges that are in ascending order, all at once, and neighbours in one request. */
export async function readRanges(
  ranges: readonly Range[],
  read: (offset: number, length: number) => Promise<Uint8Array>,
): Promise<Uint8Array[]> {
  const requests: { start: number; end: number; indexes: number[] }[] = [];
  for (const [index, [offset, length]] of ranges.entries()) {
    const last = requests.at(-1);
    const isNear = last && offset - last.end <= MAX_GAP_BYTES && offset + length - last.start <= MAX_READ_BYTES;
    if (!isNear) requests.push({ start: offset, end: offset + length, indexes: [index] });
    else {
      last.end = offset + length;
      last.indexes.push(index);
    }
  }
  const parts: Uint8Array[] = new Array(ranges.length);
  await allEnded(
    requests.map(async ({ start, end, indexes }) => {
      const bytes = await read(start, end - start);
      for (const index of indexes)
        parts[index] = bytes.subarray(ranges[index][0] - start).subarray(0, ranges[index][1]);
    }),
  );
  return parts;
}

/** `onMissing` hears of each of its objects that is gone or cut short. */
export async function readBlob(
  head: Head,
  blob: Blob,
  offset: number,
  length: number,
  onMissing?: (name: string) => void,
): Promise<Uint8Array> {
  const { name, stripeBytes } = blob;
  const reads: Promise<Uint8Array>[] = [];
  for (let at = offset, end = offset + length; at < end; at += stripeBytes - (at % stripeBytes)) {
    const count = Math.min(end - at, stripeBytes - (at % stripeBytes));
    reads.push(readObject(head, `${name}.${Math.floor(at / stripeBytes)}`, at % stripeBytes, count, onMissing));
  }
  await allEnded(reads);
  return reads.length === 1 ? reads[0] : Buffer.concat(await Promise.all(reads));
}

/** The sound records of a blob. */
export async function readRecords(
  head: Head,
  blob: Blob,
  onDamage: (offset: number) => void,
): Promise<Iterable<Uint8Array>> {
  return decodeRecords(await readBlob(head, blob, 0, blob.sizeBytes), onDamage);
}

/** One part of each of these entries that has it, in their order. */
export async function* readLogged(
  head: Head,
  entries: readonly Entry[],
  part: 'series' | 'points',
  onLoss: (loss: Loss) => void,
): AsyncGenerator<[Entry, Uint8Array]> {
  const pieceOf = (entry: Entry): Piece => entry[part] as Piece;
  for (const waiting = entries.filter((entry) => entry[part]); waiting.length > 0; ) {
    let count = 0;
    for (let size = 0; count < waiting.length && size < LOG_BYTES_AT_ONCE; count++) size += pieceOf(waiting[count])[1];
    const batch = waiting.splice(0, count);
    const found = new Map<Entry, Uint8Array>();
    const readLog = async (log: string): Promise<void> => {
      const own = batch.filter((entry) => entry.log === log);
      const parts = await readRanges(own.map(pieceOf), (offset, length) => readObject(head, log, offset, length));
      for (const [index, entry] of own.entries()) found.set(entry, parts[index]);
    };
    await allEnded(Array.from(new Set(batch.map(({ log }) => log)), readLog));
    for (const entry of batch) {
      const [bytes, [offset, , checksum]] = [found.get(entry) as Uint8Array, pieceOf(entry)];
      if (crc32(bytes) === checksum) yield [entry, bytes];
      else onLoss(lossAt(entry.log, offset, part === 'series' ? 'tags' : 'points'));
    }
  }
}

export function lossAt(name: string, offset: number, lost: Loss['lost']): Loss {
  return { name, offset, problem: `a record is missing or fails its checksum. ${OUTCOMES[lost]}`, lost };
}

async function readObject(
  head: Head,
  name: string,
  offset: number,
  length: number,
  onMissing?: (name: string) => void,
): Promise<Uint8Array> {
  const { bytes = new Uint8Array() } = (await head.context.objects.read(name, offset, length)) ?? {};
  if (bytes.length === length) return bytes;
  await head.checkNeeded(name);
  onMissing?.(name);
  return Buffer.concat([bytes], length);
}
