import { expect, test } from 'vitest';
import { buildSeriesKey, measurementOf, parseLines, parseSeriesKey } from '../src/index.js';

test('tags are sorted by the bytes of their escaped keys, as the parser sorts them', () => {
  const key = buildSeriesKey('m', { '😀': '1', '～': '2', 'a!': '3', a: '4', 'a ': '5' });
  expect(key).toBe('m,a=4,a!=3,a\\ =5,～=2,😀=1');
  const [{ tags }] = parseLines('m,😀=1,～=2,a!=3,a=4,a\\ =5 v=1').points;
  expect(Object.entries(tags)).toEqual(parseSeriesKey(key).tags);
});

test('escapes are undone, and other backslashes are kept', () => {
  const key = buildSeriesKey('a b,c=d', { 'k=': 'x\\y, z' });
  expect(parseSeriesKey(key)).toEqual({ measurement: 'a b,c=d', tags: [['k=', 'x\\y, z']] });
  expect(measurementOf(key)).toBe('a b,c=d');
});
