// One chunk as a record of the log. Integers are little-endian.
//
//   | sequence u48 | told at, ms u48 | points u32 | sources length u32 | sources, as Source.list | write body ... |
//
// A record lists only the sources that its segment has not had yet, so each segment stands alone.
// The top bit of the sequence is set by clients that know of open batches, and 0.1.0 takes it for part of the number.

import { Source, WireError } from '@marquise/types';
import { asBuffer } from '@marquise/types/internal';
import type { Chunk } from '../queue/chunk.js';

const HEADER_BYTES = 20;
const KNOWS_OPEN_BATCH = 2 ** 47;

export interface SpoolRecord {
  readonly sequence: number;
  readonly knowsOpenBatch: boolean;
  /** Those two as they are stored. */
  readonly number: number;
  readonly toldMs: number;
  readonly points: number;
  /** Still encoded, since counting a backlog has no use for them. */
  readonly sources: Uint8Array;
  readonly body: Uint8Array;
}

export function encodeRecord(chunk: Chunk, sequence: number, newSources: readonly Source[]): Uint8Array[] {
  const sources = Source.list.toWire(newSources);
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.writeUIntLE(KNOWS_OPEN_BATCH + sequence, 0, 6);
  header.writeUIntLE(Math.max(0, Math.floor(chunk.toldMs)), 6, 6);
  header.writeUInt32LE(chunk.points, 12);
  header.writeUInt32LE(sources.length, 16);
  return [header, sources, chunk.body];
}

export function decodeRecord(payload: Uint8Array): SpoolRecord {
  const bytes = asBuffer(payload);
  const bodyStart = HEADER_BYTES + (bytes.length < HEADER_BYTES ? 0 : bytes.readUInt32LE(16));
  if (bodyStart > bytes.length) throw new WireError('a spool record', 'it is cut short');
  const number = bytes.readUIntLE(0, 6);
  return {
    sequence: number % KNOWS_OPEN_BATCH,
    knowsOpenBatch: number >= KNOWS_OPEN_BATCH,
    number,
    toldMs: bytes.readUIntLE(6, 6),
    points: bytes.readUInt32LE(12),
    sources: bytes.subarray(HEADER_BYTES, bodyStart),
    body: bytes.subarray(bodyStart),
  };
}
