import { getSystemErrorName } from 'node:util';
import { MarquiseError } from '@marquise/types';
import { codeOf } from '@marquise/types/internal';

const NO_ROOM = 'The pool is full or at its quota. Reads go on, and writes will once it has room.';
const NO_RIGHT = 'Check the user and its keyring. It needs the capabilities mon "allow r" and osd "allow rwx pool=…".';

/** Linux's numbers. Node has no name for some of them. */
export const ERRNO = { ENOENT: -2, EBUSY: -16, EEXIST: -17, ERANGE: -34, EOVERFLOW: -75, ETIMEDOUT: -110 };
const EDQUOT = -122;

const REMEDIES: Readonly<Record<string, string>> = {
  ETIMEDOUT: 'Ceph gave no answer in time. Check the cluster with "ceph status", then try again.',
  ENOSPC: NO_ROOM,
  EDQUOT: NO_ROOM,
  EPERM: NO_RIGHT,
  EACCES: NO_RIGHT,
  EFBIG: 'It has reached the size limit of an object. Raise osd_max_object_size in Ceph.',
  EMSGSIZE: 'It is too much for one write. Raise osd_max_write_size in Ceph, or tell smaller values.',
};

/** A call that librados failed. Its code is the name of the errno, such as ETIMEDOUT. */
export function cephError(doing: string, errno: number, remedy?: string): MarquiseError {
  const code = errno === EDQUOT ? 'EDQUOT' : getSystemErrorName(errno);
  const advice = remedy ?? REMEDIES[code] ?? 'Check the cluster with "ceph health detail".';
  return new MarquiseError(code, `Cannot ${doing} (${code}). ${advice}`);
}

export function isPoolFull(error: unknown): boolean {
  return codeOf(error) === 'ENOSPC' || codeOf(error) === 'EDQUOT';
}

export function damagedObject(name: string, problem: string, cause?: unknown): MarquiseError {
  return new MarquiseError(
    'DAMAGED_OBJECT',
    `The Ceph object ${name} is damaged: ${problem}. Restore it from a snapshot or a copy of the pool.`,
    { cause },
  );
}

/** For an object that lacks bytes which it had before. */
export function shrunkObject(name: string): MarquiseError {
  return damagedObject(name, 'it has been removed or cut short');
}

/** `what` completes "it cannot …". */
export function appendOnly(what: string): MarquiseError {
  return new MarquiseError(
    'APPEND_ONLY',
    `This pool has Vaultaire's layout, which is only ever appended to, so it cannot ${what}. ` +
      'Copy it to a new pool with "marquise migrate rados:OLD rados:NEW", and do that there.',
  );
}

export function checkVersion(what: string, version: unknown, known: number): void {
  if (typeof version !== 'number' || !(version > known)) return;
  throw new MarquiseError(
    'NEWER_FORMAT',
    `${what} is in format ${version}, and this Marquise knows ${known}. Upgrade Marquise.`,
  );
}

export function readOnlyPool(pool: string): MarquiseError {
  return new MarquiseError(
    'READ_ONLY',
    `The vault in the pool ${pool} is open read-only. Open it without readOnly to change it.`,
  );
}

export function closedPool(pool: string): MarquiseError {
  return new MarquiseError('CLOSED', `The vault in the pool ${pool} is closed. Open it again.`);
}
