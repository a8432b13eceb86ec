import type { Disk } from '@marquise/wal/log';

/** Neither atomic nor synced: for files whose readers expect to find them garbled. */
export function writeInPlace(disk: Disk, path: string, text: string): void {
  const size = disk.stat(path)?.sizeBytes;
  const bytes = Buffer.from(text);
  const file = disk.open(path, size === undefined ? 'create' : 'update');
  try {
    file.writeSync(bytes, 0);
    if (size !== undefined && size > bytes.length) file.truncate(bytes.length);
  } finally {
    file.close();
  }
}
