import { codeOf } from '@marquise/types/internal';

/** What a client is told. The error's own words name the server's folders. */
export const FULL_DISK = "The server's disk is full. Try again once there is room.";

export function isFullDisk(error: unknown): boolean {
  return codeOf(error) === 'ENOSPC' || codeOf(error) === 'EDQUOT';
}
