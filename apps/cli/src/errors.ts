/** The command was called wrongly, which gives exit status 2. */
export class UsageError extends Error {}

/** Runs a check of the user's arguments, so that what it throws is a wrong call and not a failure. */
export function asUsage<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (error instanceof TypeError || error instanceof RangeError)
      throw new UsageError(error.message, { cause: error });
    throw error;
  }
}
