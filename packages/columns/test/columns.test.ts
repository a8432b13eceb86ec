import type { Column, ColumnType } from '@marquise/types';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  concat,
  contains,
  deduplicate,
  emptyColumn,
  exclude,
  findRange,
  fromPoints,
  include,
  type Keep,
  maxTime,
  merge,
  minTime,
  reverse,
  sizeOf,
  slice,
  toPoints,
} from '../src/index.js';

type Point = { time: bigint; value: unknown };

const RUNS = { seed: Number(process.env.MARQUISE_SEED ?? 1), numRuns: Number(process.env.MARQUISE_RUNS ?? 300) };
const VALUES: Record<ColumnType, fc.Arbitrary<unknown>> = {
  float: fc.double(),
  integer: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  unsigned: fc.bigInt(0n, 2n ** 64n - 1n),
  word: fc.bigInt(0n, 2n ** 64n - 1n),
  boolean: fc.boolean(),
  string: fc.uint8Array({ maxLength: 3 }),
};

/** They collide often, and lie where one half of a 64-bit integer rolls over. */
const times = fc
  .tuple(fc.constantFrom(0n, 2n ** 31n, 2n ** 32n, -(2n ** 32n), 2n ** 63n - 4n, 3n - 2n ** 63n), fc.bigInt(-3n, 3n))
  .map(([base, offset]) => base + offset);
const keeps = fc.constantFrom<Keep>('last', 'first');
const cases = fc.constantFrom(...(Object.keys(VALUES) as ColumnType[])).chain((type) => {
  const points = fc.array(fc.record({ time: times, value: VALUES[type] }), { maxLength: 40, size: 'max' });
  return fc.record({ type: fc.constant(type), a: points, b: points });
});

/** A view into a longer column. */
function viewOf(type: ColumnType, points: Point[]): Column {
  return slice(fromPoints(type, [...points, ...points] as never), points.length);
}

function plainDeduplicate(points: Point[], keep: Keep): Point[] {
  const byTime = new Map((keep === 'last' ? points : points.toReversed()).map((point) => [point.time, point]));
  return [...byTime.values()].sort((a, b) => Number(a.time - b.time));
}

test('deduplicate and merge agree with a map of times, and change nothing that they are given', () => {
  fc.assert(
    fc.property(cases, keeps, ({ type, a, b }, keep) => {
      const [older, newer] = [viewOf(type, a), viewOf(type, b)];
      expect(toPoints(deduplicate(older, keep))).toEqual(plainDeduplicate(a, keep));
      expect(toPoints(merge(older, newer, keep))).toEqual(plainDeduplicate([...a, ...b], keep));
      expect([toPoints(older), toPoints(newer)]).toEqual([a, b]);
    }),
    RUNS,
  );
});

test('a column that is already in order is returned as it is', () => {
  const column = fromPoints('float', [
    { time: -1n, value: 1 },
    { time: 1n, value: 2 },
  ]);
  expect(deduplicate(column)).toBe(column);
  expect(merge(emptyColumn('float'), column)).toBe(column);
});

test('ranges include both ends, and one that ends before it starts is empty', () => {
  fc.assert(
    fc.property(cases, times, times, ({ type, a }, from, to) => {
      const points = plainDeduplicate(a, 'last');
      const column = viewOf(type, points);
      const inside = points.filter(({ time }) => from <= time && time <= to);
      const start = points.filter(({ time }) => time < from).length;
      expect(findRange(column, { from, to })).toEqual({ start, end: start + inside.length });
      expect(toPoints(include(column, { from, to }))).toEqual(inside);
      expect(toPoints(exclude(column, { from, to }))).toEqual(points.filter((point) => !inside.includes(point)));
      expect(contains(column, { from, to })).toBe(inside.length > 0);
      expect(contains(column, from)).toBe(points.some(({ time }) => time === from));
      expect([minTime(column), maxTime(column)]).toEqual([points.at(0)?.time, points.at(-1)?.time]);
    }),
    RUNS,
  );
});

test('slice, concat and reverse do what they do for arrays', () => {
  const positions = fc.integer({ min: -50, max: 50 });
  fc.assert(
    fc.property(cases, positions, positions, ({ type, a, b }, start, end) => {
      expect(toPoints(slice(viewOf(type, a), start, end))).toEqual(a.slice(start, end));
      expect(toPoints(concat([viewOf(type, a), emptyColumn(type), viewOf(type, b)]))).toEqual([...a, ...b]);
      expect(toPoints(reverse(viewOf(type, a)))).toEqual(a.toReversed());
    }),
    RUNS,
  );
});

test('the bits of a NaN survive being moved', () => {
  const bits = BigUint64Array.of(0x7ff0000000000001n, 0xfff8000000000123n);
  const column: Column<'float'> = {
    type: 'float',
    times: BigInt64Array.of(2n, 1n),
    values: new Float64Array(bits.buffer),
  };
  expect(new BigUint64Array(merge(column, column).values.buffer)).toEqual(bits.toReversed());
});

test('a size is 8 bytes for each time, plus the bytes of the values', () => {
  expect(sizeOf(fromPoints('integer', [{ time: 1n, value: 1 }]))).toBe(16);
  expect(sizeOf(fromPoints('boolean', [{ time: 1n, value: true }]))).toBe(9);
  expect(sizeOf(fromPoints('string', [{ time: 1n, value: 'é!' }]))).toBe(11);
});

test('text goes in as UTF-8, and comes back whole on request', () => {
  const points = [{ time: 1n, value: '\ufeffé' }];
  expect(toPoints(fromPoints('string', points), { text: true })).toEqual(points);
});

test.each<[ColumnType, unknown, unknown]>([
  ['float', 1, 1],
  ['float', 2n ** 63n, 1],
  ['float', 1n, '1'],
  ['integer', 1n, 1.5],
  ['integer', 1n, 2n ** 63n],
  ['unsigned', 1n, -1],
  ['boolean', 1n, 1],
  ['string', 1n, null],
])('a %s column refuses the time %o with the value %o', (type, time, value) => {
  expect(() => fromPoints(type, [{ time, value }] as never)).toThrow(expect.objectContaining({ code: 'BAD_POINT' }));
});

test.each<[string, () => unknown]>([
  ['TYPE_CONFLICT', () => merge<ColumnType>(emptyColumn('float'), emptyColumn('word'))],
  ['BAD_COLUMN', () => concat([])],
  ['BAD_COLUMN', () => emptyColumn('toString' as never)],
  ['BAD_COLUMN', () => deduplicate({ ...emptyColumn('float'), times: BigInt64Array.of(1n) })],
  ['BAD_KEEP', () => deduplicate(emptyColumn('float'), 'newest' as never)],
])('a wrong call gives the code %s (%#)', (code, call) => {
  expect(call).toThrow(expect.objectContaining({ code }));
});
