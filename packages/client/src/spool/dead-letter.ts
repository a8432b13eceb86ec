// Points that the destination refused for good, in a log of their own inside the slot. One record:
//
//   | reason length u32 LE | reason, UTF-8 | Batch.toWire ... |
import { join } from 'node:path';
import { Batch } from '@marquise/types';
import { type Disk, type ReadSegmentOptions, readSegment } from '@marquise/wal/log';
import type { Rejection } from '../queue/chunk.js';

export function deadLetterPath(slot: string): string {
  return join(slot, 'rejected');
}

export function encodeRejection({ batch, reason }: Rejection): Uint8Array[] {
  const text = Buffer.from(reason);
  const length = Buffer.alloc(4);
  length.writeUInt32LE(text.length);
  return [length, text, Batch.toWire(batch)];
}

export function* readRejections(disk: Disk, segmentPath: string, options?: ReadSegmentOptions): Generator<Rejection> {
  for (const { payload } of readSegment(disk, segmentPath, options)) {
    const bytes = Buffer.from(payload);
    const end = 4 + bytes.readUInt32LE(0);
    yield { reason: bytes.toString('utf8', 4, end), batch: Batch.fromWire(bytes.subarray(end)) };
  }
}
