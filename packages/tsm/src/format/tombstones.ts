// A tombstone file hides points of the one TSM file whose name it shares. Integers are big-endian.
//
//   record      | key length u32 | key | from i64 | to i64 |
//   version 1   keys, one to a line, each deleted for all time
//   version 2   | 00 00 15 02 | records ... |
//   version 3   | 00 00 15 03 | gzip of records |
//   version 4   | 00 00 15 04 | a gzip member of records for each delete ... |

import { setImmediate } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { exclude } from '@marquise/columns';
import type { Column, TimeRange } from '@marquise/types';
import { asBuffer, messageOf } from '@marquise/types/internal';
import { type Disk, readFile, writeFileAtomically } from '@marquise/wal';
import { DamagedFileError, NewerFormatError } from '../errors.js';
import { ChunkList } from './chunk-list.js';
import { type BinaryKey, checkKeyLength, MAX_KEY_BYTES } from './keys.js';
import { ALL_TIME, addRange, contains, overlaps } from './time-ranges.js';

export const TOMBSTONE_HEADER = Buffer.of(0, 0, 0x15, 4);
export const GZIP_MAGIC = Buffer.of(0x1f, 0x8b, 8);
const HEADER_BYTES = TOMBSTONE_HEADER.length;
const RANGE_BYTES = 16;
/** The event loop turns after this many records. */
const SLICE_RECORDS = 8192;
const NO_RANGES: readonly TimeRange[] = [];

/** What is deleted from one TSM file. */
export class Tombstones {
  readonly #ranges = new Map<BinaryKey, readonly TimeRange[]>();
  /** One delete gives many keys the same list, so they share it. */
  #last: { before: readonly TimeRange[]; added: TimeRange; after: readonly TimeRange[] } | undefined;

  get keyCount(): number {
    return this.#ranges.size;
  }

  /** Changes only this object. `appendTombstones` makes a delete last. */
  add(key: BinaryKey, range: TimeRange): void {
    if (range.from > range.to) return;
    const before = this.rangesOf(key);
    if (this.#last?.before !== before || this.#last.added !== range) {
      this.#last = { before, added: range, after: addRange(before, range) };
    }
    this.#ranges.set(key, this.#last.after);
  }

  /** Ascending, with gaps between them. A later delete never changes a list that was handed out. */
  rangesOf(key: BinaryKey): readonly TimeRange[] {
    return this.#ranges.get(key) ?? NO_RANGES;
  }

  /** Whether all of the range is deleted. */
  covers(key: BinaryKey, range: TimeRange): boolean {
    return this.rangesOf(key).some((deleted) => contains(deleted, range));
  }

  /** Whether any of the range is deleted. */
  touches(key: BinaryKey, range: TimeRange): boolean {
    return this.rangesOf(key).some((deleted) => overlaps(deleted, range));
  }

  /** The points of a sorted column that are not deleted. */
  filter(key: BinaryKey, column: Column): Column {
    return this.rangesOf(key).reduce((left: Column, deleted) => exclude(left, deleted), column);
  }

  [Symbol.iterator](): IterableIterator<[BinaryKey, readonly TimeRange[]]> {
    return this.#ranges.entries();
  }
}

/** Reads a tombstone file of any version. A missing file deletes nothing. */
export async function readTombstones(disk: Disk, path: string): Promise<Tombstones> {
  const bytes = readIfPresent(disk, path);
  return bytes ? decodeTombstones(bytes, path) : new Tombstones();
}

/**
 * Durably adds one delete to a tombstone file, all of it or none. A file of an older version keeps its records and
 * becomes version 4. Calls for one file must not overlap.
 */
export async function appendTombstones(
  disk: Disk,
  path: string,
  keys: Iterable<BinaryKey>,
  range: TimeRange,
): Promise<void> {
  const sorted = [...keys].sort();
  if (sorted.length === 0) return;
  const existing = readIfPresent(disk, path);
  const kept =
    existing && versionOf(existing, path) === 4
      ? existing
      : await encodeTombstones(existing ? await decodeTombstones(existing, path) : new Tombstones());
  const ranges = [range];
  const member = await encodeMember(sorted, () => ranges);
  await writeFileAtomically(disk, path, Buffer.concat([kept, member]));
}

