// One pass over the index of a file that may be damaged, in flat memory.
//
// The index has no checksum, but writers lay blocks end to end in its order. A record that continues that chain is
// taken as it is. Any other is checked against the checksums of its blocks, and repaired where they allow.
import type { TimeRange } from '@marquise/types';
import { counted } from '@marquise/types/internal';
import { type BinaryKey, toTextKey } from '../format/keys.js';
import { ReadAhead, readAt } from '../format/read-ahead.js';
import { spanOf } from '../format/time-ranges.js';
import { type BlockEntry, ENTRY_BYTES, FOOTER_BYTES, HEADER, HEADER_BYTES } from '../format/tsm-layout.js';
import { findRecord, type IndexRecord, readRecord } from './index-search.js';
import type { InputBytes, SoundBlock } from './input-bytes.js';
import type { Problem } from './job.js';

/** How far to look for the end of a block whose size is in doubt. Each damaged block of its key pays for the search. */
const MEASURED_BYTES = 4 * 1024 * 1024;

export interface ByteRange {
  readonly start: number;
  end: number;
}

/** Sound records whose keys ascend, or one record that was repaired. */
export type IndexPart = ByteRange | { readonly entries: BlockEntry[] };

export class IndexSurvey {
  readonly parts: IndexPart[] = [];
  /** Stretches of blocks whose keys are lost. */
  readonly unnamed: ByteRange[] = [];
  keyCount = 0;
  blockCount = 0;
  timeRange: TimeRange | undefined;

  readonly #ahead: ReadAhead;
  #blocksEnd = 0;
  #indexEnd = 0;
  /** Where the next block should start. */
  #chainEnd = HEADER_BYTES;
  #lastKey: BinaryKey | undefined;
  /** Where the index stopped making sense, until a record is found again. */
  #brokenAt: number | undefined;

  constructor(
    private readonly file: InputBytes,
    private readonly report: (problem: Omit<Problem, 'kind' | 'path'>) => void,
  ) {
    this.#ahead = new ReadAhead(file);
  }

