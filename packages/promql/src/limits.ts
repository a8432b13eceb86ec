import { rangeError } from '@marquise/types/internal';

export interface Limits {
  /** Characters of the query. */
  readonly maxLength: number;
  /** Levels of nesting. Each operator of a chain such as `a + b + c` is a level. */
  readonly maxDepth: number;
  /** Steps of a range query, after its first. */
  readonly maxSteps: number;
  readonly maxSubquerySteps: number;
  /** Samples held at once. Those that are reduced as they arrive do not count. */
  readonly maxSamples: number;
  readonly timeoutMs: number;
}

const DEFAULT_LIMITS: Limits = {
  maxLength: 100_000,
  maxDepth: 250,
  maxSteps: 11_000,
  maxSubquerySteps: 1_000_000,
  maxSamples: 50_000_000,
  timeoutMs: 120_000,
};

export function limitsOf(given: Partial<Limits> = {}): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[]) {
    limits[name] = given[name] ?? limits[name];
    if (!(limits[name] > 0)) throw rangeError('BAD_OPTION', `limits.${name} must be above 0, not ${given[name]}.`);
  }
  return limits;
}
