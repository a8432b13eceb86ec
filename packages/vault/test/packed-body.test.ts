import { seededRandom } from '@marquise/wal/testing';
import { expect, test } from 'vitest';
import { packBody, unpackBody } from '../src/points/packed-body.js';

test('any body comes back whole, whatever was packed or unpacked before it', () => {
  const random = seededRandom(1);
  // 0x2002 and 2 share a place, as do an address and its extended twin.
  const halves = [0, 0, 1, 2, 3, 0x2002, -1, -(2 ** 31)];
  const half = () => (random() < 0.9 ? halves[Math.floor(random() * halves.length)] : (random() * 2 ** 32) | 0);
  const record = () => {
    const words = Int32Array.from({ length: 6 }, half);
    const text = Buffer.alloc(words[0] & 1 ? Math.floor(random() * 4) : 0, 'xyz');
    if (words[0] & 1) words.set([text.length, 0], 4);
    return Buffer.concat([Buffer.from(words.buffer), text]);
  };
  const sizes = [0, 1, 30_000, ...Array.from({ length: 200 }, () => Math.floor(random() * 60))];
  const bodies = sizes.map((length) => Buffer.concat(Array.from({ length }, record)));
  const packed = bodies.map((body) => packBody(body).slice());
  for (const [index, body] of [...bodies.entries()].reverse()) {
    expect(body.equals(unpackBody(packed[index]))).toBe(true);
    expect(Buffer.compare(packBody(body), packed[index])).toBe(0);
  }
});

test('the layout is that of the manual', () => {
  const body = new Uint8Array(BigUint64Array.of(6n, 9n, 5n, 6n, 9n, 2n ** 32n).buffer);
  const hex = '30000000 0b 0600000000000000 09000000 05000000 10 0300 01000000';
  expect(Buffer.from(packBody(body)).toString('hex')).toBe(hex.replaceAll(' ', ''));
});
