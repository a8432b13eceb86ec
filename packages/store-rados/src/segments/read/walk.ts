import type { AddressTable } from '@marquise/columns/internal';
import { AddressWalk, type Damage, pacerOf } from '@marquise/vault/internal';
import type { Shards } from '../format/manifest.js';
import type { Head } from '../head.js';
import { Reading } from './reading.js';

/** Calls back with each address of a `Reading.whole`, in ascending order. */
export async function forEachAddress(reading: Reading, visit: (low: number, high: number) => unknown): Promise<void> {
  const pacer = pacerOf(reading.head.context.clock);
  const walk = new AddressWalk(await reading.run(() => reading.partsOf(reading.shards[0])));
  const step = (): boolean => walk.next();
  for (let count = 1; await reading.run(step); count++) {
    await visit(walk.low, walk.high);
    if (count % 256 === 0 && pacer.isDue) await pacer.pause();
  }
}

/** Adds the addresses that some segments have, and resolves with the damage that may hide others. */
export async function addAddresses(head: Head, shards: Shards, addresses: AddressTable): Promise<Damage[]> {
  const damage: Damage[] = [];
  for (const [key, segments] of Object.entries(shards)) {
    for (const segment of segments) {
      const reading = Reading.whole(head, key, [segment]);
      await forEachAddress(reading, (low, high) => addresses.find(low, high) < 0 && addresses.add(low, high));
      damage.push(...reading.damage.filter(({ lost }) => lost !== 'nothing'));
    }
  }
  return damage;
}
