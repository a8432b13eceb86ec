// state/ in a spool has a file for each key of its transport, named for the key's hash:
//
//   | CRC-32 of the rest, u32 LE | version u8 = 1 | the value |
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { hashIdentifier, type TransportState } from '@marquise/types';
import { asBuffer } from '@marquise/types/internal';
import { type Disk, ensureDirectory, NewerFormatError, readFile, writeFileAtomically } from '@marquise/wal/log';
import type { Ledger } from '../ledger.js';
import type { Settings } from '../options.js';
import type { Spool } from './spool.js';

const VERSION = 1;
const HEADER_BYTES = 5;
/** Writers come and go, so a value that nobody has saved for this long is removed. */
const FORGET_MS = 90 * 86_400_000;

export function transportStateOf(
  { directory: spool, writer }: Spool,
  { disk }: Settings,
  ledger: Ledger,
): TransportState {
  const directory = join(spool, 'state');
  const pathOf = (key: string): string => join(directory, hashIdentifier(key).toString(36));
  return {
    writer,
    load(key) {
      const path = pathOf(key);
      const bytes = readFile(disk, path);
      if (!bytes) return undefined;
      if (bytes.length < HEADER_BYTES || asBuffer(bytes).readUInt32LE() !== crc32(bytes.subarray(4))) {
        ledger.spoolError(
          `${path} is damaged, so the transport starts without its saved state.`,
          new Error('It fails its checksum.'),
        );
        return undefined;
      }
      if (bytes[4] > VERSION) throw new NewerFormatError(path, bytes[4]);
      return bytes.subarray(HEADER_BYTES);
    },
    async save(key, value) {
      const path = pathOf(key);
      const bytes = Buffer.concat([Buffer.alloc(HEADER_BYTES, VERSION), value]);
      bytes.writeUInt32LE(crc32(bytes.subarray(4)));
      try {
        const isNew = !disk.stat(path);
        if (isNew) await ensureDirectory(disk, directory);
        await writeFileAtomically(disk, path, bytes);
        if (isNew) forgetOld(disk, directory, path);
      } catch (error) {
        ledger.spoolError(`Could not save ${path}, so counters may be reset at the next restart.`, error);
      }
    },
  };
}

function forgetOld(disk: Disk, directory: string, newest: string): void {
  const cutoffMs = (disk.stat(newest)?.modifiedMs ?? 0) - FORGET_MS;
  for (const path of disk.list(directory).map((name) => join(directory, name))) {
    if ((disk.stat(path)?.modifiedMs ?? cutoffMs) < cutoffMs) disk.removeSync(path);
  }
}
