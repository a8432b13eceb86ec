// A page holds blocks of one origin, in the order of their addresses and times. Integers are little-endian.
//
//   page   | marker u32 | CRC u32 | size u32 | block count u16 | flags u16 | origin, 8 bytes | entry ... | block ... |
//   entry  | address u64 | first time f64 | last time f64 | end u32 | CRC u32 |
//
// The page's CRC covers the rest of its head and its entries, and starts from its offset in the file. A block's CRC
// starts from a hash of its entry, so a block can be trusted without its page. `end` counts from the first block.
import { crc32 } from 'node:zlib';
import { BLOCK_PADDING_BYTES, ByteWriter, type SeriesBlock } from '@marquise/codec/internal';
import type { Origin } from '@marquise/types';
import { viewOf } from '@marquise/types/internal';

export const PAGE_MARKER = 0x45474150;
export const PAGE_HEAD_BYTES = 24;
const ENTRY_BYTES = 32;
const [FIRST_TIME, LAST_TIME, END, CHECKSUM] = [8, 16, 24, 28];
/** The file has no more pages. */
const IS_LAST = 1;

export function writeOrigin(bytes: Uint8Array, at: number, origin: Origin): void {
  for (let i = 0; i < 8; i++) bytes[at + i] = origin.charCodeAt(i) || 0;
}

export function readOrigin(bytes: Uint8Array, at: number): Origin {
  return String.fromCharCode(...bytes.subarray(at, at + 8).filter(Boolean)) as Origin;
}

/**
 * Compares the address at `at`, and then the time at `timeAt`, with the given ones. Addresses are unsigned.
 * @returns Whether the stored pair is the greater.
 */
export function isAfter(view: DataView, at: number, timeAt: number, low: number, high: number, time: number): boolean {
  const storedHigh = view.getInt32(at + 4, true);
  if (storedHigh !== high) return storedHigh >>> 0 > high >>> 0;
  const storedLow = view.getInt32(at, true);
  return storedLow !== low ? storedLow >>> 0 > low >>> 0 : view.getFloat64(timeAt, true) > time;
}

/** Room for a page of this size. */
export function allocatePage(sizeBytes: number): Uint8Array {
  return new Uint8Array(Buffer.allocUnsafeSlow(Math.max(sizeBytes, PAGE_HEAD_BYTES) + BLOCK_PADDING_BYTES).buffer);
}

export class Page {
  readonly view: DataView;
  readonly count: number;
  /** Whether its head and entries are as they were written. */
  readonly isSound: boolean;
  readonly #blocksAt: number;
  /** By block: 1 once it has passed its checksum. */
  readonly #checked: Uint8Array;

