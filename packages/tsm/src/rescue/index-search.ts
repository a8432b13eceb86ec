// Reads index records one at a time, and finds them again after damage. Their layout is in format/tsm-layout.ts.
import { blockTypeOfCode } from '@marquise/codec';
import { IndexRecords } from '../format/index-records.js';
import { MAX_KEY_BYTES } from '../format/keys.js';
import { type ReadAhead, readAt } from '../format/read-ahead.js';
import { type BlockEntry, ENTRY_BYTES, HEADER_BYTES } from '../format/tsm-layout.js';
import type { InputBytes } from './input-bytes.js';

const SEARCH_BYTES = 1 << 20;
/** From the type byte of a record to the block offset in its first entry. */
const TYPE_TO_OFFSET_BYTES = 19;

export interface IndexRecord {
  readonly end: number;
  readonly entries: BlockEntry[];
}

/** Where a record's key starts and ends, and the offset of its first block. */
export interface RecordPlace {
  readonly keyStart: number;
  readonly keyEnd: number;
  readonly blockOffset: number;
}

/** The record at `start`, if it is whole and makes sense. */
export async function readRecord(
  ahead: ReadAhead,
  start: number,
  indexEnd: number,
  blocksEnd: number,
): Promise<IndexRecord | undefined> {
  for (let sizeBytes = Math.min(256, indexEnd - start); sizeBytes > 0 && start + sizeBytes <= indexEnd; ) {
    const bytes = ahead.peek(start, sizeBytes) ?? (await ahead.read(start, sizeBytes));
    if (bytes.length < sizeBytes) break;
    const records = new IndexRecords(bytes);
    const end = records.end(0, sizeBytes);
    if (end <= sizeBytes) {
      return records.problem(0, blocksEnd) ? undefined : { end: start + end, entries: records.entries(0) };
    }
    sizeBytes = end;
  }
  return undefined;
}

/**
 * The first record from `from` on whose first block is sound. Key lengths match by chance far too often to search by,
 * so this looks for an entry that a checksum confirms, and works back to its key. `expectedOffset` says that a record
 * with that first block should start right at `from`, which saves its key even if the stored length is wrong.
 */
export async function findRecord(
  file: InputBytes,
  from: number,
  to: number,
  expectedOffset?: number,
): Promise<RecordPlace | undefined> {
  for (let next = from + 3; next < to; next += SEARCH_BYTES) {
    const start = Math.max(from, next - MAX_KEY_BYTES - 2);
    const bytes = await readAt(file, start, Math.min(to, next + SEARCH_BYTES + 3 + ENTRY_BYTES) - start);
    const last = Math.min(next - start + SEARCH_BYTES - 1, bytes.length - 3 - ENTRY_BYTES);
    for (
      let type = nextCandidate(bytes, next - start, last);
      type <= last;
      type = nextCandidate(bytes, type + 1, last)
    ) {
      const blockOffset = bytes.readUIntBE(type + TYPE_TO_OFFSET_BYTES + 3, 5);
      const sizeBytes = bytes.readUInt32BE(type + TYPE_TO_OFFSET_BYTES + 8);
      if (blockOffset < HEADER_BYTES || blockOffset + sizeBytes > start + type) continue;
      const keyStart = findKeyStart(bytes, type, start === from && blockOffset === expectedOffset);
      if (keyStart === undefined || typeof (await file.blockAt(blockOffset, sizeBytes)) === 'string') continue;
      return { keyStart: start + keyStart, keyEnd: start + type, blockOffset };
    }
  }
  return undefined;
}

/** The next place that could be a record's type byte. An offset starts with three zeros in any file under 1 TiB. */
function nextCandidate(bytes: Buffer, from: number, last: number): number {
  let type = from;
  for (; type <= last; type++) {
    const offset = type + TYPE_TO_OFFSET_BYTES;
    if (bytes[offset] | bytes[offset + 1] | bytes[offset + 2]) continue;
    if (bytes[type - 1] !== 0 && bytes[type + 1] | bytes[type + 2] && blockTypeOfCode(bytes[type])) break;
  }
  return type;
}

/** A key that would reach back over three zeros has run into the entry before it. */
function findKeyStart(bytes: Buffer, keyEnd: number, startsAtFront: boolean): number | undefined {
  for (let start = keyEnd - 1; start >= 2 && keyEnd - start <= MAX_KEY_BYTES; start--) {
    if (keyEnd - start >= 3 && bytes.readUIntBE(start, 3) === 0) return undefined;
    if (bytes.readUInt16BE(start - 2) === keyEnd - start || (start === 2 && startsAtFront)) return start;
  }
  return undefined;
}
