import { codeOf, messageOf } from '../errors.js';
import { TransportError } from './failure.js';
import { LimitError } from './limits.js';

/**
 * What a client is told when a vault throws. Undefined if the error is a fault, and another try may work.
 * @param setUpCodes The codes of further errors that only a change to the client's set-up will fix.
 */
export function refusalOf(cause: unknown, setUpCodes: readonly string[] = []): TransportError | undefined {
  if (cause instanceof TransportError) return cause;
  // No point is at fault when there are too many origins, so the client must keep them all.
  if (cause instanceof LimitError && cause.limit !== 'origins') {
    return new TransportError('never-acceptable', cause.message, { cause, refused: cause.refused });
  }
  const code = codeOf(cause) ?? '';
  const isForbidden = cause instanceof LimitError || code === 'UNKNOWN_ORIGIN' || setUpCodes.includes(code);
  return isForbidden ? new TransportError('forbidden', messageOf(cause), { cause }) : undefined;
}
