// A client announces a series once for each connection, and may send its bare address at any later time. So the dict of
// a series that has expired is kept, in segments of its own, and the series returns with its next point.
import type { AddressTable } from '@marquise/columns/internal';
import type { Source } from '@marquise/types';
import { addressOfHalves, ignore, SourceAccess } from '@marquise/types/internal';
import { expiredShard } from '../format/manifest.js';
import { ALL_TIME, Reading } from './reading.js';
import type { Replica } from './replica.js';
import { SegmentsCursor } from './segments-cursor.js';

/** The sources that those of these addresses had which have expired at some time. */
export async function findExpired({ head, cache }: Replica, { halves, count }: AddressTable): Promise<Source[]> {
  const request = { range: ALL_TIME, descending: false, onLoss: ignore, expected: () => halves.subarray(0, 2 * count) };
  const cursor = new SegmentsCursor(
    new Reading(head, cache, expiredShard(head.contents.manifest), request, expiredShard),
    'last',
  );
  const sources: Source[] = [];
  for (let at = 0; at < 2 * count; at += 2) {
    cursor.open(halves[at], halves[at + 1]);
    if (!(await cursor.next())) continue;
    const text = Buffer.from(cursor.run.payloads().texts[cursor.run.start]).toString();
    sources.push(SourceAccess.ofText(addressOfHalves(halves[at], halves[at + 1]), text));
  }
  return sources;
}
