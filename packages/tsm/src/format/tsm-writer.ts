import { crc32 } from 'node:zlib';
import { blockType, blockTypeCode, encodeBlock } from '@marquise/codec';
import { slice } from '@marquise/columns';
import { type Column, type ColumnType, MarquiseError, type TimeRange } from '@marquise/types';
import { rangeError } from '@marquise/types/internal';
import type { Disk, DiskFile } from '@marquise/wal';
import { ChunkList } from './chunk-list.js';
import { type BinaryKey, checkKeyLength, toTextKey } from './keys.js';
import {
  CRC_BYTES,
  ENTRY_BYTES,
  FOOTER_BYTES,
  HEADER,
  MAX_BLOCKS_PER_KEY,
  MAX_FILE_BYTES,
  POINTS_PER_BLOCK,
} from './tsm-layout.js';

const FLUSH_BYTES = 256 * 1024;

export interface TsmWriterOptions {
  /** Awaited before each write to the disk, which lets the caller limit throughput. */
  readonly throttle?: (sizeBytes: number) => Promise<void> | void;
}

/** The key being written, and the place of its entry count in the index. */
interface OpenKey {
  readonly key: BinaryKey;
  readonly type: ColumnType;
  readonly countChunk: Buffer;
  readonly countOffset: number;
  blockCount: number;
  lastFrom: bigint;
}

/**
 * Writes a new TSM file: keys in ascending order, each key's blocks in ascending time. Await each call before the
 * next, and end with `finish` or `abort`. The index stays in memory until then.
 */
export class TsmWriter {
  readonly #disk: Disk;
  readonly #file: DiskFile;
  readonly #options: TsmWriterOptions;
  readonly #pending = new ChunkList();
  readonly #index = new ChunkList();
  #writtenBytes = 0;
  #current: OpenKey | undefined;
  #isOpen = true;

  /** Fails with EEXIST if the file is there. */
  constructor(
    disk: Disk,
    readonly path: string,
    options: TsmWriterOptions = {},
  ) {
    this.#disk = disk;
    this.#options = options;
    this.#file = disk.open(path, 'create');
    this.#pending.append(HEADER);
  }

  /** The size that the file would have if it were finished now. */
  get sizeBytes(): number {
    return this.#writtenBytes + this.#pending.sizeBytes + this.#index.sizeBytes + (this.#isOpen ? FOOTER_BYTES : 0);
  }

  /** A file without blocks is invalid, so an empty writer can only be aborted. */
  get isEmpty(): boolean {
    return this.#current === undefined;
  }

  /** Whether the next block of this key belongs in a new file, for the size of this one or the key's block count. */
  isFullFor(key: BinaryKey): boolean {
    const current = this.#current;
    return this.sizeBytes > MAX_FILE_BYTES || (current?.blockCount === MAX_BLOCKS_PER_KEY && current.key === key);
  }

