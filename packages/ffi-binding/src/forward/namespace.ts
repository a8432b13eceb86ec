import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { type FileLock, nodeDisk } from '@marquise/wal/log';

const LOCK_NAME = 'forward.lock';

/**
 * Checks that a folder is a namespace, or is empty and may become one, and keeps other forwarders out of it.
 * The writer's own lock is never touched: a collector that started meanwhile would fail.
 */
export function lockNamespace(path: string): { folder: string; lock: FileLock } {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw new Error(`There is no folder ${path}. Give a namespace's folder, as in /var/spool/marquise/NAME.`);
  const names = readdirSync(path).filter((name) => name !== LOCK_NAME);
  if (names.length > 0 && !isNamespace(path)) {
    const inside = names.map((name) => join(path, name)).filter(isNamespace);
    const remedy = inside.length > 0 ? `Forward each of these: ${inside.join(', ')}` : 'Check the path.';
    throw new Error(`${path} is not a namespace of a spool: it has no points/ or contents/. ${remedy}`);
  }
  const folder = realpathSync(path);
  const lock = nodeDisk.tryLock(join(folder, LOCK_NAME));
  if (!lock) throw new Error(`Another "marquise forward" is running on ${path}. Only one can run for a namespace.`);
  return { folder, lock };
}

function isNamespace(folder: string): boolean {
  return ['points', 'contents'].some((name) => existsSync(join(folder, name)));
}
