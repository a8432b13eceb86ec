// What an operator, a clean-up job or a bad disk does to a spool folder. The disk may fail half way.
import { dirname } from 'node:path';
import { type Disk, readFile } from '@marquise/wal/log';

const SEGMENT_HEADER_BYTES = 12;
const RECORD_MARKER = 0xf9a7_9d52;

const pick = <T>(choices: readonly T[], random: () => number) => choices[Math.floor(random() * choices.length)];

function pathsIn(disk: Disk, folder: string): string[] {
  const paths = disk.list(folder).map((name) => `${folder}/${name}`);
  return paths.flatMap((path) => (disk.stat(path)?.isDirectory ? [path, ...pathsIn(disk, path)] : [path]));
}

/** Removes the whole folder, one slot, or only a slot's lock. */
export function removeFolder(disk: Disk, folder: string, random: () => number): void {
  try {
    const parts = pathsIn(disk, folder).filter((path) => /slot-\d+(\/lock)?$/.test(path));
    disk.removeSync(random() < 0.6 ? folder : (pick(parts, random) ?? folder));
  } catch {}
}

/** Cuts a segment or an open batch, or flips a bit of it. Returns its slot. */
export function damageFile(disk: Disk, folder: string, random: () => number): string | undefined {
  let path: string | undefined;
  try {
    const paths = pathsIn(disk, folder).filter((path) => /slot-\d+\/(_\d+\.wal|open-batch)$/.test(path));
    path = pick(paths, random);
    const bytes = Buffer.from((path && readFile(disk, path)) || []);
    if (bytes.length === 0) return undefined;
    // Most of an open batch is unused, and its points come first.
    const at = Math.floor(
      random() * (random() < 0.7 && path.endsWith('batch') ? Math.min(200, bytes.length) : bytes.length),
    );
    // A segment that is cut between two records, past what was synced, is just what a power cut leaves.
    const isBetween =
      at <= SEGMENT_HEADER_BYTES || (at + 4 <= bytes.length && bytes.readUInt32BE(at) === RECORD_MARKER);
    const file = disk.open(path, 'update');
    if (random() < 0.4 && !isBetween) file.truncate(at);
    else file.writeSync(Uint8Array.of(bytes[at] ^ (1 << Math.floor(random() * 8))), at);
    file.close();
  } catch {}
  return path && dirname(path);
}