  /** @param sizeBytes How much of `bytes` was read. They come from `allocatePage`. */
  constructor(
    readonly bytes: Uint8Array,
    readonly sizeBytes: number,
    readonly offset: number,
  ) {
    const view = viewOf(bytes);
    const room = Math.max(0, Math.floor((sizeBytes - PAGE_HEAD_BYTES) / ENTRY_BYTES));
    this.view = view;
    this.count = Math.min(view.getUint16(12, true), room);
    this.#blocksAt = PAGE_HEAD_BYTES + ENTRY_BYTES * this.count;
    this.#checked = new Uint8Array(this.count);
    this.isSound =
      this.count > 0 &&
      view.getUint32(0, true) === PAGE_MARKER &&
      view.getUint32(4, true) === crc32(bytes.subarray(8, this.#blocksAt), offset >>> 0);
  }

  get origin(): Origin {
    return readOrigin(this.bytes, 16);
  }

  get isLast(): boolean {
    return (this.view.getUint16(14, true) & IS_LAST) !== 0;
  }

  low(index: number): number {
    return this.view.getInt32(entryAt(index), true);
  }

  high(index: number): number {
    return this.view.getInt32(entryAt(index) + 4, true);
  }

  firstTime(index: number): number {
    return this.view.getFloat64(entryAt(index) + FIRST_TIME, true);
  }

  lastTime(index: number): number {
    return this.view.getFloat64(entryAt(index) + LAST_TIME, true);
  }

  startOf(index: number): number {
    return index === 0 ? this.#blocksAt : this.endOf(index - 1);
  }

  endOf(index: number): number {
    return this.#blocksAt + this.view.getUint32(entryAt(index) + END, true);
  }

  /** How many blocks come before the first whose address, and first or last time, are after the given ones. */
  countUpTo(low: number, high: number, time: number, edge: 'first' | 'last'): number {
    const timeAt = edge === 'first' ? FIRST_TIME : LAST_TIME;
    let start = 0;
    for (let end = this.count; start < end; ) {
      const middle = (start + end) >>> 1;
      if (isAfter(this.view, entryAt(middle), entryAt(middle) + timeAt, low, high, time)) end = middle;
      else start = middle + 1;
    }
    return start;
  }

  isBlockSound(index: number): boolean {
    if (this.#checked[index]) return true;
    const [start, end] = [this.startOf(index), this.endOf(index)];
    if (start >= end || end > this.sizeBytes) return false;
    const checksum = crc32(this.bytes.subarray(start, end), hashOfEntry(this.view, entryAt(index)));
    this.#checked[index] = Number(checksum === this.view.getUint32(entryAt(index) + CHECKSUM, true));
    return this.#checked[index] === 1;
  }

  openBlock(index: number, block: SeriesBlock): SeriesBlock {
    const { bytes, view } = this;
    return block.open(bytes, view, this.startOf(index), this.endOf(index), this.firstTime(index), this.lastTime(index));
  }

  /** A page of the blocks that vouch for themselves, and whether they are all that this one had. */
  salvage(origin: Origin): { page: Page; isWhole: boolean } {
    const builder = new PageBuilder();
    for (let i = 0; i < this.count; i++) {
      if (!this.isBlockSound(i)) continue;
      builder.blocks.append(this.bytes.subarray(this.startOf(i), this.endOf(i)));
      builder.endBlock(this.low(i), this.high(i), this.firstTime(i), this.lastTime(i));
    }
    const isWhole = this.count > 0 && builder.count === this.count && this.endOf(this.count - 1) === this.sizeBytes;
    const out = new ByteWriter();
    builder.writeTo(out, origin, this.offset, false);
    const bytes = allocatePage(out.length);
    bytes.set(out.bytes.subarray(0, out.length));
    return { page: new Page(bytes, out.length, this.offset), isWhole };
  }
}

export class PageBuilder {
  /** Append a block here, and then call `endBlock`. */
  readonly blocks = new ByteWriter();
  readonly #entries = new ByteWriter();
  #blockStart = 0;

  get count(): number {
    return this.#entries.length / ENTRY_BYTES;
  }

  get sizeBytes(): number {
    return PAGE_HEAD_BYTES + this.#entries.length + this.blocks.length;
  }

  endBlock(low: number, high: number, firstTime: number, lastTime: number): void {
    const { blocks } = this;
    this.#entries.reserve(ENTRY_BYTES);
    const { view, length: at } = this.#entries;
    view.setInt32(at, low, true);
    view.setInt32(at + 4, high, true);
    view.setFloat64(at + FIRST_TIME, firstTime, true);
    view.setFloat64(at + LAST_TIME, lastTime, true);
    view.setUint32(at + END, blocks.length, true);
    const block = blocks.bytes.subarray(this.#blockStart, blocks.length);
    view.setUint32(at + CHECKSUM, crc32(block, hashOfEntry(view, at)), true);
    this.#entries.length += ENTRY_BYTES;
    this.#blockStart = blocks.length;
  }

  /** Appends the page that is to lie at `offset` in its file, and starts on the next. */
  writeTo(out: ByteWriter, origin: Origin, offset: number, isLast: boolean): void {
    const { count, sizeBytes, blocks } = this;
    out.reserve(sizeBytes);
    const { view, bytes, length: at } = out;
    view.setUint32(at, PAGE_MARKER, true);
    view.setUint32(at + 8, sizeBytes, true);
    view.setUint16(at + 12, count, true);
    view.setUint16(at + 14, isLast ? IS_LAST : 0, true);
    writeOrigin(bytes, at + 16, origin);
    out.length += PAGE_HEAD_BYTES;
    out.append(this.#entries.bytes.subarray(0, this.#entries.length));
    view.setUint32(at + 4, crc32(bytes.subarray(at + 8, out.length), offset >>> 0), true);
    out.append(blocks.bytes.subarray(0, blocks.length));
    blocks.reset();
    this.#entries.reset();
    this.#blockStart = 0;
  }
}

function entryAt(index: number): number {
  return PAGE_HEAD_BYTES + ENTRY_BYTES * index;
}

/** Of the address and times. Each step can be undone, so a change to one word always changes the result. */
function hashOfEntry(view: DataView, at: number): number {
  let hash = 1;
  for (let word = at; word < at + END; word += 4) {
    hash = Math.imul(hash ^ view.getInt32(word, true), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash >>> 0;
}
