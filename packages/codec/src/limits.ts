import { rangeError } from '@marquise/types/internal';

/**
 * The most points in a block or a section. A run of any length fits in a few bytes, so without a limit a damaged block
 * could ask for gigabytes. InfluxDB writes 1,000.
 */
export const MAX_BLOCK_POINTS = 2 ** 20;

/** For a count that was read: the error says that the input is damaged. */
export function checkStoredCount(count: number, input: { damaged(problem: string): Error }): number {
  if (count > MAX_BLOCK_POINTS) throw input.damaged(`it claims ${count} points, and the limit is ${MAX_BLOCK_POINTS}`);
  return count;
}

/** For a count that is about to be written, so that nothing is encoded that cannot be decoded. */
export function checkCount(count: number): number {
  if (count > MAX_BLOCK_POINTS) {
    throw rangeError('TOO_MANY_POINTS', `Cannot encode ${count} points at once. Cut them at ${MAX_BLOCK_POINTS}.`);
  }
  return count;
}
