import type { Column, ColumnType } from '@marquise/types';
import { expect, test } from 'vitest';
import { blockCount, blockType, decodeBlock, encodeBlock } from '../src/index.js';
import { bitsOf, fixture, fromHex, toHex } from './support.js';

interface Vector {
  name: string;
  encoder: 'stream' | 'batch';
  type: ColumnType;
  hex: string;
  times: string[];
  values: (string | number | boolean)[];
  bits?: string[];
}

const vectors: Vector[] = JSON.parse(fixture('blocks.json'));

function columnOf({ type, times, values, bits = [] }: Vector): Column {
  const build = {
    float: () => new Float64Array(BigUint64Array.from(bits, (hex) => BigInt(`0x${hex}`)).buffer),
    integer: () => BigInt64Array.from(values, BigInt),
    unsigned: () => BigUint64Array.from(values, BigInt),
    word: () => BigUint64Array.from(values, BigInt),
    boolean: () => Uint8Array.from(values, Number),
    string: () => values.map((value) => Buffer.from(String(value))),
  };
  return { type, times: BigInt64Array.from(times, BigInt), values: build[type]() } as Column;
}

test.each(vectors)("InfluxDB's block $name decodes exactly", (vector) => {
  const bytes = fromHex(vector.hex);
  expect(bitsOf(decodeBlock(bytes))).toEqual(bitsOf(columnOf(vector)));
  expect(blockType(bytes)).toBe(vector.type);
  expect(blockCount(bytes)).toBe(vector.times.length);
});

test.each(vectors.filter(({ encoder, type }) => encoder === 'stream' && type !== 'string'))(
  "InfluxDB's block $name is encoded to the same bytes",
  (vector) => {
    expect(toHex(encodeBlock(columnOf(vector)))).toBe(vector.hex);
  },
);

test.each(vectors)("every cut of InfluxDB's block $name is refused", ({ hex }) => {
  const bytes = fromHex(hex);
  for (let size = 0; size < bytes.length; size += size < 300 ? 1 : 97) {
    expect(() => decodeBlock(bytes.subarray(0, size)), `cut at ${size}`).toThrow(/^Cannot decode/);
  }
});
