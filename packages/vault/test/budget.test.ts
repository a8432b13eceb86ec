import { totalmem } from 'node:os';
import { expect, test } from 'vitest';
import { CacheBudget } from '../src/points/budget.js';

test('the default budget grows with the series, but never takes the machine, and a given one stays', () => {
  let series = 1000;
  const [growing, fixed] = [undefined, 5000].map((bytes) => new CacheBudget(bytes, () => series));
  expect(growing.bytes).toBe(128 * 2 ** 20);
  series = 100_000;
  expect(growing.bytes).toBe(Math.min(153_600_000, growing.maxBytes));
  series = 1e12;
  expect(growing.bytes).toBeLessThanOrEqual(Math.max(128 * 2 ** 20, totalmem() / 8));
  expect(fixed.bytes).toBe(5000);
});
