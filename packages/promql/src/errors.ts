import { MarquiseError } from '@marquise/types';

type Code = 'BAD_QUERY' | 'QUERY_FAILED' | 'QUERY_TOO_LARGE' | 'QUERY_TIMEOUT';

export class PromqlError extends MarquiseError<Code> {
  override readonly name = 'PromqlError';

  constructor(
    code: Code,
    message: string,
    /** The index in the query's text of what is wrong, if one place is to blame. */
    readonly position?: number,
  ) {
    super(code, message);
  }
}

export function errorAt(text: string, position: number, problem: string): PromqlError {
  const lines = text.slice(0, position).split('\n');
  const column = [...lines[lines.length - 1]].length + 1;
  const place = text.includes('\n') ? `line ${lines.length}, column ${column}` : `column ${column}`;
  return new PromqlError('BAD_QUERY', `Bad query at ${place}: ${problem}.`, position);
}

/** For a query that is well formed, and has no answer on this data. */
export function failure(problem: string): PromqlError {
  return new PromqlError('QUERY_FAILED', `The query failed: ${problem}.`);
}

/** A user's text, fit for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 100 ? `${text.slice(0, 100)}…` : text);
}
