// The file `clock` is a twin file that holds what retention knows of the time, as JSON.
import { join } from 'node:path';
import { type Disk, writeFileAtomically } from '@marquise/wal';
import type { Damage } from '../files/damage.js';
import { listIfPresent } from '../files/folders.js';
import { encodeTwinFile, readTwinFile } from '../files/twin-file.js';
import type { TimeKeeper, TrustedTime } from '../retention.js';
import { OLD_SHARDS, POINTS } from './folder.js';

const CLOCK = 'clock';

/** Call it before anything is written, since the times of the folders are a witness too. */
export function timeKeeperOf(disk: Disk, directory: string): TimeKeeper {
  const path = join(directory, CLOCK);
  const content = readTwinFile(disk, path)?.content;
  const changes = [POINTS, OLD_SHARDS].flatMap((name) =>
    listIfPresent(disk, join(directory, name)).flatMap(
      (inner) => disk.stat(join(directory, name, inner))?.modifiedMs ?? [],
    ),
  );
  const lastChange = changes.length > 0 ? { trustedMs: changes.reduce((a, b) => Math.max(a, b)) } : undefined;
  return {
    last: content ? (JSON.parse(content.toString()) as TrustedTime) : lastChange,
    save: (time) => writeFileAtomically(disk, path, encodeTwinFile(Buffer.from(JSON.stringify(time)))),
  };
}

export function verifyClockFile(disk: Disk, directory: string): Damage[] {
  const path = join(directory, CLOCK);
  const problem = 'it is unreadable in part, but no point is lost. Retention will write it again';
  return readTwinFile(disk, path)?.isDamaged ? [{ path, offset: 0, problem, lost: 'nothing' }] : [];
}