  async run(): Promise<void> {
    if (!(await readAt(this.file, 0, HEADER_BYTES)).equals(HEADER)) {
      this.report({ offset: 0, message: 'it does not start as a TSM file of version 1 does' });
    }
    const hasFooter = await this.#locateIndex();
    let position = this.#blocksEnd;
    let record = await this.#recordAt(position);
    // Without a footer to go by, the last bytes may be what is left of it.
    while (position < this.#indexEnd - (hasFooter ? 0 : FOOTER_BYTES)) {
      const next = record && (await this.#recordAt(record.end));
      if (record && this.#continuesChain(record, next)) {
        await this.#accept(position, record.entries, record.end);
        position = record.end;
        record = next;
      } else {
        position = await this.#recover(position, record);
        record = await this.#recordAt(position);
      }
    }
    if (this.#brokenAt !== undefined || this.#chainEnd < this.#blocksEnd) {
      await this.#reportGap(this.#brokenAt ?? position, this.#blocksEnd, undefined);
    }
  }

  /** Returns whether the footer is right. */
  async #locateIndex(): Promise<boolean> {
    const { file } = this;
    const footerOffset = Math.max(0, file.sizeBytes - FOOTER_BYTES);
    const tail = await readAt(file, footerOffset, FOOTER_BYTES);
    const claimed = tail.length === FOOTER_BYTES ? Number(tail.readBigUInt64BE()) : 0;
    const isPossible = claimed > HEADER_BYTES && claimed < footerOffset;
    this.#blocksEnd = claimed;
    this.#indexEnd = footerOffset;
    if (isPossible && (await this.#recordAt(claimed))?.entries.some(({ offset }) => offset === HEADER_BYTES))
      return true;

    const found = await findRecord(file, HEADER_BYTES, file.sizeBytes);
    // With the first record damaged, the search ends at a later one and the footer may well be right.
    const isFoundLater = found && found.keyStart > claimed && found.blockOffset !== HEADER_BYTES;
    if (isPossible && (found ? isFoundLater : !(await this.#hasBlocksPast(claimed)))) return true;
    this.#blocksEnd = found ? found.keyStart - 2 : file.sizeBytes;
    this.#indexEnd = file.sizeBytes;
    const outcome = found ? `a search found the index at byte ${this.#blocksEnd}` : 'no index was found';
    this.report({ offset: footerOffset, message: `the footer is cut off or damaged; ${outcome}` });
    if (found && found.blockOffset !== HEADER_BYTES) this.#brokenAt = this.#blocksEnd;
    return false;
  }

  /** The last bytes of a file that is cut among its blocks can pass for a footer. */
  async #hasBlocksPast(offset: number): Promise<boolean> {
    for await (const block of this.file.carve(HEADER_BYTES, this.file.sizeBytes)) {
      if (block.offset + block.sizeBytes > offset) return true;
    }
    return false;
  }

  #recordAt(position: number): Promise<IndexRecord | undefined> {
    return readRecord(this.#ahead, position, this.#indexEnd, this.#blocksEnd);
  }

  #continuesChain({ entries, end }: IndexRecord, next: IndexRecord | undefined): boolean {
    // A chain that starts late but leads on to the next record is right: the records before it are what is missing.
    let chainEnd = Math.max(this.#chainEnd, entries[0].offset);
    for (const { offset, sizeBytes } of entries) {
      if (offset !== chainEnd) return false;
      chainEnd += sizeBytes;
    }
    return next ? chainEnd === next.entries[0].offset : end === this.#indexEnd && chainEnd === this.#blocksEnd;
  }

  /** Saves what it can of the record at `position`, or else of the next one it finds. Returns where that ends. */
  async #recover(position: number, record: IndexRecord | undefined): Promise<number> {
    const length = await this.#ahead.read(position, 2);
    const keyEnd = position + 2 + (length.length === 2 ? length.readUInt16BE() : 0);
    const end = await this.#repair(position + 2, keyEnd, record);
    if (end !== undefined) return end;

    this.#brokenAt ??= position;
    const found = await findRecord(this.file, position, this.#indexEnd, this.#chainEnd);
    if (!found) return this.#indexEnd;
    const again = await this.#recordAt(found.keyStart - 2);
    return (await this.#repair(found.keyStart, found.keyEnd, again)) ?? found.keyEnd;
  }

  /** Takes entries for as long as their blocks confirm them, whatever the stored count. Returns where they end. */
  async #repair(keyStart: number, keyEnd: number, stored: IndexRecord | undefined): Promise<number | undefined> {
    let at = keyEnd + 3;
    if (keyEnd === keyStart || at + ENTRY_BYTES > this.#indexEnd) return undefined;
    const head = await this.#ahead.read(keyStart, at - keyStart);
    if (head.length < at - keyStart) return undefined;
    const key = head.toString('latin1', 0, keyEnd - keyStart);
    const count = head.readUInt16BE(head.length - 2);
    // A length that is too long can end exactly at the entries of a later record, whose blocks are sound.
    const hasRunOn = key.includes('\0\0\0');
    const entries: BlockEntry[] = [];
    for (let chainEnd = this.#chainEnd; at + ENTRY_BYTES <= this.#indexEnd; at += ENTRY_BYTES) {
      const slot = await this.#ahead.read(at, ENTRY_BYTES);
      if (slot.length < ENTRY_BYTES) break;
      const offset = Number(slot.readBigUInt64BE(16));
      if (hasRunOn && offset !== chainEnd) break;
      const block = await this.#confirm(slot, chainEnd, entries.length < count);
      // A damaged block keeps its entry, so that its loss is told with its key and times.
      const entry = block ? entryOf(key, block) : offset === chainEnd ? stored?.entries[entries.length] : undefined;
      if (!entry) break;
      entries.push(entry);
      chainEnd = entry.offset + entry.sizeBytes;
    }
    if (entries.length === 0) return undefined;

    const start = keyStart - 2;
    const isAsStored = stored?.end === at && entries.every((entry, i) => isSameEntry(entry, stored.entries[i]));
    if (!isAsStored) {
      const message = `its index record is damaged or cut short; ${counted(entries.length, 'block')} of it could be placed`;
      this.report({ offset: start, key: toTextKey(key), message });
      if (this.#brokenAt === start) this.#brokenAt = undefined;
    }
    await this.#accept(start, entries, isAsStored ? at : undefined);
    return at;
  }

  /** The block that an entry means, if at most one of its offset and size is wrong. */
  async #confirm(slot: Buffer, chainEnd: number, isCounted: boolean): Promise<SoundBlock | undefined> {
    const offset = Number(slot.readBigUInt64BE(16));
    const sizeBytes = slot.readUInt32BE(24);
    const blockAt = async (start: number): Promise<SoundBlock | undefined> => {
      const isInside = start >= HEADER_BYTES && start + sizeBytes <= this.#blocksEnd;
      const block = isInside ? await this.file.blockAt(start, sizeBytes) : '';
      return typeof block === 'string' ? undefined : block;
    };
    if (offset === chainEnd) {
      return (
        (await blockAt(offset)) ?? this.file.measureBlock(offset, Math.min(this.#blocksEnd, offset + MEASURED_BYTES))
      );
    }
    if (!isCounted) return undefined;
    // A damaged offset can point at the sound block of another key, so the chain is believed first while it is whole.
    const chained = this.#brokenAt === undefined ? await blockAt(chainEnd) : undefined;
    return chained?.column.times[0] === slot.readBigInt64BE(0) ? chained : blockAt(offset);
  }

  /** `end` is undefined for a record that differs from what is stored. */
  async #accept(start: number, entries: BlockEntry[], end: number | undefined): Promise<void> {
    const [{ key }] = entries;
    const offset = entries.reduce((least, entry) => Math.min(least, entry.offset), Number.POSITIVE_INFINITY);
    if (this.#brokenAt !== undefined || offset > this.#chainEnd)
      await this.#reportGap(this.#brokenAt ?? start, offset, key);
    const lastKey = this.#lastKey;
    const isInOrder = lastKey === undefined || lastKey < key;
    if (!isInOrder) {
      const message = `this key follows ${toTextKey(lastKey)} out of order, so one of the two names is damaged; both are read as they stand`;
      this.report({ offset: start, key: toTextKey(key), message });
    }
    const part = this.parts.at(-1);
    if (end === undefined) this.parts.push({ entries });
    else if (isInOrder && part && 'end' in part && part.end === start) part.end = end;
    else this.parts.push({ start, end });

    this.#lastKey = key;
    this.keyCount++;
    this.blockCount += entries.length;
    for (const entry of entries) {
      this.timeRange = spanOf(this.timeRange, entry);
      this.#chainEnd = Math.max(this.#chainEnd, entry.offset + entry.sizeBytes);
    }
  }

  /** Says what the index has lost between the last record and the next, whose first block is at `end`. */
  async #reportGap(offset: number, end: number, nextKey: BinaryKey | undefined): Promise<void> {
    this.#brokenAt = undefined;
    const start = this.#chainEnd;
    if (start >= end) {
      this.report({ offset, message: 'the index has bytes that make no sense; no points are lost' });
      return;
    }
    let blockCount = 0;
    let pointCount = 0;
    let range: TimeRange | undefined;
    let soundEnd = start;
    for await (const block of this.file.carve(start, end)) {
      blockCount++;
      pointCount += block.column.times.length;
      range = spanOf(range, entryOf('', block));
      soundEnd += block.sizeBytes;
    }
    if (blockCount > 0) this.unnamed.push({ start, end: soundEnd });

    const after = this.#lastKey === undefined ? [] : [`from ${toTextKey(this.#lastKey)} on`];
    const before = nextKey === undefined ? [] : [`before ${toTextKey(nextKey)}`];
    const lost = [
      blockCount > 0 && `${counted(blockCount, 'sound block')} with ${counted(pointCount, 'point')}`,
      soundEnd < end && `${counted(end - soundEnd, 'unreadable byte')}`,
    ];
    const keys = [...after, ...before].join(' and ');
    const message = `the index has lost ${keys ? `keys ${keys}` : 'all its keys'}; no series is known for ${lost.filter(Boolean).join(' and ')} at bytes ${start} to ${end}`;
    this.report({ offset, range, message });
  }
}

/** The entry that describes a block truly. */
export function entryOf(key: BinaryKey, { offset, sizeBytes, column: { type, times } }: SoundBlock): BlockEntry {
  return { key, type, from: times[0], to: times[times.length - 1], offset, sizeBytes };
}

export function isSameEntry(a: BlockEntry, b: BlockEntry): boolean {
  return (
    a.offset === b.offset && a.sizeBytes === b.sizeBytes && a.type === b.type && a.from === b.from && a.to === b.to
  );
}
