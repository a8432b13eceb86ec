import { messageOf } from '@marquise/types/internal';
import { InvalidArgumentError } from 'commander';

/** The command was called wrongly, which gives exit status 2. */
export class UsageError extends Error {}

/** Runs a check of the user's arguments, so that what it throws is a usage error and not a failure. */
export function asUsage<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (error instanceof TypeError || error instanceof RangeError)
      throw new UsageError(error.message, { cause: error });
    throw error;
  }
}

/** Reads the value of a flag, so that the error names the flag. */
export function asFlagValue<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}
