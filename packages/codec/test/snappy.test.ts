import fc from 'fast-check';
import { compressSync, uncompressSync } from 'snappy';
import { expect, test } from 'vitest';
import { fromSnappy } from '../src/prometheus/snappy.js';

const SEED = Number(process.env.MARQUISE_SEED ?? 1);
const run = fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 400, size: 'max' }), fc.integer({ min: 1, max: 30 }));
const plain = fc
  .array(run)
  .map((runs) =>
    Buffer.concat(
      runs.flatMap(([bytes, times]) => Array(times).fill(bytes.subarray(0, 1 + (bytes[0] % 2 ? bytes[0] % 7 : 400)))),
    ),
  );

function outcome(decompress) {
  try {
    return Buffer.from(decompress()).toString('hex');
  } catch {
    return 'refused';
  }
}

test('a block, sound or damaged, gives what the library gives, whatever its room held', () => {
  const room = new Uint8Array(2 ** 16);
  const property = fc.property(plain, fc.nat(), fc.nat(255), (bytes, at, byte) => {
    const block = compressSync(bytes);
    expect(bytes.equals(fromSnappy(block, room.fill(7)))).toBe(true);
    block[at % block.length] = byte;
    expect(outcome(() => fromSnappy(block, room))).toBe(outcome(() => uncompressSync(block)));
  });
  fc.assert(property, { seed: SEED, numRuns: 300 });
});

test('the long forms of a literal and of a copy, which compressors seldom write, are read', () => {
  const block = Buffer.of(5, 63 << 2, 1, 0, 0, 0, 97, 98, (2 << 2) | 3, 2, 0, 0, 0);
  expect(Buffer.from(fromSnappy(block)).toString()).toBe('ababa');
});
