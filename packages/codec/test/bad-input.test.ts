import { codeOf } from '@marquise/types/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as codec from '../src/index.js';
import { columns } from './arbitraries.js';
import { everyTenSeconds, fromHex, runs } from './support.js';

const DECODERS = [
  codec.decodeBlock,
  codec.blockCount,
  codec.decodeSimple8b,
  codec.decodeTimestamps,
  codec.decodeIntegers,
  codec.decodeFloats,
  codec.decodeBooleans,
  codec.decodeStrings,
  codec.decodeWords,
];
const FIRST = '0000000000000000';
const FOUR_BILLION = 'ffffffff0f';

function outcomeOf(action: () => unknown): string {
  try {
    action();
    return 'value';
  } catch (error) {
    return codeOf(error) ?? String(error);
  }
}

test('a block cut anywhere is refused', () => {
  fc.assert(
    fc.property(columns, fc.nat(), (column, cut) => {
      const block = codec.encodeBlock(column);
      expect(outcomeOf(() => codec.decodeBlock(block.subarray(0, cut % block.length)))).toBe('BAD_WIRE');
    }),
    runs(700),
  );
});

test('a block with changed bytes gives a whole column or a coded error', () => {
  const changes = fc.array(fc.tuple(fc.oneof(fc.nat(48), fc.nat()), fc.nat(255)), { minLength: 1, maxLength: 12 });
  fc.assert(
    fc.property(columns, changes, (column, edits) => {
      const block = codec.encodeBlock(column);
      for (const [at, byte] of edits) {
        const changed = block.with(at % block.length, byte);
        const outcome = outcomeOf(() => {
          const { times, values } = codec.decodeBlock(changed);
          expect([times.length, values.length]).toEqual([codec.blockCount(changed), times.length]);
        });
        expect(['value', 'BAD_WIRE', 'NEWER_FORMAT']).toContain(outcome);
      }
    }),
    runs(1000),
  );
});

test('arbitrary bytes give every decoder a value or a coded error', () => {
  fc.assert(
    fc.property(fc.constantFrom(0, 1, 0x10, 0x20), fc.uint8Array({ maxLength: 40, size: 'max' }), (head, rest) => {
      for (const decode of DECODERS) {
        expect(['value', 'BAD_WIRE', 'NEWER_FORMAT']).toContain(outcomeOf(() => decode(Uint8Array.of(head, ...rest))));
      }
    }),
    runs(700),
  );
});

test.each<[string, (bytes: Uint8Array) => unknown, string]>([
  ['a run of times in a block', codec.decodeBlock, `01 0f 20 ${FIRST} 01 ${FOUR_BILLION}`],
  ['a word block', codec.decodeBlock, `57 01 ${FOUR_BILLION} 18 00 00 00 02`],
  ['a run of times', codec.decodeTimestamps, `20 ${FIRST} 01 ${FOUR_BILLION}`],
  ['a run of integers', codec.decodeIntegers, `20 ${FIRST} 01 ${FOUR_BILLION}`],
  ['booleans', codec.decodeBooleans, `10 ${FOUR_BILLION} ff`],
  ['strings', codec.decodeStrings, `10 ${FOUR_BILLION} 00 00`],
])('a few bytes of %s that claim billions are refused for the claim', (_, decode, hex) => {
  expect(() => decode(fromHex(hex))).toThrow(/claim.* 429496729[56]/);
});

test('the largest block that can be encoded can be decoded, and a larger one is refused', () => {
  const times = everyTenSeconds(codec.MAX_BLOCK_POINTS + 1);
  const values = new BigUint64Array(times.length);
  expect(outcomeOf(() => codec.encodeBlock({ type: 'word', times, values }))).toBe('TOO_MANY_POINTS');
  for (const type of ['word', 'unsigned'] as const) {
    const block = codec.encodeBlock({ type, times: times.subarray(1), values: values.subarray(1) });
    expect(codec.decodeBlock(block).times.at(-1)).toBe(times.at(-1));
  }
});

test('a word block of a newer version is refused as such', () => {
  const block = codec.encodeBlock({ type: 'word', times: everyTenSeconds(1), values: BigUint64Array.of(1n) });
  expect(outcomeOf(() => codec.decodeBlock(block.with(1, 2)))).toBe('NEWER_FORMAT');
});

test.each<[string, object, string]>([
  ['NaN as a float', { values: Float64Array.of(1, Number.NaN) }, 'UNSUPPORTED_VALUE'],
  ['a repeated time', { times: BigInt64Array.of(1n, 1n) }, 'UNSORTED_TIMES'],
  [
    'even steps back that wrap round',
    { times: BigInt64Array.of(1n - 2n ** 63n, -(2n ** 63n), 2n ** 63n - 1n), values: new Float64Array(3) },
    'UNSORTED_TIMES',
  ],
  [
    'even steps so long that they wrap round and pass the first',
    { times: BigInt64Array.from([0n, 1n, 2n, 3n, 4n, 5n], (steps) => steps * 2n ** 62n), values: new Float64Array(6) },
    'UNSORTED_TIMES',
  ],
  ['times that wrap round', { times: BigInt64Array.of(2n ** 63n - 1n, -(2n ** 63n)) }, 'UNSORTED_TIMES'],
  ['no points', { times: new BigInt64Array(0), values: new Float64Array(0) }, 'EMPTY_BLOCK'],
  ['too few values', { values: Float64Array.of(1) }, 'BAD_COLUMN'],
  ['values of another type', { type: 'integer' }, 'BAD_COLUMN'],
  ['a plain array of times', { times: [1n, 2n] }, 'BAD_COLUMN'],
  ['a number among strings', { type: 'string', values: ['a', 1] }, 'BAD_COLUMN'],
  ['an unknown type', { type: 'decimal' }, 'BAD_COLUMN'],
])('a column with %s is refused, and the next is unharmed', (_, change, code) => {
  const good = { type: 'float', times: everyTenSeconds(2), values: Float64Array.of(1, 2) } as const;
  expect(outcomeOf(() => codec.encodeBlock({ ...good, ...change }))).toBe(code);
  expect(codec.decodeBlock(codec.encodeBlock(good))).toEqual(good);
});

test('simple8b refuses a value of more than 60 bits, and a bit writer a width of more than it takes', () => {
  expect(outcomeOf(() => codec.encodeSimple8b(BigUint64Array.of(2n ** 60n)))).toBe('UNSUPPORTED_VALUE');
  expect(outcomeOf(() => new codec.BitWriter().writeBits(0, 33))).toBe('BAD_WIDTH');
});
