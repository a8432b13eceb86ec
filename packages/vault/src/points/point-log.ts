// The write-ahead log of points, which all shards share. A record:
//
//   | 00 | origin length u8 | origin | a packed write body |
import { Origin } from '@marquise/types';
import { listSegments } from '@marquise/wal';
import { type Context, pacerOf } from '../files/context.js';
import type { Damage } from '../files/damage.js';
import { readVouched } from '../files/vouched-log.js';
import { packBody, unpackBody } from './packed-body.js';

const POINTS = 0;

/** The parts are good until the next call. */
export function encodePointRecord(origin: Origin, body: Uint8Array): Uint8Array[] {
  return [Uint8Array.of(POINTS, origin.length), Origin.toWire(origin), packBody(body)];
}

/** Reads every segment, oldest first, and returns the damage. It fails with ENOENT if the owner removes one meanwhile. */
export async function readPointLog(
  directory: string,
  { disk, clock }: Context,
  onPoints: (origin: Origin, body: Uint8Array) => void,
): Promise<Damage[]> {
  const damage: Damage[] = [];
  const reading = {
    lost: 'points',
    outcome: 'The writes in them are lost',
    onDamage: damage.push.bind(damage),
  } as const;
  const pacer = pacerOf(clock);
  for (const { path } of listSegments(disk, directory)) {
    for (const record of readVouched(disk, path, reading)) {
      const bodyAt = 2 + record[1];
      onPoints(Origin.fromWire(record.subarray(2, bodyAt)), unpackBody(record.subarray(bodyAt)));
      if (pacer.isDue) await pacer.pause();
    }
  }
  return damage;
}
