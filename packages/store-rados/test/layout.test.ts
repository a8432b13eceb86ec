// What needs no cluster. The rest is in apps/e2e/test/ceph.test.ts.
import { readFileSync } from 'node:fs';
import { Address, calculateBucketNumber } from '@marquise/types';
import { addressHalves } from '@marquise/types/internal';
import { expect, test } from 'vitest';
import { bucketObjects, bucketOf, epochIndexOf, MAX_BUCKETS, usedBuckets } from '../src/vaultaire/layout.js';
import { Selection } from '../src/vaultaire/points/selection.js';

const vectors = JSON.parse(
  readFileSync(new URL('../../types/test/fixtures/vaultaire-v2.json', import.meta.url), 'utf8'),
);
const epochsOf = (entries) => entries.map(([start, buckets]) => ({ start: BigInt(start), buckets: Number(buckets) }));

test("objects have the original's names", () => {
  for (const { origin, bucket, epoch, kind, name } of vectors.bucketObjectName) {
    expect(bucketObjects(origin, BigInt(bucket), BigInt(epoch))[kind === 'simple' ? 'records' : 'blobs']).toBe(name);
  }
});

test("a time belongs to the original's epoch", () => {
  for (const { entries, time, entry } of vectors.dayMapLookup) {
    expect(entries[epochIndexOf(epochsOf(entries), BigInt(time))]).toEqual(entry);
  }
});

test('the bucket of two halves is that of their address, and is one that a scan visits', () => {
  for (const buckets of [1, 2, 7, 128, 1021, MAX_BUCKETS]) {
    const used = new Set(usedBuckets(buckets));
    for (let step = 0n; step < 200n; step++) {
      const address = Address.of(BigInt.asUintN(64, step * 0x9e37_79b9_7f4a_7c15n - 1n));
      const bucket = bucketOf(buckets, ...addressHalves(address));
      expect([bucket, used.has(bucket)]).toEqual([Number(calculateBucketNumber(BigInt(buckets), address)), true]);
    }
  }
});

test.each([
  ['first', false],
  ['last', true],
])('a selection that gives up part of its range still keeps the %s write of the rest', (keep, descending) => {
  const count = 200_000n;
  const selection = new Selection({ from: 0n, to: count - 1n }, keep, descending);
  for (const round of [0n, 1n]) for (let time = 0n; time < count; time++) selection.add(time, round);
  const { times, words } = selection.finish();
  expect(times.length).toBeLessThan(count);
  expect(BigInt(times.length)).toBe(selection.to - selection.from + 1n);
  expect(times[0]).toBe(descending ? count - 1n : 0n);
  expect(new Set(words)).toEqual(new Set([keep === 'first' ? 0n : 1n]));
});
