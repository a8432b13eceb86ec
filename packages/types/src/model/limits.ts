import { recogniseCopies } from '../copies.js';
import { rangeError } from '../errors.js';
import type { Tags } from './tags.js';

/** What a vault takes. A client refuses at `tell` what the defaults would. */
export interface DataLimits {
  /** One text or binary value. */
  readonly valueBytes: number;
  /** The keys and values of one series together, in UTF-8. */
  readonly tagBytes: number;
  readonly tagsPerSeries: number;
  /** Each kind of a series, and each writer of a counter, counts as one. */
  readonly seriesPerOrigin: number;
  readonly origins: number;
}

export const DEFAULT_DATA_LIMITS: DataLimits = {
  valueBytes: 16 * 2 ** 20,
  tagBytes: 64 * 1024,
  tagsPerSeries: 1000,
  seriesPerOrigin: 2_000_000,
  origins: 1000,
};

/** Something is past a limit. Sending it again will not help until the limit is raised. */
export class LimitError extends RangeError {
  static {
    recogniseCopies(LimitError, 'LimitError');
  }

  readonly code = 'LIMIT_EXCEEDED';

  /** @param refused The indexes of the points that were left out, if the others were stored. */
  constructor(
    readonly limit: string,
    readonly problem: string,
    readonly refused?: readonly number[],
  ) {
    super(`${problem} (The limit is called ${limit}.)`);
  }
}

/** The defaults, overruled by those that are given. */
export function withLimits<Limits extends object>(defaults: Limits, given: Partial<Limits> = {}): Limits {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    if (!Object.hasOwn(defaults, name)) {
      throw rangeError('BAD_OPTION', `There is no limit "${name}". Use one of ${Object.keys(defaults).join(', ')}.`);
    }
    if (!Number.isSafeInteger(value) || (value as number) < 1) {
      throw rangeError('BAD_OPTION', `The limit ${name} must be a whole number above 0, not ${value}.`);
    }
  }
  return { ...defaults, ...Object.fromEntries(entries) };
}

export function checkTagLimits(tags: Tags, limits: DataLimits = DEFAULT_DATA_LIMITS): void {
  const pairs = Object.entries(tags);
  if (pairs.length > limits.tagsPerSeries) {
    throw new LimitError(
      'tagsPerSeries',
      `A series may have ${limits.tagsPerSeries} tags, and this has ${pairs.length}.`,
    );
  }
  const bytes = pairs.reduce((sum, [key, value]) => sum + Buffer.byteLength(key) + Buffer.byteLength(value), 0);
  if (bytes > limits.tagBytes) {
    throw new LimitError(
      'tagBytes',
      `The tags of a series may take ${limits.tagBytes} bytes, and these take ${bytes}. Tell long text as the value.`,
    );
  }
}

export function checkValueLimit(bytes: number, limits: DataLimits = DEFAULT_DATA_LIMITS): void {
  if (bytes <= limits.valueBytes) return;
  throw new LimitError(
    'valueBytes',
    `A value may take ${limits.valueBytes} bytes, and this takes ${bytes}. Store it elsewhere, and record its location as the value.`,
  );
}
