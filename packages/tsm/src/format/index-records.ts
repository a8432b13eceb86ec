import { blockTypeOfCode } from '@marquise/codec';
import type { ColumnType } from '@marquise/types';
import { viewOf } from '@marquise/types/internal';
import type { BinaryKey } from './keys.js';
import { type BlockEntry, CRC_BYTES, ENTRY_BYTES, HEADER_BYTES } from './tsm-layout.js';

const KEY_LENGTH_BYTES = 2;
const TYPE_AND_COUNT_BYTES = 3;

/** Reads index records in place, each by the offset at which it starts. Their layout is in tsm-layout.ts. */
export class IndexRecords {
  readonly #view: DataView;

  constructor(readonly bytes: Buffer) {
    this.#view = viewOf(bytes);
  }

  /** Where the record ends. If that is past `limit`, it is only the least that must be read to learn more. */
  end(record: number, limit: number): number {
    if (record + KEY_LENGTH_BYTES > limit) return record + KEY_LENGTH_BYTES;
    const entries = this.firstEntry(record);
    return entries > limit ? entries : entries + this.#view.getUint16(entries - 2) * ENTRY_BYTES;
  }

  /** What is wrong with a whole record, in a file whose blocks end at `blocksEnd`. */
  problem(record: number, blocksEnd: number): string | undefined {
    const first = this.firstEntry(record);
    const count = this.entryCount(record);
    if (this.#view.getUint16(record) === 0) return 'the index has an empty key';
    if (blockTypeOfCode(this.bytes[first - TYPE_AND_COUNT_BYTES]) === undefined) return 'the index has an unknown type';
    if (count === 0) return 'the index has a key without blocks';
    for (let entry = first; entry < first + count * ENTRY_BYTES; entry += ENTRY_BYTES) {
      const offset = this.#blockOffset(entry);
      const sizeBytes = this.#view.getUint32(entry + 24);
      if (offset < HEADER_BYTES || sizeBytes <= CRC_BYTES || offset + sizeBytes > blocksEnd) {
        return 'the index points outside the blocks';
      }
      if (this.isEarlier(entry + 8, entry) || (entry > first && this.isEarlier(entry, entry - ENTRY_BYTES))) {
        return 'the index has times out of order';
      }
    }
    return undefined;
  }

  key(record: number): BinaryKey {
    const start = record + KEY_LENGTH_BYTES;
    return this.bytes.toString('latin1', start, start + this.#view.getUint16(record));
  }

  type(record: number): ColumnType {
    return blockTypeOfCode(this.bytes[this.firstEntry(record) - TYPE_AND_COUNT_BYTES]) as ColumnType;
  }

  entryCount(record: number): number {
    return this.#view.getUint16(this.firstEntry(record) - 2);
  }

  firstEntry(record: number): number {
    return record + KEY_LENGTH_BYTES + this.#view.getUint16(record) + TYPE_AND_COUNT_BYTES;
  }

  entries(record: number): BlockEntry[] {
    const key = this.key(record);
    const type = this.type(record);
    const entries: BlockEntry[] = [];
    for (let left = this.entryCount(record), at = this.firstEntry(record); left > 0; left--, at += ENTRY_BYTES) {
      const sizeBytes = this.#view.getUint32(at + 24);
      entries.push({ key, type, from: this.time(at), to: this.time(at + 8), offset: this.#blockOffset(at), sizeBytes });
    }
    return entries;
  }

  time(at: number): bigint {
    return this.#view.getBigInt64(at);
  }

  /** Compares the times stored at two offsets, without making a BigInt. */
  isEarlier(a: number, b: number): boolean {
    const view = this.#view;
    const highA = view.getInt32(a);
    const highB = view.getInt32(b);
    return highA === highB ? view.getUint32(a + 4) < view.getUint32(b + 4) : highA < highB;
  }

  /** Negative if the record's key sorts before `key`, 0 if it is that key. */
  compareKey(record: number, key: BinaryKey): number {
    const length = this.#view.getUint16(record);
    const start = record + KEY_LENGTH_BYTES;
    for (let i = 0, shared = Math.min(length, key.length); i < shared; i++) {
      const difference = this.bytes[start + i] - key.charCodeAt(i);
      if (difference !== 0) return difference;
    }
    return length - key.length;
  }

  /** Whether the key of one record sorts strictly before that of another. */
  precedes(a: number, b: number): boolean {
    const view = this.#view;
    const lengthA = view.getUint16(a);
    const lengthB = view.getUint16(b);
    const end = KEY_LENGTH_BYTES + Math.min(lengthA, lengthB);
    let i = KEY_LENGTH_BYTES;
    // Neighbours share long prefixes, so skip four bytes at a time.
    while (i + 4 <= end && view.getInt32(a + i) === view.getInt32(b + i)) i += 4;
    while (i < end && view.getUint8(a + i) === view.getUint8(b + i)) i++;
    return i < end ? view.getUint8(a + i) < view.getUint8(b + i) : lengthA < lengthB;
  }

  #blockOffset(entry: number): number {
    return this.#view.getUint32(entry + 16) * 2 ** 32 + this.#view.getUint32(entry + 20);
  }
}
