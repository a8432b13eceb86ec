// Reads a whole origin in the order in which it is stored, so each bucket once and not once for each address.
import { type Origin, RECORD_BYTES } from '@marquise/types';
import { viewOf } from '@marquise/types/internal';
import type { BucketReader } from '../buckets.js';
import {
  type BucketObjects,
  bucketObjects,
  type Epoch,
  type PointKind,
  packWords,
  usedBuckets,
  WORD_BYTES,
} from '../layout.js';

const BODY_BYTES = 2 ** 20;

export function bucketsOf(origin: Origin, { start, buckets }: Epoch): BucketObjects[] {
  return usedBuckets(buckets).map((bucket) => bucketObjects(origin, bucket, start));
}

/** The points of one kind in one bucket, as write bodies. */
export async function* bodiesOf(
  reader: BucketReader,
  objects: BucketObjects,
  kind: PointKind,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of reader.records(objects.records)) {
    if (kind === 'extended') {
      yield* extendedPoints(reader, chunk, objects.blobs);
    } else {
      const body = simplePoints(chunk);
      if (body.length > 0) yield body;
    }
  }
}

function simplePoints(chunk: Uint8Array): Uint8Array {
  const body = new Uint8Array(chunk);
  let end = 0;
  for (let at = 0; at < body.length; at += RECORD_BYTES) {
    if (body[at] & 1) continue;
    if (end < at) body.copyWithin(end, at, at + RECORD_BYTES);
    end += RECORD_BYTES;
  }
  return body.subarray(0, end);
}

async function* extendedPoints(reader: BucketReader, chunk: Uint8Array, blobs: string): AsyncGenerator<Uint8Array> {
  const parts: Uint8Array[] = [];
  let sizeBytes = 0;
  for (let at = 0, view = viewOf(chunk); at < chunk.length; at += RECORD_BYTES) {
    if (!(chunk[at] & 1)) continue;
    const lastWord = at + RECORD_BYTES - WORD_BYTES;
    const blob = await reader.blob(blobs, Number(view.getBigUint64(lastWord, true)));
    parts.push(chunk.subarray(at, lastWord), packWords([BigInt(blob.length)]), blob);
    sizeBytes += RECORD_BYTES + blob.length;
    if (sizeBytes < BODY_BYTES) continue;
    yield Buffer.concat(parts.splice(0));
    sizeBytes = 0;
  }
  if (parts.length > 0) yield Buffer.concat(parts);
}
