import { TransportError } from '@marquise/types';
import { loadZeromq, messageOf } from '@marquise/types/internal';

/** Loads on first use. If it cannot, that is a fault of the set-up, and points wait until it is fixed. */
export function zeromq(): Promise<typeof import('zeromq')> {
  return loadZeromq(async () => {
    // Bundlers let a package be absent only if its import has a handler.
    return await import('zeromq').catch((error) => Promise.reject(error));
  }).catch((cause) => {
    throw new TransportError('forbidden', messageOf(cause), { cause });
  });
}
