// What a client is told when a request goes wrong, and what the operator is.

import { type ErrorReply, type Origin, type Service, TransportError } from '@marquise/types';
import { codeOf, messageOf, refusalOf } from '@marquise/types/internal';
import { type Action, notGranted } from '../access/access.js';
import { describeStoreFault } from '../store-faults.js';
import type { Context } from './context.js';

/** Throws unless the peer may do this now. A reload can take a grant away between two requests. */
export function checkGrant({ rightsOf }: Context, peer: Buffer, action: Action, origin: Origin): void {
  const rights = rightsOf(peer);
  if (rights?.may(action, origin)) return;
  throw new TransportError(
    'forbidden',
    rights
      ? notGranted(rights, action, origin)
      : 'This client has no key in the access file of the server. Grant it one with "marquise keygen".',
  );
}

/** Logs and counts an error, and says what to answer. */
export function reportFailure({ monitor, stopping }: Context, service: Service, error: unknown): ErrorReply {
  if (codeOf(error) === 'BAD_WIRE' && service === 'write') {
    monitor.malformed(service, error);
    return { failure: 'never-acceptable', message: messageOf(error) };
  }
  const failure = refusalOf(error)?.failure;
  if (failure) monitor.refused(service, messageOf(error));
  else if (error !== stopping.reason) monitor.failed(service, error);
  return { failure: failure ?? 'try-again', message: describeStoreFault(error) ?? messageOf(error) };
}
