// What a client is told when nothing can be stored. The errors' own words name the server's folders.
import { codeOf, isFullDisk } from '@marquise/types/internal';

const FULL_DISK = "The server's disk is full. Try again once there is room.";
const REMOVED = "The server's data folder was removed, so it can store nothing. Try again once it has been restarted.";

export function describeStoreFault(error: unknown): string | undefined {
  if (isFullDisk(error)) return FULL_DISK;
  return codeOf(error) === 'VAULT_REMOVED' ? REMOVED : undefined;
}