  /** Encodes points, which must strictly ascend in time, in blocks of 1000. */
  async write(key: BinaryKey, column: Column): Promise<void> {
    const { times } = column;
    for (let start = 0; start < times.length; start += POINTS_PER_BLOCK) {
      const end = Math.min(start + POINTS_PER_BLOCK, times.length);
      const block = encodeBlock(end - start === times.length ? column : slice(column, start, end));
      this.#add(key, block, { from: times[start], to: times[end - 1] });
      if (this.#pending.sizeBytes >= FLUSH_BYTES) await this.#flush(this.#pending);
    }
  }

  /** Copies an encoded block untouched. `range` has the times of its first and last point; a BlockEntry fits. */
  async writeBlock(key: BinaryKey, block: Uint8Array, range: TimeRange): Promise<void> {
    this.#add(key, block, range);
    if (this.#pending.sizeBytes >= FLUSH_BYTES) await this.#flush(this.#pending);
  }

  /** Writes the index, syncs the file and closes it. Syncing its directory is up to the caller. */
  async finish(): Promise<void> {
    this.#checkOpen();
    if (this.isEmpty) throw new MarquiseError('EMPTY_FILE', `${this.path} has no points, and a TSM file needs one.`);
    await this.#flush(this.#pending);
    const footer = this.#index.reserve(FOOTER_BYTES);
    this.#index.chunk.writeBigUInt64BE(BigInt(this.#writtenBytes), footer);
    await this.#flush(this.#index);
    this.#isOpen = false;
    await this.#file.sync();
    this.#file.close();
  }

  /** Closes the file and removes it, finished or not. */
  async abort(): Promise<void> {
    this.#isOpen = false;
    this.#file.close();
    await this.#disk.remove(this.path);
  }

  #add(key: BinaryKey, block: Uint8Array, { from, to }: TimeRange): void {
    this.#checkOpen();
    const type = blockType(block);
    if (from > to) throw refusal('OUT_OF_ORDER', key, 'a block ends before it starts');
    const current = this.#current?.key === key ? this.#current : this.#startKey(key, type, from);
    if (type !== current.type) throw refusal('TYPE_CONFLICT', key, `it holds ${current.type} values, not ${type}`);
    if (from < current.lastFrom) throw refusal('OUT_OF_ORDER', key, 'its blocks must ascend in time');
    if (current.blockCount === MAX_BLOCKS_PER_KEY) {
      throw refusal('TOO_MANY_BLOCKS', key, `one file holds ${MAX_BLOCKS_PER_KEY} blocks of a key, so start another`);
    }
    current.lastFrom = from;
    current.countChunk.writeUInt16BE(++current.blockCount, current.countOffset);

    const offset = this.#writtenBytes + this.#pending.sizeBytes;
    const entry = this.#index.reserve(ENTRY_BYTES);
    const { chunk } = this.#index;
    chunk.writeBigInt64BE(from, entry);
    chunk.writeBigInt64BE(to, entry + 8);
    chunk.writeUInt32BE(Math.floor(offset / 2 ** 32), entry + 16);
    chunk.writeUInt32BE(offset % 2 ** 32, entry + 20);
    chunk.writeUInt32BE(CRC_BYTES + block.length, entry + 24);

    const at = this.#pending.reserve(CRC_BYTES + block.length);
    this.#pending.chunk.writeUInt32BE(crc32(block), at);
    this.#pending.chunk.set(block, at + CRC_BYTES);
  }

  #startKey(key: BinaryKey, type: ColumnType, from: bigint): OpenKey {
    checkKeyLength(key);
    if (this.#current && key < this.#current.key) {
      throw refusal(
        'OUT_OF_ORDER',
        key,
        `keys must ascend in byte order, and ${toTextKey(this.#current.key)} is written`,
      );
    }
    const at = this.#index.reserve(key.length + 5);
    const { chunk } = this.#index;
    chunk.writeUInt16BE(key.length, at);
    chunk.write(key, at + 2, 'latin1');
    chunk[at + 2 + key.length] = blockTypeCode(type);
    this.#current = { key, type, countChunk: chunk, countOffset: at + 3 + key.length, blockCount: 0, lastFrom: from };
    return this.#current;
  }

  async #flush(list: ChunkList): Promise<void> {
    // A failed write leaves a hole, so the writer stays closed unless all of this succeeds.
    this.#isOpen = false;
    for (const chunk of list.take()) {
      await this.#options.throttle?.(chunk.length);
      await this.#file.write(chunk, this.#writtenBytes);
      this.#writtenBytes += chunk.length;
    }
    this.#isOpen = true;
  }

  #checkOpen(): void {
    if (this.#isOpen) return;
    throw new MarquiseError('WRITER_CLOSED', `The writer of ${this.path} has ended, has failed, or was not awaited.`);
  }
}

function refusal(code: string, key: BinaryKey, reason: string): RangeError {
  return rangeError(code, `Cannot write ${toTextKey(key)}: ${reason}.`);
}
