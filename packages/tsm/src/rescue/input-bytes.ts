import { crc32 } from 'node:zlib';
import { decodeBlock } from '@marquise/codec';
import type { Column } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';
import type { DiskFile } from '@marquise/wal';
import { ReadAhead, readAt } from '../format/read-ahead.js';
import { CRC_BYTES } from '../format/tsm-layout.js';
import type { Job } from './job.js';

/** A merge can span thousands of files. Those past this many are opened anew for each read. */
const MAX_OPEN_FILES = 200;
/** Small, since each file of a merge has its own. */
export const WINDOW_BYTES = 64 * 1024;
/** Where the search for the end of a block gives up. */
const MAX_MEASURED_BYTES = 64 * 1024 * 1024;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => ~crc32(Uint8Array.of(byte), 0xffffffff));

/** A block that passed its checksum and was decoded. Its type and times are its own, not those of an index. */
export interface SoundBlock {
  readonly offset: number;
  /** With its CRC. */
  readonly sizeBytes: number;
  readonly bytes: Buffer;
  readonly column: Column;
}

/** The bytes of a TSM file that may be damaged anywhere. */
export class InputBytes {
  readonly sizeBytes: number;
  readonly #ahead = new ReadAhead(this, WINDOW_BYTES);
  #file: DiskFile | undefined;

  constructor(
    private readonly job: Job,
    private readonly path: string,
  ) {
    const file = job.disk.open(path, 'read');
    this.sizeBytes = file.size();
    if (job.openFileCount < MAX_OPEN_FILES) {
      job.openFileCount++;
      this.#file = file;
    } else file.close();
  }

  async read(into: Uint8Array, position: number): Promise<number> {
    const file = this.#file ?? this.job.disk.open(this.path, 'read');
    try {
      return await file.read(into, position);
    } finally {
      if (file !== this.#file) file.close();
    }
  }

  /** The block at a place, or what is wrong there. Throws if the disk fails. */
  async blockAt(offset: number, sizeBytes: number): Promise<SoundBlock | string> {
    if (sizeBytes <= CRC_BYTES || offset + sizeBytes > this.sizeBytes) return 'the block is not inside the file';
    // A bad sector further on must not cost this block.
    const stored =
      this.#ahead.peek(offset, sizeBytes) ??
      (await this.#ahead.read(offset, sizeBytes).catch(() => readAt(this, offset, sizeBytes)));
    if (stored.length < sizeBytes) return 'the file has shrunk';
    const bytes = stored.subarray(CRC_BYTES);
    if (crc32(bytes) !== stored.readUInt32BE(0)) return 'the block fails its checksum';
    try {
      return { offset, sizeBytes, bytes, column: decodeBlock(bytes) };
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      return `the block cannot be decoded (${(error as Error).message.replace(/\.$/, '')})`;
    }
  }

  /** The block that starts at `offset`, without an index: it ends where its checksum first comes out right. */
  async measureBlock(offset: number, limit: number): Promise<SoundBlock | undefined> {
    const end = Math.min(limit, offset + MAX_MEASURED_BYTES);
    const head = await this.#ahead.read(offset, CRC_BYTES);
    if (head.length < CRC_BYTES) return undefined;
    const wanted = ~head.readInt32BE(0);
    let crc = -1;
    for (let position = offset + CRC_BYTES; position < end; ) {
      const chunk = await this.#ahead.read(position, Math.min(1024, end - position));
      if (chunk.length === 0) break;
      for (let i = 0; i < chunk.length; i++) {
        crc = CRC_TABLE[(crc ^ chunk[i]) & 0xff] ^ (crc >>> 8);
        if (crc !== wanted) continue;
        const block = await this.blockAt(offset, position + i + 1 - offset);
        if (typeof block !== 'string') return block;
      }
      position += chunk.length;
    }
    return undefined;
  }

  /** The blocks that follow one another from `start`, up to the first that is not sound. */
  async *carve(start: number, end: number): AsyncGenerator<SoundBlock> {
    for (let block = await this.measureBlock(start, end); block; ) {
      yield block;
      block = await this.measureBlock(block.offset + block.sizeBytes, end);
    }
  }

  close(): void {
    if (!this.#file) return;
    this.job.openFileCount--;
    this.#file.close();
    this.#file = undefined;
  }
}
