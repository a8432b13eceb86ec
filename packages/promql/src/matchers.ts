import { compilePattern } from '@marquise/columns/internal';
import type { LabelMatcher } from './storage.js';

/** The test that a matcher makes of its label's value. */
export async function compileMatcher({ op, value }: LabelMatcher): Promise<(value: string) => boolean> {
  if (op === '=' || op === '!=') return (actual) => (actual === value) === (op === '=');
  const pattern = await compilePattern(value);
  return (actual) => pattern.test(actual) === (op === '=~');
}
