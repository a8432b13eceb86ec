// What the transport and its child process say to each other: one answer for each request, one request at a time.
import type { Failure } from '@marquise/types';

export interface Request {
  readonly endpoint: string;
  /** A batch in its wire form. Without one, the child only loads the library. */
  readonly batch?: Uint8Array;
}

export interface Answer {
  readonly error?: { readonly failure: Failure; readonly message: string; readonly refused?: readonly number[] };
}
