// The points that are told and not yet in the log, as a file. Integers are little-endian.
//
//   | "MQOB" | version u32 | offset of the sources u32 | CRC of those 12 bytes u32 |
//   | sequence f64 | told at, ms f64 | log's end: segment f64, offset f64 | points u32 | 0 u32 |
//   | point ... | unused ... | source ... | unused ... |
//
//   point   | Vaultaire record, padded to 4 bytes | check u32 |
//   source  | address u64 | length u64 | dict, padded to 4 bytes | check u32 |
//
// A point's check covers the batch's four numbers and every point up to its own. So the points of an earlier batch, which
// still lie behind, do not pass, and neither does a mix of old and new pages that a power cut has left.
// Sources outlast batches: an address always has the same dict, so any that passes its own check is right.
import { crc32 } from 'node:zlib';
import { AddressMap, RECORD_BYTES, Source } from '@marquise/types';
import { viewOf } from '@marquise/types/internal';
import { NewerFormatError } from '@marquise/wal/log';
import type { Chunk } from '../queue/chunk.js';

/** "MQOB". */
export const MAGIC = 0x424f_514d;
const VERSION = 1;
export const SEQUENCE_AT = 16;
export const COUNT_AT = 48;
export const POINTS_AT = 56;
export const CHECK_BYTES = 4;
export const RECORD_WORDS = RECORD_BYTES / 4;
const SOURCE_HEAD_BYTES = 16;

/** A place in a slot's log. */
export interface LogEnd {
  readonly segment: number;
  readonly offset: number;
}

export interface FoundBatch {
  /** The sound points, of which there may be none. */
  readonly chunk: Chunk;
  readonly sequence: number;
  /** Where the log ended when the first point was told. */
  readonly logEnd: LogEnd;
  /** How many points are damaged, as far as the file can be believed. */
  readonly lostPoints: number;
}

export function emptyFile(pointBytes: number, sourceBytes: number): Buffer {
  const bytes = Buffer.alloc(POINTS_AT + pointBytes + sourceBytes);
  bytes.writeUInt32LE(MAGIC, 0);
  bytes.writeUInt32LE(VERSION, 4);
  bytes.writeUInt32LE(POINTS_AT + pointBytes, 8);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, 12)), 12);
  return bytes;
}

/** In the machine's byte order. Files are mapped only where that is little-endian. */
export function wordsOf(bytes: Uint8Array): Int32Array {
  return new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
}

export function padded(bytes: number): number {
  return Math.ceil(bytes / 4) * 4;
}

/** Takes one more word into a check. A change of any one word changes the result. */
export function mix(check: number, word: number): number {
  return spread(check ^ word, 15);
}

/** A record's first six words as one. Measured: six steps of `mix`, which wait for one another, slow `tell` down. */
export function fold(words: Int32Array, at: number): number {
  const head = spread(words[at], 3) + spread(words[at + 1], 8) + spread(words[at + 2], 13);
  return (head + (spread(words[at + 3], 18) + spread(words[at + 4], 23) + spread(words[at + 5], 28))) | 0;
}

function spread(word: number, turn: number): number {
  const product = Math.imul(word, 0x9e37_79b1);
  return (product << turn) | (product >>> (32 - turn));
}

/** Returns the check that the first point starts from. */
export function putBatchHeader(file: DataView, sequence: number, toldMs: number, logEnd: LogEnd): number {
  file.setFloat64(SEQUENCE_AT, sequence, true);
  file.setFloat64(SEQUENCE_AT + 8, toldMs, true);
  file.setFloat64(SEQUENCE_AT + 16, logEnd.segment, true);
  file.setFloat64(SEQUENCE_AT + 24, logEnd.offset, true);
  return mixAll(MAGIC, file, SEQUENCE_AT, COUNT_AT);
}

