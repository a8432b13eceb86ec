// A file of points, and the index that finds its pages. Integers are little-endian, and times are offsets in the era.
//
//   file    | "MQTS" | version u32 = 2 | CRC of those | page ... | section ... | index size u32 | CRC u32 |
//   section | origin, 8 bytes | page count u32 | least time f64 | greatest time f64 | end offset f64 | row ... |
//   row     | first address u64 | first time f64 | offset f64 |
//
// The last CRC covers the sections and the size. The index holds nothing that the pages do not, so it can be rebuilt.
import { crc32 } from 'node:zlib';
import { ByteWriter } from '@marquise/codec/internal';
import type { Origin } from '@marquise/types';
import { asBuffer, viewOf } from '@marquise/types/internal';
import { type DiskFile, NewerFormatError } from '@marquise/wal';
import { allocatePage, isAfter, PAGE_HEAD_BYTES, PAGE_MARKER, Page, readOrigin, writeOrigin } from './page.js';

const MAGIC = 'MQTS';
const VERSION = 2;
export const FILE_HEAD_BYTES = 12;
export const FOOTER_BYTES = 8;
const SECTION_HEAD_BYTES = 36;
const ROW_BYTES = 24;
const SEARCH_BYTES = 64 * 1024;

export type RandomAccess = Pick<DiskFile, 'readSync'>;

export function encodeFileHead(): Uint8Array {
  const head = Buffer.alloc(FILE_HEAD_BYTES);
  head.write(MAGIC);
  head.writeUInt32LE(VERSION, 4);
  head.writeUInt32LE(crc32(head.subarray(0, 8)), 8);
  return head;
}

/** Whether the head is sound. Throws if it is of a later version. */
export function checkFileHead(file: DiskFile, path: string): boolean {
  const head = Buffer.alloc(FILE_HEAD_BYTES);
  file.readSync(head, 0);
  if (head.toString('latin1', 0, 4) !== MAGIC || head.readUInt32LE(8) !== crc32(head.subarray(0, 8))) return false;
  if (head.readUInt32LE(4) > VERSION) throw new NewerFormatError(path, head.readUInt32LE(4));
  return true;
}

/** The pages of one origin in one file. */
export class Section {
  readonly origin: Origin;
  readonly pageCount: number;
  readonly minTime: number;
  readonly maxTime: number;
  /** Those that are in the page cache. */
  readonly pages: (Page | undefined)[];
  readonly #view: DataView;

  constructor(bytes: Uint8Array) {
    const view = viewOf(bytes);
    this.#view = view;
    this.origin = readOrigin(bytes, 0);
    this.pageCount = view.getUint32(8, true);
    this.minTime = view.getFloat64(12, true);
    this.maxTime = view.getFloat64(20, true);
    this.pages = new Array(this.pageCount).fill(undefined);
  }

  offsetOf(page: number): number {
    return this.#view.getFloat64(page < this.pageCount ? rowAt(page) + 16 : 28, true);
  }

  firstAddressOf(page: number): bigint {
    return this.#view.getBigUint64(rowAt(page), true);
  }

  startsAfter(page: number, low: number, high: number, time: number): boolean {
    return isAfter(this.#view, rowAt(page), rowAt(page) + 8, low, high, time);
  }

  /** The last page that starts at or before this address and time, or -1. */
  pageOf(low: number, high: number, time: number): number {
    let start = 0;
    for (let end = this.pageCount; start < end; ) {
      const middle = (start + end) >>> 1;
      if (this.startsAfter(middle, low, high, time)) end = middle;
      else start = middle + 1;
    }
    return start - 1;
  }
}

export class IndexBuilder {
  readonly #out = new ByteWriter();
  #origin: Origin | undefined;
  #sectionAt = 0;

