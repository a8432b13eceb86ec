import type { Column } from '@marquise/types';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatLine, LineParser, LineWriter, parseLines, UnwritableError, type WritablePoint } from '../src/index.js';
import { columns } from './arbitraries.js';
import { runs, toHex } from './support.js';

const plain = { measurement: 'm', fields: { v: 1 } };
const onePoint: Column = { type: 'float', times: BigInt64Array.of(5n), values: Float64Array.of(1) };

test('a line has its tags sorted, its names escaped and each type spelled', () => {
  const fields = { 'f "1"': -0, big: 1e21, i: -5n, u: { unsigned: 5n }, b: true, s: 'say "\\"\n' };
  expect(formatLine({ measurement: 'a b,c=d', tags: { z: '1', 'k =': 'v,' }, fields, time: 7n })).toBe(
    'a\\ b\\,c=d,k\\ \\==v\\,,z=1 f\\ \\"1\\"=-0,big=1e+21,i=-5i,u=5u,b=true,s="say \\"\\\\\\"\n" 7',
  );
  expect(formatLine(plain)).toBe('m v=1');
});

test('times are rounded down to the precision', () => {
  const writer = new LineWriter({ precision: 'ms' });
  writer.write({ ...plain, time: -1n });
  writer.writeColumn('m', 'v', { ...onePoint, times: BigInt64Array.of(1_999_999n) });
  expect(Buffer.from(writer.take()).toString()).toBe('m v=1 -1\nm v=1 1\n');
});

test.each<[Partial<WritablePoint>, string, string]>([
  [{ measurement: '' }, 'measurement', 'empty'],
  [{ measurement: '#m' }, 'measurement', 'first-character'],
  [{ measurement: 'a\\,b' }, 'measurement', 'backslash'],
  [{ measurement: 'a#!~' }, 'series', 'key-separator'],
  [{ tags: { k: '' } }, 'tag value', 'empty'],
  [{ tags: { k: 'a\nb' } }, 'tag value', 'newline'],
  [{ tags: { k: 'C:\\' } }, 'tag value', 'backslash'],
  [{ tags: { '\ud800': 'a' } }, 'tag key', 'lone-surrogate'],
  [{ tags: { time: 'a' } }, 'tag key', 'reserved'],
  [
    {
      tags: [
        ['k', 'a'],
        ['k', 'b'],
      ],
    },
    'tag key',
    'duplicate',
  ],
  [{ fields: {} }, 'series', 'no-fields'],
  [{ fields: { 'a\\,b': 1 } }, 'field key', 'backslash'],
  [{ fields: { ['f'.repeat(65531)]: 1 } }, 'field key', 'too-long'],
  [{ fields: { fine: 1, v: Number.NaN } }, 'field value', 'not-finite'],
  [{ fields: { v: 2n ** 63n } }, 'field value', 'out-of-range'],
  [{ fields: { v: { unsigned: -1n } } }, 'field value', 'out-of-range'],
  [{ time: 2n ** 63n - 1n }, 'time', 'out-of-range'],
])('what cannot be carried is named, and nothing of its line is written (%#)', (change, part, reason) => {
  const writer = new LineWriter();
  expect(() => writer.write({ ...plain, ...change })).toThrow(
    expect.objectContaining({ code: 'UNWRITABLE', part, reason }),
  );
  expect(writer.byteLength).toBe(0);
});

test.each([{ time: 5 }, { tags: { k: 5 } }, { fields: { v: null } }])('the wrong type in %o is refused', (change) => {
  expect(() => formatLine({ ...plain, ...change } as never)).toThrow(expect.objectContaining({ code: 'BAD_POINT' }));
});

test.each(['m x=1', 'm,k=a=b', 'm,k', 'm,k=a\nb', ''])('a column under the series key %j is refused', (seriesKey) => {
  expect(() => new LineWriter().writeColumn(seriesKey, 'v', onePoint)).toThrow(UnwritableError);
});

test('a column is written without the points that cannot be carried, and those are listed', () => {
  const writer = new LineWriter();
  const times = BigInt64Array.of(-(2n ** 63n), 1n, 2n);
  const skipped = writer.writeColumn(Uint8Array.of(0xff), 'a b', {
    type: 'float',
    times,
    values: Float64Array.of(1, 1 / 0, 2),
  });
  expect(skipped).toEqual([
    { index: 0, part: 'time', reason: 'out-of-range' },
    { index: 1, part: 'field value', reason: 'not-finite' },
  ]);
  expect(Buffer.from(writer.take()).toString('latin1')).toBe('\xff a\\ b=2 2\n');
});

test('any point is either refused or parsed back the same', () => {
  const name = fc.string({ unit: fc.constantFrom(...'abc\\ ,="#\t\r\né😀'), minLength: 1, maxLength: 4 });
  const value = fc.oneof(fc.double(), fc.bigInt(-(2n ** 63n), 2n ** 63n), fc.boolean(), name);
  const points = fc.record({
    measurement: name,
    tags: fc.dictionary(name, name, { maxKeys: 2 }),
    fields: fc.dictionary(name, value, { minKeys: 1, maxKeys: 2 }),
    time: fc.bigInt(-(2n ** 63n), 2n ** 63n),
  });
  fc.assert(
    fc.property(points, (point) => {
      let line = '';
      try {
        line = formatLine(point);
      } catch (error) {
        expect(error).toBeInstanceOf(UnwritableError);
        fc.pre(false);
      }
      expect(parseLines(line)).toEqual({ points: [{ ...point, line: 1 }], errors: [] });
    }),
    runs(1000),
  );
});

test('the points of any column are parsed back bit for bit', () => {
  fc.assert(
    fc.property(
      columns.filter(({ type }) => type !== 'word'),
      (column) => {
        const writer = new LineWriter();
        const skipped = new Set(writer.writeColumn('m,k=v', 'f', column).map(({ index }) => index));
        const batch = new LineParser().push(writer.take());
        const kept = (_: unknown, index: number): boolean => !skipped.has(index);
        expect(batch.errors).toEqual([]);
        expect(toHex(batch.times)).toBe(toHex(column.times.filter(kept)));
        if (column.type === 'string')
          expect([...batch.strings.values()].map(toHex)).toEqual(column.values.filter(kept).map(toHex));
        else if (column.type === 'boolean')
          expect(Uint8Array.from(batch.words, Number)).toEqual(column.values.filter(kept));
        else expect(toHex(batch.words)).toBe(toHex(column.values.filter(kept)));
      },
    ),
    runs(300),
  );
});
