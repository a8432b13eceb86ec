import { recogniseCopies } from './copies.js';

/** An error with a stable `code` for programs, and a message that gives people the cause and the remedy. */
export class MarquiseError<Code extends string = string> extends Error {
  static {
    recogniseCopies(MarquiseError, 'MarquiseError');
  }

  override readonly name: string = 'MarquiseError';

  constructor(
    readonly code: Code,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Bytes that are not what a wire format says. */
export class WireError extends MarquiseError<'BAD_WIRE'> {
  static {
    recogniseCopies(WireError, 'WireError');
  }

  override readonly name = 'WireError';

  constructor(what: string, problem: string, options?: ErrorOptions) {
    super('BAD_WIRE', `Cannot decode ${what}: ${problem}.`, options);
  }
}

/** For an argument of the wrong type or shape. */
export function typeError(code: string, message: string): TypeError & { code: string } {
  return Object.assign(new TypeError(message), { code });
}

/** For an argument of the right type and an impossible value. */
export function rangeError(code: string, message: string): RangeError & { code: string } {
  return Object.assign(new RangeError(message), { code });
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of anything that was thrown, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function isFullDisk(error: unknown): boolean {
  return codeOf(error) === 'ENOSPC' || codeOf(error) === 'EDQUOT';
}
