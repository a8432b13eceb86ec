import type { Column } from '@marquise/types';
import type { Disk, DiskFile } from '@marquise/wal';
import { ReadAhead, type ReadableFile, readAt } from './read-ahead.js';
import { TsmIndex } from './tsm-index.js';
import {
  type BlockEntry,
  checkBlock,
  checkHeader,
  decodeEntry,
  decodeIndexOffset,
  FOOTER_BYTES,
  HEADER_BYTES,
} from './tsm-layout.js';

/** Both calls check the CRC, and throw a DamagedFileError that names file, offset and key. */
export interface BlockReader {
  /** The encoded block, as `TsmWriter.writeBlock` takes it. */
  readBlock(entry: BlockEntry): Promise<Buffer>;
  readColumn(entry: BlockEntry): Promise<Column>;
}

/** An open TSM file: its index in memory, its blocks on the disk. It knows nothing of tombstones. */
export class TsmReader {
  readonly #file: DiskFile;

  private constructor(
    file: DiskFile,
    readonly path: string,
    readonly sizeBytes: number,
    readonly index: TsmIndex,
  ) {
    this.#file = file;
  }

  /** Throws DamagedFileError unless header, footer and index are sound, and NewerFormatError for a later version. */
  static async open(disk: Disk, path: string): Promise<TsmReader> {
    const file = disk.open(path, 'read');
    try {
      const sizeBytes = file.size();
      const footerOffset = sizeBytes - FOOTER_BYTES;
      checkHeader(await readAt(file, 0, HEADER_BYTES), path);
      const indexOffset = decodeIndexOffset(
        await readAt(file, Math.max(0, footerOffset), FOOTER_BYTES),
        path,
        sizeBytes,
      );
      return new TsmReader(file, path, sizeBytes, await TsmIndex.load(file, path, indexOffset, footerOffset));
    } catch (error) {
      file.close();
      throw error;
    }
  }

  sequential(): BlockReader {
    return sequentialBlocks(this.#file, this.path);
  }

  close(): void {
    this.#file.close();
  }
}

/** A reader with read-ahead, for one pass that moves forward through a file. It needs no closing. */
export function sequentialBlocks(file: ReadableFile, path: string): BlockReader {
  const ahead = new ReadAhead(file);
  const readBlock = async (entry: BlockEntry): Promise<Buffer> => {
    const stored = ahead.peek(entry.offset, entry.sizeBytes) ?? (await ahead.read(entry.offset, entry.sizeBytes));
    return checkBlock(stored, entry, path);
  };
  return { readBlock, readColumn: async (entry) => decodeEntry(await readBlock(entry), entry, path) };
}
