import { showTags } from '@marquise/types';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { guardFormula, parseTagList, pointToCsv, unguardFormula } from '../src/internal.js';

const awkward = fc.string({ unit: fc.constantFrom(...'=+-@＝\'" ;,\t\r\n\\\0\u00a0a1é😀') });
const seeded = { seed: 7, numRuns: 3000 };

test('guarded text starts no formula, in its cell or after any other separator, and comes back whole', () => {
  fc.assert(
    fc.property(awkward, (text) => {
      const guarded = guardFormula(text);
      for (const cell of guarded.split(/[;\t\r\n]/)) expect(cell).not.toMatch(/^\s*[=+\-@＝]/);
      expect(unguardFormula(guarded)).toBe(text);
    }),
    seeded,
  );
});

test('any tags come back from their list, and other text is no list', () => {
  fc.assert(
    fc.property(fc.dictionary(awkward, awkward), (tags) => {
      expect(parseTagList(showTags(tags))).toEqual(tags);
    }),
    seeded,
  );
  for (const text of ['red', 'a=b c', 'a="b', 'a="\\x"', 'a=b=c']) expect(parseTagList(text)).toBeUndefined();
});

test.each([
  ['float', -1.5, '-1.5'],
  ['float', -0, '-0'],
  ['float', Number.NEGATIVE_INFINITY, "'-Infinity"],
  ['int', -9007199254740993n, '-9007199254740993'],
  ['text', '=SUM(A1,"x")', `"'=SUM(A1,""x"")"`],
  ['binary', Uint8Array.of(0xfb, 0), "'+wA="],
])('a %s point of %s has the cell %s', (kind, value, cell) => {
  expect(pointToCsv({ tags: { metric: 'a', '@host': 'b c' }, time: 1n, kind, value })).toBe(
    `1970-01-01T00:00:00.000000001Z,${cell},${kind},"'@host=""b c"" metric=a"`,
  );
});
