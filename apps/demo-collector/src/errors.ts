import { messageOf } from '@marquise/types/internal';

/** A wrong call, which ends with exit status 2. */
export class UsageError extends Error {
  /** Runs `read`, and lays any error at the door of one argument. */
  static blaming<T>(argument: string, read: () => T): T {
    try {
      return read();
    } catch (cause) {
      throw new UsageError(`${argument}: ${messageOf(cause)}`, { cause });
    }
  }
}
