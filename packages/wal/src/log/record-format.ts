// Our segments. Integers are big-endian.
//
//   segment  | "MQWL" | version u32 | CRC of those 8 bytes | record ...
//   record   | marker 4 B | body length u32 | body CRC u32 | header CRC u32 | body |
//
// The body is the payload with a zero byte put after each occurrence of the marker's first three bytes. No body
// holds a marker, so a reader that has lost its place can search for one, whatever the payloads are.
// The header CRC covers the 12 bytes before it and starts from the record's offset, so a stray copy fails it.
import { crc32 } from 'node:zlib';
import { rangeError } from '@marquise/types/internal';
import type { DiskFile } from '../disk/disk.js';
import { NewerFormatError } from '../errors.js';

/** How a log lays out its segments. */
export interface Framing {
  readonly segmentHeader: Uint8Array;
  /** The bytes to write at `offset` for the payload that is made of `parts`. They are good until the next call. */
  frame(parts: readonly Uint8Array[], offset: number): Uint8Array;
}

const MAGIC = Buffer.from('MQWL', 'latin1');
const VERSION = 1;
export const SEGMENT_HEADER_BYTES = 12;
export const RECORD_HEADER_BYTES = 16;
export const MAX_PAYLOAD_BYTES = 2 ** 30;

/** Its bytes all differ, so two matches never overlap, and the first occurs in no UTF-8 text. */
export const MARKER = Buffer.from([0xf9, 0xa7, 0x9d, 0x52]);
const MARKER_WORD = MARKER.readUInt32BE(0);
const ESCAPED = MARKER.subarray(0, 3);

export const recordFraming: Framing = { segmentHeader: encodeSegmentHeader(), frame: encodeRecord };

function encodeSegmentHeader(): Buffer {
  const header = Buffer.alloc(SEGMENT_HEADER_BYTES);
  header.set(MAGIC);
  header.writeUInt32BE(VERSION, 4);
  header.writeUInt32BE(crc32(header.subarray(0, 8)), 8);
  return header;
}

/** Whether the file starts with a sound header of ours. Throws if that header is of a later version. */
export function checkSegmentHeader(file: DiskFile, path: string): boolean {
  const header = Buffer.alloc(SEGMENT_HEADER_BYTES);
  if (file.readSync(header, 0) < SEGMENT_HEADER_BYTES || !MAGIC.equals(header.subarray(0, 4))) return false;
  if (header.readUInt32BE(8) !== crc32(header.subarray(0, 8))) return false;
  const version = header.readUInt32BE(4);
  if (version > VERSION) throw new NewerFormatError(path, version);
  return true;
}

export function checkPayloadSize(payloadBytes: number): void {
  if (payloadBytes > MAX_PAYLOAD_BYTES) {
    throw rangeError('RECORD_TOO_LARGE', `A record holds at most 1 GiB, not ${payloadBytes} bytes. Split it.`);
  }
}

/** Records are written at once, so they share a buffer: V8 collects the whole heap for each few megabytes of new ones. */
let shared = Buffer.alloc(0);
const MAX_SHARED_BYTES = 512 * 1024;

function roomFor(sizeBytes: number): Buffer {
  if (sizeBytes > MAX_SHARED_BYTES) return Buffer.allocUnsafe(sizeBytes);
  if (sizeBytes > shared.length) shared = Buffer.allocUnsafeSlow(Math.min(2 * sizeBytes, MAX_SHARED_BYTES));
  return shared.subarray(0, sizeBytes);
}

function encodeRecord(parts: readonly Uint8Array[], offset: number): Buffer {
  const payloadBytes = parts.reduce((sum, part) => sum + part.length, 0);
  checkPayloadSize(payloadBytes);
  const plain = roomFor(RECORD_HEADER_BYTES + payloadBytes);
  let position = RECORD_HEADER_BYTES;
  for (const part of parts) {
    plain.set(part, position);
    position += part.length;
  }
  const record = escapeBody(plain);
  record.writeUInt32BE(MARKER_WORD, 0);
  record.writeUInt32BE(record.length - RECORD_HEADER_BYTES, 4);
  record.writeUInt32BE(crc32(record.subarray(RECORD_HEADER_BYTES)), 8);
  record.writeUInt32BE(headerChecksum(record, offset), 12);
  return record;
}

/** The length of the body that follows, or undefined if no record was written with this header at this offset. */
export function decodeBodyLength(header: Buffer, offset: number): number | undefined {
  if (header.length < RECORD_HEADER_BYTES || header.readUInt32BE(0) !== MARKER_WORD) return undefined;
  return header.readUInt32BE(12) === headerChecksum(header, offset) ? header.readUInt32BE(4) : undefined;
}

/** The payload of a whole record, or undefined if its body is damaged. */
export function decodePayload(record: Buffer): Buffer | undefined {
  const body = record.subarray(RECORD_HEADER_BYTES);
  return crc32(body) === record.readUInt32BE(8) ? unescapeBody(body) : undefined;
}

function headerChecksum(header: Buffer, offset: number): number {
  return crc32(header.subarray(0, 12), offset >>> 0);
}

/** Copies only if there is something to escape: once in 16 MiB of random bytes. */
function escapeBody(record: Buffer): Buffer {
  let found = record.indexOf(ESCAPED, RECORD_HEADER_BYTES);
  if (found < 0) return record;
  const escaped = Buffer.allocUnsafe(record.length + Math.ceil(record.length / ESCAPED.length));
  let from = 0;
  let length = 0;
  for (; found >= 0; found = record.indexOf(ESCAPED, from)) {
    length += record.copy(escaped, length, from, found + ESCAPED.length);
    escaped[length++] = 0;
    from = found + ESCAPED.length;
  }
  return escaped.subarray(0, length + record.copy(escaped, length, from));
}

function unescapeBody(body: Buffer): Buffer {
  let found = body.indexOf(ESCAPED);
  if (found < 0) return body;
  const payload = Buffer.allocUnsafe(body.length);
  let from = 0;
  let length = 0;
  for (; found >= 0; found = body.indexOf(ESCAPED, from)) {
    length += body.copy(payload, length, from, found + ESCAPED.length);
    from = Math.min(found + ESCAPED.length + 1, body.length);
  }
  return payload.subarray(0, length + body.copy(payload, length, from));
}
