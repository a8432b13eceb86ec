import { codeOf, MarquiseError } from '../errors.js';

/** How the words of such an error start. The Vaultaire protocol carries only those. */
export const INCOMPLETE = 'The answer is incomplete. ';

/** The error that follows what could be read of a damaged vault. Each warning is a whole message. */
export function incompleteAnswer([first, ...others]: readonly string[]): MarquiseError {
  const more = others.length > 0 ? ` There is damage in ${others.length} more places.` : '';
  return new MarquiseError('DAMAGED_FILE', first + more);
}

export function isIncompleteAnswer(error: unknown): boolean {
  return codeOf(error) === 'DAMAGED_FILE';
}
