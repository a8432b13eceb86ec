// What a client is told when a request goes wrong, and what the operator is.
import { type ErrorReply, type Failure, LimitError, type Origin, type Service, TransportError } from '@marquise/types';
import { codeOf, messageOf } from '@marquise/types/internal';
import { type Action, notGranted } from '../access/access.js';
import { FULL_DISK, isFullDisk } from '../full-disk.js';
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
  const failure = refusalOf(error);
  if (failure) monitor.refused(service, messageOf(error));
  else if (error !== stopping.reason) monitor.failed(service, error);
  return { failure: failure ?? 'try-again', message: isFullDisk(error) ? FULL_DISK : messageOf(error) };
}

function refusalOf(error: unknown): Failure | undefined {
  if (error instanceof TransportError) return error.failure;
  if (codeOf(error) === 'UNKNOWN_ORIGIN') return 'forbidden';
  if (!(error instanceof LimitError)) return undefined;
  // No point is at fault when there are too many origins, so the client must keep them all.
  return error.limit === 'origins' ? 'forbidden' : 'never-acceptable';
}
