import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as codec from '../src/index.js';
import { columns, withoutNaN, words } from './arbitraries.js';
import { bitsOf, runs, toHex } from './support.js';

test('a block gives back every bit, and encoding leaves the column alone', () => {
  fc.assert(
    fc.property(columns, (column) => {
      const before = bitsOf(column);
      const block = codec.encodeBlock(column);
      expect(bitsOf(column)).toEqual(before);
      expect(bitsOf(codec.decodeBlock(block))).toEqual(before);
      expect(codec.blockCount(block)).toBe(column.times.length);
      expect(codec.blockType(block)).toBe(column.type);
    }),
    runs(2000),
  );
});

test('words give back every bit, and never take more than 4 bytes over their raw size', () => {
  fc.assert(
    fc.property(words, (values) => {
      const bytes = codec.encodeWords(values);
      expect(toHex(codec.decodeWords(bytes))).toBe(toHex(values));
      expect(bytes.length).toBeLessThanOrEqual(values.byteLength + 4);
    }),
    runs(4000),
  );
});

test("each of InfluxDB's numeric codecs works alone, on values in any order", () => {
  fc.assert(
    fc.property(words, (unsigned) => {
      const signed = new BigInt64Array(unsigned.buffer);
      const floats = withoutNaN(unsigned);
      const small = unsigned.map((value) => BigInt.asUintN(60, value));
      expect(toHex(codec.decodeTimestamps(codec.encodeTimestamps(signed)))).toBe(toHex(signed));
      expect(toHex(codec.decodeIntegers(codec.encodeIntegers(signed)))).toBe(toHex(signed));
      expect(toHex(codec.decodeUnsigned(codec.encodeUnsigned(unsigned)))).toBe(toHex(unsigned));
      expect(toHex(codec.decodeFloats(codec.encodeFloats(floats)))).toBe(toHex(floats));
      expect(toHex(codec.decodeSimple8b(codec.encodeSimple8b(small)))).toBe(toHex(small));
    }),
    runs(700),
  );
});

test('booleans work alone, and any byte but 0 is true', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 70, size: 'max' }), (values) => {
      expect(codec.decodeBooleans(codec.encodeBooleans(values))).toEqual(values.map((value) => (value ? 1 : 0)));
    }),
    runs(200),
  );
});

test('strings work alone, as bytes or as text', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.uint8Array({ maxLength: 300 }), fc.string({ unit: 'binary' }))), (values) => {
      const decoded = codec.decodeStrings(codec.encodeStrings(values));
      expect(decoded.map(toHex)).toEqual(values.map((value) => toHex(Buffer.from(value))));
    }),
    runs(200),
  );
});

test('zigzag interleaves the signs, and is undone', () => {
  const signed = [0n, -1n, 1n, -2n, 2n ** 63n - 1n, -(2n ** 63n)];
  const unsigned = [0n, 1n, 2n, 3n, 2n ** 64n - 2n, 2n ** 64n - 1n];
  expect(signed.map(codec.zigzagEncode)).toEqual(unsigned);
  expect(unsigned.map(codec.zigzagDecode)).toEqual(signed);
});

test('bits of any width are written most significant first, and read back', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.bigInt(), fc.integer({ min: 0, max: 64 })), { size: 'medium' }), (fields) => {
      const writer = new codec.BitWriter();
      let expected = '';
      for (const [value, width] of fields) {
        writer.writeBigBits(value, width);
        if (width > 0) expected += BigInt.asUintN(width, value).toString(2).padStart(width, '0');
      }
      expect(writer.bitLength).toBe(expected.length);
      const bytes = writer.finish();
      const written = Array.from(bytes, (byte) => byte.toString(2).padStart(8, '0')).join('');
      expect(written).toBe(expected.padEnd(8 * Math.ceil(expected.length / 8), '0'));

      const reader = new codec.BitReader(bytes);
      for (const [value, width] of fields) expect(reader.readBigBits(width)).toBe(BigInt.asUintN(width, value));
      expect(reader.remainingBits).toBe(written.length - expected.length);
      for (let i = 0; i < 8; i++) expect(() => reader.readBits(32)).toThrow('ends too soon');
    }),
    runs(200),
  );
});

test("decoding fills the start of the caller's buffers whatever they held, and touches nothing else", () => {
  fc.assert(
    fc.property(
      columns.filter(({ type }) => type !== 'string'),
      (column) => {
        const count = column.times.length;
        const memory = new Uint8Array(16 * count + 32).fill(0xa5);
        const Values = column.values.constructor as BigUint64ArrayConstructor;
        const times = new BigInt64Array(memory.buffer, 8, count + 1);
        const values = new Values(memory.buffer, 8 * count + 16, count + 1);
        const decoded = codec.decodeBlock(codec.encodeBlock(column), { times, values });
        expect(bitsOf(decoded)).toEqual(bitsOf(column));
        expect(toHex(times)).toBe(`${toHex(column.times)}${'a5'.repeat(8)}`);
        expect(toHex(values)).toBe(`${toHex(column.values as Uint8Array)}${'a5'.repeat(Values.BYTES_PER_ELEMENT)}`);
      },
    ),
    runs(400),
  );
});

test('a buffer that is too short or of another class is left alone', () => {
  const column = { type: 'float', times: BigInt64Array.of(1n, 2n), values: Float64Array.of(3, 4) } as const;
  const into = { times: new BigInt64Array(1), values: new BigInt64Array(2) };
  expect(codec.decodeBlock(codec.encodeBlock(column), into)).toEqual(column);
  expect([...into.times, ...into.values]).toEqual([0n, 0n, 0n]);
});

test('types have the codes that InfluxDB gives them, and words one of their own', () => {
  const types = ['float', 'integer', 'boolean', 'string', 'unsigned', 'word'] as const;
  expect(types.map(codec.blockTypeCode)).toEqual([0, 1, 2, 3, 4, 0x57]);
  expect([0, 1, 2, 3, 4, 0x57, 5].map(codec.blockTypeOfCode)).toEqual([...types, undefined]);
});
