import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatTsmFileName, parseTsmFileName, tombstonePathOf } from '../../src/format/file-name.js';
import { bytesToText, joinKey, splitKey, textToBytes, toBinaryKey, toTextKey } from '../../src/format/keys.js';

test('any bytes survive the trip through text', () => {
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.string({ unit: 'binary' }).map((text) => Buffer.from(text)),
  );
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const bytes = Buffer.concat(pieces);
      expect(textToBytes(bytesToText(bytes))).toEqual(bytes);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('valid UTF-8 reads as ordinary text, and only stray bytes are escaped', () => {
  expect(toTextKey(toBinaryKey('\ufeffZürich 💩'))).toBe('\ufeffZürich 💩');
  expect(toTextKey('caf\xe9 \xc3\xa9')).toBe('caf\udce9 é');
  expect(() => toBinaryKey('a\ud83d')).toThrow(expect.objectContaining({ code: 'BAD_KEY' }));
});

test('binary keys sort as bytes, where text does not', () => {
  expect('～' < '😀').toBe(false);
  expect(toBinaryKey('～') < toBinaryKey('😀')).toBe(true);
});

test('a key splits at its first separator, and a series that would be cut short is refused', () => {
  expect(splitKey(joinKey('cpu,host=a', 'x#!~#y'))).toEqual({ seriesKey: 'cpu,host=a', field: 'x#!~#y' });
  for (const series of ['a#!~#b', 'a#!~']) expect(() => joinKey(series, 'v')).toThrow(/cut short/);
});

test('only finished TSM files have a generation', () => {
  const name = formatTsmFileName({ generation: 8, sequence: 2 });
  expect(name).toBe('000000008-000000002.tsm');
  expect(parseTsmFileName(name)).toEqual({ generation: 8, sequence: 2 });
  expect([`${name}.tmp`, `${name}.bad`, 'fields.idx'].filter(parseTsmFileName)).toEqual([]);
  expect(tombstonePathOf(`${name}.bad`)).toBe('000000008-000000002.tombstone');
});
