import type { DiskCall } from '@marquise/wal/testing';
import { expect, test } from 'vitest';
import { type Flaws, History } from './history.js';

const { MARQUISE_RUNS, MARQUISE_SEED } = process.env;
const seeds = MARQUISE_SEED
  ? [Number(MARQUISE_SEED)]
  : Array.from({ length: Number(MARQUISE_RUNS ?? 40) }, (_, i) => i + 1);

const isSync = (operation: string, pattern: RegExp) => (call: DiskCall) =>
  call.operation === operation && pattern.test(call.path);

test('synced points arrive, acknowledged points stay, later writes win, and nothing is invented', {
  timeout: MARQUISE_RUNS ? 0 : undefined,
}, async () => {
  const sums = { points: 0, promised: 0, kills: 0, powerCuts: 0, removals: 0, damages: 0, diskCalls: 0 };
  for (const seed of seeds) {
    for (const [name, count] of Object.entries(await new History(seed).run())) sums[name] += count;
  }
  // A simulation that promises little proves little.
  if (!MARQUISE_SEED) expect(sums.promised).toBeGreaterThan(sums.points / 2);
  if (MARQUISE_RUNS) console.log(`${seeds.length} histories:`, sums);
});

test.for([2, 3, 5])('seed %i gives the same history twice', async (seed) => {
  expect(await new History(seed).run()).toEqual(await new History(seed).run());
});

test.for([
  ["the spool's segments", isSync('sync', /slot-\d+._\d+\.wal$/), /Promised and lost/],
  ["a slot's folder", isSync('syncDirectory', /slot-\d+$/), /Promised and lost|Overwritten/],
  ["a slot's position", isSync('sync', /position$/), /Overwritten/],
  ['the points that are set aside', isSync('sync', /rejected/), /Promised and lost/],
  ["the vault's log of points", isSync('sync', /points.log.*\.wal$/), /Acknowledged and lost/],
  ["the vault's log of tags", isSync('sync', /vault.series/), /Acknowledged and lost/],
] as const)('the simulation fails if the disk skips the syncs of %s', ([, ignoreSync, complaint]) =>
  expectComplaint({ ignoreSync }, complaint),
);

test.for([
  ['stores into a mapped file go nowhere', { losesStores: true }],
  ['damage is not reported', { ignoresDamage: true }],
] as const)('the simulation fails if %s', ([, flaws]) => expectComplaint(flaws, /Promised and lost|Flushed and not/));

async function expectComplaint(flaws: Flaws, complaint: RegExp) {
  const complaints = [];
  for (let seed = 1; seed <= 400 && !complaint.test(complaints.join()); seed++) {
    await new History(seed, flaws).run().catch((error) => complaints.push(error.message));
  }
  expect(complaints.join()).toMatch(complaint);
}
