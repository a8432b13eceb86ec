import { expect, test } from 'vitest';
import { showProblem } from '../../src/rescue/show-problem.js';

test.each([
  ['cpu#!~#idle', 0n],
  ['shop#!~#00000000000000a2', -(2n ** 63n)],
])('the times of %s are shown as they were told', (key, shift) => {
  const time = 1700000000000000000n + shift;
  const text = showProblem({ kind: 'damaged', path: 'f', key, range: { from: time, to: time }, message: 'lost' });
  expect(text).toContain('2023-11-14T22:13:20');
});
