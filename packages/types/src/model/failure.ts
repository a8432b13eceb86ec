import { recogniseCopies } from '../copies.js';
import { MarquiseError } from '../errors.js';

// In the order of their numbers in an error reply.
export const FAILURES = ['try-again', 'too-large', 'never-acceptable', 'forbidden'] as const;

/**
 * Why the destination did not take a batch, which decides what the client does next.
 *
 * - `try-again`: it is away or busy. The client backs off and resends.
 * - `too-large`: the client sends each half.
 * - `never-acceptable`: some point is bad. The client narrows it down and keeps it in the dead-letter file.
 * - `forbidden`: the credentials, origin or set-up are wrong. The client keeps everything and retries slowly.
 */
export type Failure = (typeof FAILURES)[number];

const CODES = {
  'try-again': 'TRY_AGAIN',
  'too-large': 'TOO_LARGE',
  'never-acceptable': 'NEVER_ACCEPTABLE',
  forbidden: 'FORBIDDEN',
} as const;

/** What a transport throws to say why. Any other error counts as `try-again`. */
export class TransportError extends MarquiseError<(typeof CODES)[Failure]> {
  static {
    recogniseCopies(TransportError, 'TransportError');
  }

  override readonly name = 'TransportError';
  /** How long the destination asked to be left alone. */
  readonly retryAfterMs: number | undefined;
  /**
   * With `never-acceptable`: the indexes into the batch of the bad points, if the transport knows them.
   * The client rejects exactly those, with the message as the reason, and sends the rest again.
   */
  readonly refused: readonly number[] | undefined;

  constructor(
    readonly failure: Failure,
    message: string,
    options?: ErrorOptions & { retryAfterMs?: number; refused?: readonly number[] },
  ) {
    super(CODES[failure], message, options);
    this.retryAfterMs = options?.retryAfterMs;
    this.refused = options?.refused;
  }
}

/** Goes by the field and not the class, since a transport may bring its own copy of this package. */
export function failureOf(error: unknown): Failure {
  const failure = (error as Partial<TransportError> | null | undefined)?.failure;
  return failure !== undefined && FAILURES.includes(failure) ? failure : 'try-again';
}
