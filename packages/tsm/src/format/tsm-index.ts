import type { ColumnType, TimeRange } from '@marquise/types';
import type { DiskFile } from '@marquise/wal';
import { DamagedFileError } from '../errors.js';
import { IndexRecords } from './index-records.js';
import type { BinaryKey } from './keys.js';
import { type BlockEntry, ENTRY_BYTES } from './tsm-layout.js';

/** The event loop turns after each slice. */
const SLICE_BYTES = 1 << 20;
const MAX_INDEX_BYTES = 2 ** 32 - 1;

/**
 * The index of a TSM file, kept as its bytes plus four for each key. A key has a position from 0 to `keyCount - 1`,
 * in byte order. Tombstones play no part here.
 */
export class TsmIndex {
  readonly #records: IndexRecords;
  readonly #starts: Uint32Array;

  private constructor(
    records: IndexRecords,
    starts: Uint32Array,
    /** From the earliest point of the file to the latest. */
    readonly timeRange: TimeRange,
  ) {
    this.#records = records;
    this.#starts = starts;
  }

  /** Reads and checks the index that lies from `start` to `end` in a file. */
  static async load(file: DiskFile, path: string, start: number, end: number): Promise<TsmIndex> {
    if (end - start > MAX_INDEX_BYTES) throw new DamagedFileError(path, end, 'its index would exceed 4 GiB');
    // Untouched pages cost nothing, so a footer that lies fails at the first slice without using the memory.
    const bytes = Buffer.allocUnsafeSlow(end - start);
    const validator = new IndexValidator(new IndexRecords(bytes), path, start);
    for (let loaded = 0; loaded < bytes.length; ) {
      const count = await file.read(bytes.subarray(loaded, loaded + SLICE_BYTES), start + loaded);
      if (count === 0) break;
      loaded += count;
      validator.advance(loaded);
    }
    if (validator.next !== bytes.length)
      throw new DamagedFileError(path, start + validator.next, 'the index is cut short');
    const { records, starts, keyCount, earliest, latest } = validator;
    return new TsmIndex(records, starts.slice(0, keyCount), { from: records.time(earliest), to: records.time(latest) });
  }

  get keyCount(): number {
    return this.#starts.length;
  }

  get sizeBytes(): number {
    return this.#records.bytes.length;
  }

  /** The position of the first key that is not before `key`, or `keyCount` if there is none. */
  seek(key: BinaryKey): number {
    let low = 0;
    for (let high = this.keyCount; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.#records.compareKey(this.#starts[middle], key) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The position of a key, or -1. */
  find(key: BinaryKey): number {
    const position = this.seek(key);
    return position < this.keyCount && this.#records.compareKey(this.#starts[position], key) === 0 ? position : -1;
  }

  keyAt(position: number): BinaryKey {
    return this.#records.key(this.#starts[position]);
  }

  typeAt(position: number): ColumnType {
    return this.#records.type(this.#starts[position]);
  }

  blockCountAt(position: number): number {
    return this.#records.entryCount(this.#starts[position]);
  }

  /** In ascending order of their first times. In InfluxDB's files they may overlap; then the later one wins. */
  blocksAt(position: number): BlockEntry[] {
    return this.#records.entries(this.#starts[position]);
  }

  /** From the key's earliest point to its latest. */
  timeRangeAt(position: number): TimeRange {
    const records = this.#records;
    const record = this.#starts[position];
    const first = records.firstEntry(record);
    return { from: records.time(first), to: records.time(latestTime(records, record, first)) };
  }
}

/** Checks records as their bytes arrive, and notes where each starts and where the extreme times are stored. */
class IndexValidator {
  starts = new Uint32Array(1024);
  keyCount = 0;
  next = 0;
  earliest = 0;
  latest = 0;

  constructor(
    readonly records: IndexRecords,
    readonly path: string,
    readonly indexOffset: number,
  ) {}

  advance(loaded: number): void {
    const { records } = this;
    for (let end = records.end(this.next, loaded); end <= loaded; end = records.end(end, loaded)) {
      const record = this.next;
      const isInOrder = this.keyCount === 0 || records.precedes(this.starts[this.keyCount - 1], record);
      const problem = isInOrder ? records.problem(record, this.indexOffset) : 'the index has keys out of order';
      if (problem) throw new DamagedFileError(this.path, this.indexOffset + record, problem);

      const first = records.firstEntry(record);
      if (this.keyCount === 0 || records.isEarlier(first, this.earliest)) this.earliest = first;
      this.latest = latestTime(records, record, this.keyCount === 0 ? first : this.latest);
      if (this.keyCount === this.starts.length) {
        const grown = new Uint32Array(this.keyCount * 2);
        grown.set(this.starts);
        this.starts = grown;
      }
      this.starts[this.keyCount++] = record;
      this.next = end;
    }
  }
}

/** Where the latest time is stored, among a record's last times and the time at `latest`. */
function latestTime(records: IndexRecords, record: number, latest: number): number {
  let result = latest;
  for (
    let left = records.entryCount(record), at = records.firstEntry(record) + 8;
    left > 0;
    left--, at += ENTRY_BYTES
  ) {
    if (records.isEarlier(result, at)) result = at;
  }
  return result;
}
