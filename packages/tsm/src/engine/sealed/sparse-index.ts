import { IndexRecords } from '../../format/index-records.js';
import type { BinaryKey } from '../../format/keys.js';
import { type ReadableFile, readAt } from '../../format/read-ahead.js';
import { type BlockEntry, ENTRY_BYTES, FOOTER_BYTES } from '../../format/tsm-layout.js';
import type { TsmReader } from '../../format/tsm-reader.js';

const PAGE_BYTES = 4096;
/** The length of its key, its type and its count of entries. */
const RECORD_HEADER_BYTES = 5;
const KEY_OVERHEAD_BYTES = 32;

/** A TSM index that stays on the disk. Memory holds the first key of each page, about a sixtieth of the whole. */
export class SparseIndex {
  readonly sizeBytes: number;
  readonly #firstKeys: BinaryKey[] = [];
  /** Where each page starts in the file, and then where the last one ends. */
  readonly #offsets: number[] = [];
  #lastPage: { readonly number: number; readonly records: IndexRecords } | undefined;

  constructor({ index, sizeBytes }: TsmReader) {
    let offset = sizeBytes - FOOTER_BYTES - index.sizeBytes;
    let pageEnd = 0;
    for (let position = 0; position < index.keyCount; position++) {
      const key = index.keyAt(position);
      const recordBytes = RECORD_HEADER_BYTES + key.length + index.blockCountAt(position) * ENTRY_BYTES;
      if (offset + recordBytes > pageEnd) {
        this.#firstKeys.push(key);
        this.#offsets.push(offset);
        pageEnd = offset + PAGE_BYTES;
      }
      offset += recordBytes;
    }
    this.#offsets.push(offset);
    this.sizeBytes = this.#firstKeys.reduce((sum, key) => sum + key.length + KEY_OVERHEAD_BYTES, PAGE_BYTES);
  }

  /** `file` must give all the bytes asked for, or throw. */
  async blocksOf(key: BinaryKey, file: ReadableFile): Promise<BlockEntry[]> {
    const number = this.#pageOf(key);
    if (number < 0) return [];
    let page = this.#lastPage;
    if (page?.number !== number) {
      const start = this.#offsets[number];
      page = { number, records: new IndexRecords(await readAt(file, start, this.#offsets[number + 1] - start)) };
      if (page.records.bytes.length <= PAGE_BYTES) this.#lastPage = page;
    }
    const { records } = page;
    for (let record = 0, { length } = records.bytes; record < length; record = records.end(record, length)) {
      if (records.compareKey(record, key) === 0) return records.entries(record);
    }
    return [];
  }

  /** The last page that starts at or before the key, or -1. */
  #pageOf(key: BinaryKey): number {
    let low = 0;
    for (let high = this.#firstKeys.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.#firstKeys[middle] <= key) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}
