// A TSM file. Integers are big-endian.
//
//   file          | magic u32 | version u8 | blocks ... | index records ... | index offset u64 |
//   block         | CRC-32 of the rest u32 | encoded block |
//   index record  | key length u16 | key | block type u8 | entry count u16 | entries ... |
//   entry         | first time i64 | last time i64 | offset of the block u64 | its size with the CRC u32 |
//
// Records ascend by key, and entries by first time. Only blocks have a checksum.
import { crc32 } from 'node:zlib';
import { decodeBlock } from '@marquise/codec';
import type { Column, ColumnType, TimeRange } from '@marquise/types';
import { codeOf, messageOf } from '@marquise/types/internal';
import { DamagedFileError, NewerFormatError } from '../errors.js';
import { type BinaryKey, toTextKey } from './keys.js';

export const HEADER = Buffer.of(0x16, 0xd1, 0x16, 0xd1, 1);
export const HEADER_BYTES = HEADER.length;
export const FOOTER_BYTES = 8;
export const CRC_BYTES = 4;
export const ENTRY_BYTES = 28;
export const MAX_BLOCKS_PER_KEY = 65_535;
export const POINTS_PER_BLOCK = 1000;
/** Writers start a new file once they pass this. */
export const MAX_FILE_BYTES = 2 ** 31;

/** Where a block is, and the times of its first and last point. */
export interface BlockEntry extends TimeRange {
  readonly key: BinaryKey;
  readonly type: ColumnType;
  readonly offset: number;
  /** With its CRC. */
  readonly sizeBytes: number;
}

/** Checks the first HEADER_BYTES of a file (fewer if it is shorter). */
export function checkHeader(head: Buffer, path: string): void {
  if (head.equals(HEADER)) return;
  if (head.length === HEADER_BYTES && head.compare(HEADER, 0, 4, 0, 4) === 0 && head[4] > HEADER[4]) {
    throw new NewerFormatError(path, head[4]);
  }
  throw new DamagedFileError(path, 0, 'it does not start as a TSM file does');
}

/** Where the index starts, given the last FOOTER_BYTES of the file. */
export function decodeIndexOffset(tail: Buffer, path: string, sizeBytes: number): number {
  const footerOffset = sizeBytes - FOOTER_BYTES;
  if (footerOffset < HEADER_BYTES || tail.length < FOOTER_BYTES) {
    throw new DamagedFileError(path, sizeBytes, 'it ends before its footer');
  }
  const indexOffset = tail.readBigUInt64BE(0);
  if (indexOffset <= HEADER_BYTES || indexOffset >= footerOffset) {
    throw new DamagedFileError(path, footerOffset, 'its footer points to no index, so it was probably cut short');
  }
  return Number(indexOffset);
}

/** The encoded block within `stored`, the bytes that were read for `entry`, if its CRC holds. */
export function checkBlock(stored: Buffer, entry: BlockEntry, path: string): Buffer {
  if (stored.length < entry.sizeBytes) throw damagedBlock(path, entry, 'the file ends inside this block');
  const block = stored.subarray(CRC_BYTES);
  if (crc32(block) !== stored.readUInt32BE(0)) throw damagedBlock(path, entry, 'the block fails its checksum');
  return block;
}

/** Decodes a block. The index has no checksum, so what it says about the block is checked here. */
export function decodeEntry(block: Buffer, entry: BlockEntry, path: string): Column {
  let column: Column;
  try {
    column = decodeBlock(block);
  } catch (cause) {
    // Its checksum held, so a block of a later version is just that, and must not be set aside as damaged.
    if (codeOf(cause) === 'NEWER_FORMAT') throw cause;
    throw damagedBlock(path, entry, `the block cannot be decoded (${messageOf(cause).replace(/\.$/, '')})`, cause);
  }
  const { type, times } = column;
  if (type !== entry.type || times[0] !== entry.from || times[times.length - 1] !== entry.to) {
    throw damagedBlock(path, entry, 'the index and the block disagree about its type or times');
  }
  return column;
}

function damagedBlock(path: string, entry: BlockEntry, problem: string, cause?: unknown): DamagedFileError {
  return new DamagedFileError(path, entry.offset, problem, { key: toTextKey(entry.key), cause });
}