/** A whole file of version 4. */
export async function encodeTombstones(tombstones: Tombstones): Promise<Buffer> {
  if (tombstones.keyCount === 0) return TOMBSTONE_HEADER;
  const keys = Array.from(tombstones, ([key]) => key).sort();
  return Buffer.concat([TOMBSTONE_HEADER, await encodeMember(keys, (key) => tombstones.rangesOf(key))]);
}

/** Decodes a whole file. If it throws, `into` holds those deletes before the damage that can be trusted. */
export async function decodeTombstones(bytes: Buffer, path: string, into = new Tombstones()): Promise<Tombstones> {
  const version = versionOf(bytes, path);
  if (version === 1) {
    for (const key of bytes.toString('latin1').split('\n')) if (key !== '') into.add(key, ALL_TIME);
    return into;
  }
  const body = bytes.subarray(HEADER_BYTES);
  const records = version === 2 || body.length === 0 ? body : await inflateMembers(body, path);
  const end = await decodeRecords(records, into);
  if (end < records.length) {
    throw new DamagedFileError(path, HEADER_BYTES + (version === 2 ? end : 0), 'a delete record is malformed');
  }
  return into;
}

function versionOf(bytes: Buffer, path: string): number {
  if (bytes.length >= HEADER_BYTES && bytes.compare(TOMBSTONE_HEADER, 0, 3, 0, 3) === 0 && bytes[3] >= 2) {
    if (bytes[3] > 4) throw new NewerFormatError(path, bytes[3]);
    return bytes[3];
  }
  // Version 1 has no header. Taking a broken header for it would bring every deleted point back without a word.
  if (bytes[0] === 0 || bytes.subarray(HEADER_BYTES, HEADER_BYTES + GZIP_MAGIC.length).equals(GZIP_MAGIC)) {
    throw new DamagedFileError(path, 0, 'it does not start as a tombstone file does');
  }
  return 1;
}

async function inflateMembers(members: Buffer, path: string): Promise<Buffer> {
  let inflated: { buffer: Buffer; engine: { bytesWritten: number } };
  try {
    inflated = (await promisify(gunzip)(members, { info: true })) as unknown as typeof inflated;
  } catch (cause) {
    throw new DamagedFileError(path, HEADER_BYTES, `its deletes cannot be unpacked (${messageOf(cause)})`, { cause });
  }
  // zlib stops quietly at a zero byte between members.
  const usedBytes = inflated.engine.bytesWritten;
  if (usedBytes < members.length) throw new DamagedFileError(path, HEADER_BYTES + usedBytes, 'no delete starts here');
  return inflated.buffer;
}

/** Returns the offset of the first byte that is not part of a whole record. */
async function decodeRecords(records: Buffer, into: Tombstones): Promise<number> {
  let range = ALL_TIME;
  let at = 0;
  for (let count = 1; at + 4 <= records.length; count++) {
    const keyBytes = records.readUInt32BE(at);
    const keyEnd = at + 4 + keyBytes;
    if (keyBytes > MAX_KEY_BYTES || keyEnd + RANGE_BYTES > records.length) break;
    const from = records.readBigInt64BE(keyEnd);
    const to = records.readBigInt64BE(keyEnd + 8);
    if (from !== range.from || to !== range.to) range = { from, to };
    into.add(records.toString('latin1', at + 4, keyEnd), range);
    at = keyEnd + RANGE_BYTES;
    if (count % SLICE_RECORDS === 0) await setImmediate();
  }
  return at;
}

/** The keys must ascend, because InfluxDB applies neighbouring records that share a range as one sorted batch. */
async function encodeMember(keys: BinaryKey[], rangesOf: (key: BinaryKey) => readonly TimeRange[]): Promise<Buffer> {
  const records = new ChunkList();
  for (const [i, key] of keys.entries()) {
    checkKeyLength(key);
    for (const { from, to } of rangesOf(key)) {
      const at = records.reserve(4 + key.length + RANGE_BYTES);
      records.chunk.writeUInt32BE(key.length, at);
      records.chunk.write(key, at + 4, 'latin1');
      records.chunk.writeBigInt64BE(from, at + 4 + key.length);
      records.chunk.writeBigInt64BE(to, at + 12 + key.length);
    }
    if ((i + 1) % SLICE_RECORDS === 0) await setImmediate();
  }
  return promisify(gzip)(Buffer.concat(records.take()));
}

function readIfPresent(disk: Disk, path: string): Buffer | undefined {
  const bytes = readFile(disk, path);
  return bytes && asBuffer(bytes);
}