  /** Takes the pages of a file in their order. */
  add(page: Page, origin: Origin): void {
    const out = this.#out;
    out.reserve(SECTION_HEAD_BYTES + ROW_BYTES);
    const { view } = out;
    if (origin !== this.#origin) {
      this.#origin = origin;
      this.#sectionAt = out.length;
      writeOrigin(out.bytes, out.length, origin);
      view.setUint32(out.length + 8, 0, true);
      view.setFloat64(out.length + 12, Number.POSITIVE_INFINITY, true);
      view.setFloat64(out.length + 20, 0, true);
      out.length += SECTION_HEAD_BYTES;
    }
    const at = this.#sectionAt;
    let [minTime, maxTime] = [view.getFloat64(at + 12, true), view.getFloat64(at + 20, true)];
    for (let i = 0; i < page.count; i++) {
      minTime = Math.min(minTime, page.firstTime(i));
      maxTime = Math.max(maxTime, page.lastTime(i));
    }
    view.setUint32(at + 8, view.getUint32(at + 8, true) + 1, true);
    view.setFloat64(at + 12, minTime, true);
    view.setFloat64(at + 20, maxTime, true);
    view.setFloat64(at + 28, page.offset + page.sizeBytes, true);
    view.setInt32(out.length, page.low(0), true);
    view.setInt32(out.length + 4, page.high(0), true);
    view.setFloat64(out.length + 8, page.firstTime(0), true);
    view.setFloat64(out.length + 16, page.offset, true);
    out.length += ROW_BYTES;
  }

  /** The sections and the footer. */
  finish(): Uint8Array {
    const bytes = Buffer.concat([this.#out.take(), Buffer.alloc(FOOTER_BYTES)]);
    bytes.writeUInt32LE(bytes.length - FOOTER_BYTES, bytes.length - 8);
    bytes.writeUInt32LE(crc32(bytes.subarray(0, -4)), bytes.length - 4);
    return bytes;
  }
}

/** Undefined if the index is damaged. */
export function readIndex(file: DiskFile, footer: Buffer, sizeBytes: number): Map<Origin, Section> | undefined {
  const indexBytes = footer.readUInt32LE() + FOOTER_BYTES;
  if (indexBytes > sizeBytes - FILE_HEAD_BYTES) return undefined;
  const bytes = new Uint8Array(indexBytes);
  file.readSync(bytes, sizeBytes - indexBytes);
  return decodeIndex(bytes);
}

/** Takes the sections with the footer. Undefined if they are damaged. */
export function decodeIndex(bytes: Uint8Array): Map<Origin, Section> | undefined {
  const isSound = crc32(bytes.subarray(0, -4)) === viewOf(bytes).getUint32(bytes.length - 4, true);
  return isSound ? sectionsOf(bytes) : undefined;
}

/** Finds the pages without the index. `lostAt` is where the first is missing, if any is. */
export function rebuildIndex(
  file: RandomAccess,
  sizeBytes: number,
): { sections: Map<Origin, Section>; lostAt?: number } {
  const builder = new IndexBuilder();
  let lostAt: number | undefined;
  let isEnded = false;
  let offset = FILE_HEAD_BYTES;
  while (!isEnded && offset < sizeBytes) {
    const page = pageAt(file, offset, sizeBytes);
    if (page) builder.add(page, page.origin);
    else lostAt ??= offset;
    isEnded = page?.isLast ?? false;
    offset = page ? offset + page.sizeBytes : findMarker(file, offset + 1, sizeBytes);
  }
  return { sections: sectionsOf(builder.finish()), lostAt: lostAt ?? (isEnded ? undefined : sizeBytes) };
}

function sectionsOf(index: Uint8Array): Map<Origin, Section> {
  const sections = new Map<Origin, Section>();
  for (let at = 0; at < index.length - FOOTER_BYTES; ) {
    const section = new Section(index.subarray(at));
    sections.set(section.origin, section);
    at += rowAt(section.pageCount);
  }
  return sections;
}

function rowAt(page: number): number {
  return SECTION_HEAD_BYTES + ROW_BYTES * page;
}

/** A page that the file's end cuts short is taken too, for the blocks that it still has. */
function pageAt(file: RandomAccess, offset: number, fileBytes: number): Page | undefined {
  const head = Buffer.alloc(PAGE_HEAD_BYTES);
  file.readSync(head, offset);
  if (head.readUInt32LE() !== PAGE_MARKER) return undefined;
  const sizeBytes = Math.min(head.readUInt32LE(8), fileBytes - offset);
  const bytes = allocatePage(sizeBytes);
  const page = new Page(bytes, file.readSync(bytes.subarray(0, sizeBytes), offset), offset);
  return page.isSound ? page : undefined;
}

function findMarker(file: RandomAccess, from: number, fileBytes: number): number {
  const marker = asBuffer(new Uint8Array(Uint32Array.of(PAGE_MARKER).buffer));
  const buffer = Buffer.alloc(SEARCH_BYTES + marker.length);
  for (let offset = from; offset < fileBytes; offset += SEARCH_BYTES) {
    const found = buffer.subarray(0, file.readSync(buffer, offset)).indexOf(marker);
    if (found >= 0) return offset + found;
  }
  return fileBytes;
}
