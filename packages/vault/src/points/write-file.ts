import type { Pacer } from '@marquise/types/internal';
import type { Disk } from '@marquise/wal';
import { FileWriter } from './file-writer.js';

/** Writes a file of points durably, and then has it put in place. If any step fails, the file is removed. */
export async function writePointFile(
  { disk, path, pacer }: { disk: Disk; path: string; pacer: Pacer },
  fill: (writer: FileWriter) => Promise<void>,
  install: (path: string) => Promise<void>,
): Promise<void> {
  disk.removeSync(path);
  const file = disk.open(path, 'create');
  let position = 0;
  const append = async (bytes: Uint8Array): Promise<void> => {
    await file.write(bytes, position);
    position += bytes.length;
  };
  try {
    const writer = new FileWriter(append, pacer);
    await fill(writer);
    await writer.finish();
    await file.sync();
    file.close();
    await install(path);
  } catch (error) {
    try {
      file.close();
      await disk.remove(path);
    } catch {
      // The first failure is the one to report, and the next start removes what is left.
    }
    throw error;
  }
}
