import { MarquiseError } from '@marquise/types';
import { codeOf, messageOf } from '@marquise/types/internal';

export function bindError(host: string, port: number, cause: unknown): MarquiseError {
  return codeOf(cause) === 'EADDRINUSE'
    ? new MarquiseError('PORT_IN_USE', `Port ${port} on ${host} is in use.`, { cause })
    : new MarquiseError('CANNOT_BIND', `Cannot listen on port ${port} of ${host}: ${messageOf(cause)}.`, { cause });
}
