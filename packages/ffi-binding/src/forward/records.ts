// The two kinds of file in a libmarquise 2 spool. Each is records end to end, with no header and no checksum.
//
//   points     | address u64, bit 0 clear | time u64 | value u64 |
//              | address u64, bit 0 set   | time u64 | length u64 | bytes ... |
//   contents   | address u64 | length u64 | dict ... |
import { type Address, Batch, type Origin, RECORD_BYTES, Source, type SourceDict, unionSource } from '@marquise/types';

export interface RecordFormat {
  readonly folder: 'points' | 'contents';
  /** What messages call one record. */
  readonly noun: string;
  /** The size of the record at `offset`. If its header is cut, the size of a header. */
  sizeAt(bytes: Buffer, offset: number): number;
  /** Throws a `WireError` if a record cannot be decoded. */
  toBatch(origin: Origin, records: Uint8Array): Batch;
}

const DICT_HEADER_BYTES = 16;

export const POINTS: RecordFormat = {
  folder: 'points',
  noun: 'point',
  sizeAt: (bytes, offset) => (bytes[offset] & 1 ? sizeWithLength(bytes, offset, RECORD_BYTES) : RECORD_BYTES),
  toBatch: (origin, records) => new Batch(origin, records),
};

export const CONTENTS: RecordFormat = {
  folder: 'contents',
  noun: 'dict',
  sizeAt: (bytes, offset) => sizeWithLength(bytes, offset, DICT_HEADER_BYTES),
  toBatch(origin, records) {
    // A batch has one dict for an address, so several are merged here as the server would merge them.
    const dicts = new Map<Address, SourceDict>();
    for (const { address, dict } of Source.list.fromWire(records))
      dicts.set(address, unionSource(dict, dicts.get(address) ?? dict));
    return Batch.ofSources(
      origin,
      Array.from(dicts, ([address, dict]) => Source.at(address, dict)),
    );
  },
};

/** For a header that ends in the length of what follows it. */
function sizeWithLength(bytes: Buffer, offset: number, headerBytes: number): number {
  const end = offset + headerBytes;
  return end > bytes.length ? headerBytes : headerBytes + Number(bytes.readBigUInt64LE(end - 8));
}

/** Whole records that lie side by side. */
export class RecordRun {
  private constructor(
    private readonly buffer: Buffer,
    /** Where each record starts, and then where the last one ends. */
    private readonly bounds: readonly number[],
  ) {}

  /** The whole records at the start of `bytes`. */
  static scan(format: RecordFormat, bytes: Buffer): RecordRun {
    const bounds = [0];
    for (let end = format.sizeAt(bytes, 0); end <= bytes.length; end += format.sizeAt(bytes, end)) bounds.push(end);
    return new RecordRun(bytes, bounds);
  }

  get count(): number {
    return this.bounds.length - 1;
  }

  get bytes(): Buffer {
    return this.buffer.subarray(this.bounds[0], this.bounds[this.count]);
  }

  halves(): [RecordRun, RecordRun] {
    const middle = this.count >> 1;
    return [
      new RecordRun(this.buffer, this.bounds.slice(0, middle + 1)),
      new RecordRun(this.buffer, this.bounds.slice(middle)),
    ];
  }
}
