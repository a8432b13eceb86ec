import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lineOfTags, tagsOfLine } from '../src/series-lines/names.js';
import { runs } from './support.js';

const name = fc
  .tuple(
    fc.constantFrom('', 'host', 'metric', 'field', 'value', 'no_metric', '_kind', '_writer', '__proto__'),
    fc.constantFrom('', '_', '__'),
  )
  .map((parts) => parts.join(''));
const pairs = fc
  .uniqueArray(fc.tuple(name, name), { selector: ([key]) => key, maxLength: 5 })
  .map((all) => all.sort(([a], [b]) => (a < b ? -1 : 1)));

test('the names of any line come back from its tags', () => {
  fc.assert(
    fc.property(name, pairs, name, (measurement, tags, field) => {
      expect(lineOfTags(tagsOfLine(measurement, tags, field))).toEqual({ measurement, tags, field });
    }),
    runs(1000),
  );
});

test('any tags come back from the names of their line', () => {
  fc.assert(
    fc.property(pairs, (all) => {
      const visible = all.filter(([key]) => key !== '_kind' && key !== '_writer');
      const { measurement, tags, field } = lineOfTags(Object.fromEntries(visible));
      expect(Object.entries(tagsOfLine(measurement, tags, field))).toEqual(visible);
    }),
    runs(1000),
  );
});
