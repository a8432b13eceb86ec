// A small file that cannot be made again from anything else, and so holds its content twice.
//
//   file | copy | copy |
//   copy | CRC-32 of the rest, u32 LE | version u8 = 1 | content |
import { crc32 } from 'node:zlib';
import { asBuffer } from '@marquise/types/internal';
import { type Disk, NewerFormatError, readFile } from '@marquise/wal';

const VERSION = 1;
const HEADER_BYTES = 5;

export interface TwinFile {
  /** Undefined if both copies are damaged. */
  readonly content: Buffer | undefined;
  readonly isDamaged: boolean;
}

export function encodeTwinFile(content: Uint8Array): Uint8Array {
  const copy = Buffer.concat([Buffer.alloc(HEADER_BYTES, VERSION), content]);
  copy.writeUInt32LE(crc32(copy.subarray(4)));
  return Buffer.concat([copy, copy]);
}

/** Undefined if the file is missing. */
export function readTwinFile(disk: Disk, path: string): TwinFile | undefined {
  const bytes = readFile(disk, path);
  if (!bytes) return undefined;
  const middle = Math.ceil(bytes.length / 2);
  const sound = [bytes.subarray(0, middle), bytes.subarray(middle)]
    .map(asBuffer)
    .filter((copy) => copy.length >= HEADER_BYTES && copy.readUInt32LE() === crc32(copy.subarray(4)));
  if (sound[0]?.[4] > VERSION) throw new NewerFormatError(path, sound[0][4]);
  return { content: sound[0]?.subarray(HEADER_BYTES), isDamaged: sound.length < 2 };
}