/** Returns where the next one goes, or undefined if there is no room. */
export function putSource(file: Buffer, view: DataView, start: number, source: Source): number | undefined {
  const dictAt = start + SOURCE_HEAD_BYTES;
  const room = file.length - dictAt - 3 - CHECK_BYTES;
  const { dictText } = source;
  if (3 * dictText.length > room && Buffer.byteLength(dictText) > room) return undefined;
  const dictBytes = file.write(dictText, dictAt);
  const checkAt = padded(dictAt + dictBytes);
  view.setInt32(start, source.addressLow, true);
  view.setInt32(start + 4, source.addressHigh, true);
  view.setUint32(start + 8, dictBytes, true);
  view.setUint32(start + 12, 0, true);
  view.setInt32(checkAt, mixAll(MAGIC, view, start, checkAt), true);
  return checkAt + CHECK_BYTES;
}

/** Undefined if no batch was open, and `unreadable` if the file does not even say that. */
export function decodeOpenBatch(file: Uint8Array, path: string): FoundBatch | 'unreadable' | undefined {
  const view = viewOf(file);
  if (file.length < 16 || view.getUint32(0, true) !== MAGIC) return 'unreadable';
  if (view.getUint32(12, true) !== crc32(file.subarray(0, 12))) return 'unreadable';
  if (view.getUint32(4, true) > VERSION) throw new NewerFormatError(path, view.getUint32(4, true));
  if (file.length < POINTS_AT) return 'unreadable';
  const [sequence, toldMs, segment, offset] = [0, 8, 16, 24].map((at) => view.getFloat64(SEQUENCE_AT + at, true));
  const count = view.getUint32(COUNT_AT, true);
  if (sequence === 0 && count === 0) return undefined;

  const sourcesAt = Math.min(view.getUint32(8, true), file.length);
  const known = decodeSources(file.subarray(sourcesAt));
  const sources = new Set<Source>();
  const records: Uint8Array[] = [];
  let checked = 0;
  for (const [start, end] of checkedPoints(file, sourcesAt)) {
    checked++;
    const source = known.get(view.getUint32(start, true), view.getUint32(start + 4, true));
    if (!source) continue;
    sources.add(source);
    records.push(file.subarray(start, end));
  }
  // The process ended inside the first `tell` of the batch.
  if (checked === 0 && count === 0) return undefined;
  const mostPoints = (sourcesAt - POINTS_AT) / (RECORD_BYTES + CHECK_BYTES);
  return {
    chunk: { body: Buffer.concat(records), sources: [...sources], points: records.length, toldMs, sourceBytes: 0 },
    sequence,
    logEnd: { segment, offset },
    lostPoints: Math.max(count > mostPoints && sourcesAt < file.length ? 0 : count, checked) - records.length,
  };
}

/** The checks alone say where the points end, since the count is stored a moment after each point. */
function* checkedPoints(file: Uint8Array, limit: number): Generator<[start: number, end: number]> {
  const [view, words] = [viewOf(file), wordsOf(file)];
  let check = mixAll(MAGIC, view, SEQUENCE_AT, COUNT_AT);
  for (let start = POINTS_AT; start + RECORD_BYTES <= limit; ) {
    const isExtended = view.getUint8(start) & 1;
    const end = start + RECORD_BYTES + (isExtended ? view.getUint32(start + 16, true) : 0);
    const checkAt = padded(end);
    if (checkAt + CHECK_BYTES > limit) return;
    check = mix(check, fold(words, start >> 2));
    check = mixAll(check, view, start + RECORD_BYTES, checkAt);
    if (check !== view.getInt32(checkAt, true)) return;
    yield [start, end];
    start = checkAt + CHECK_BYTES;
  }
}

function mixAll(start: number, view: DataView, from: number, to: number): number {
  let check = start;
  for (let at = from; at < to; at += 4) check = mix(check, view.getInt32(at, true));
  return check;
}

function decodeSources(bytes: Uint8Array): AddressMap<Source> {
  const view = viewOf(bytes);
  const sources = new AddressMap<Source>();
  for (let start = 0; start + SOURCE_HEAD_BYTES <= bytes.length; ) {
    const end = start + SOURCE_HEAD_BYTES + view.getUint32(start + 8, true);
    const checkAt = padded(end);
    if (checkAt + CHECK_BYTES > bytes.length) break;
    if (mixAll(MAGIC, view, start, checkAt) !== view.getInt32(checkAt, true)) break;
    const [source] = Source.list.fromWire(bytes.subarray(start, end));
    sources.set(source.addressLow, source.addressHigh, source);
    start = checkAt + CHECK_BYTES;
  }
  return sources;
}
