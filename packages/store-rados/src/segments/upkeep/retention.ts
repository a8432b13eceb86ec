// Shards are dropped whole, and a series expires with its last point. The segments go last, so if a server dies at any
// step, the next pass of any server does it all again.
import { AddressTable, joinTime, type SeriesTable } from '@marquise/columns/internal';
import type { Source } from '@marquise/types';
import { counted } from '@marquise/types/internal';
import { pacerOf, writeDicts } from '@marquise/vault/internal';
import {
  EXPIRED,
  expiredShard,
  type Manifest,
  pointShards,
  type SegmentInfo,
  type Shards,
  windowOfKey,
  withShards,
} from '../format/manifest.js';
import { type Head, untilFresh } from '../head.js';
import { findExpired } from '../read/expired.js';
import { ALL_TIME, Reading } from '../read/reading.js';
import type { Replica } from '../read/replica.js';
import { SegmentsCursor } from '../read/segments-cursor.js';
import { addAddresses } from '../read/walk.js';
import { type Edit, restoring, type Writer } from '../write/writer.js';
import { Draft } from './draft.js';

/** Drops the shards that have no point from `time` on. */
export async function dropShards(replica: Replica, writer: Writer, time: bigint): Promise<void> {
  const { head } = replica;
  const attempt = async (): Promise<boolean> => {
    const doomed = shardsBefore(head.contents.manifest, time);
    if (doomed.length === 0) return true;
    if (!(await expireSeries(replica, writer, Object.fromEntries(doomed)))) return false;
    return head.edit((manifest) => {
      const isAsSeen = doomed.every(([key, segments]) =>
        segments.every(({ name }, at) => manifest.shards[key]?.[at]?.name === name),
      );
      const later = doomed.map(([key, segments]) => [key, manifest.shards[key]?.slice(segments.length)]);
      return isAsSeen ? withShards(manifest, Object.fromEntries(later)) : undefined;
    });
  };
  while (!(await untilFresh(attempt)));
}

/**
 * For a full pool, which takes no new object but lets the head shrink. Expiring series needs room, so they stay listed.
 * False if there is nothing to drop.
 */
export async function dropShardsOnly(head: Head, time: bigint): Promise<boolean> {
  const hasDropped = await head.edit((manifest) => {
    const emptied = shardsBefore(manifest, time).map(([key]) => [key, []]);
    return emptied.length > 0 ? withShards(manifest, Object.fromEntries(emptied)) : undefined;
  });
  if (hasDropped) {
    head.context.logger.warn(
      `The pool is full, so retention dropped old points of the origin ${head.origin} without letting their series expire.`,
    );
  }
  return hasDropped;
}

function shardsBefore(manifest: Manifest, time: bigint): [string, readonly SegmentInfo[]][] {
  return Object.entries(pointShards(manifest)).filter(([key, segments]) =>
    segments.every(({ maxTime }) => joinTime(windowOfKey(key).era, maxTime) < time),
  );
}

/** False if it has to be done again. */
async function expireSeries(replica: Replica, writer: Writer, doomed: Shards): Promise<boolean> {
  const { head, series } = replica;
  const candidates = new AddressTable();
  await addAddresses(head, doomed, candidates);
  const idle = await withoutOtherPoints(replica, candidates, doomed);
  await series.catchUp();
  const { table } = series;
  // A dict that is not ours never expires, since its collector may remember for good that it has announced it.
  const ids = idsOf(table, idle).filter((id) => !table.isForeign(id));
  if (ids.length > 0) {
    if (!(await archive(replica, table, ids))) return false;
    await writer.edit(await pacerOf(head.context.clock).map(ids, (id) => forgetting(table.sourceOf(id))));
    head.context.logger.info(
      `Retention let ${counted(ids.length, 'series', 'series')} of the origin ${head.origin} expire.`,
    );
  }
  // A point that was committed after the look above and before the expiry has not brought its series back.
  if (head.contents.manifest.shards[EXPIRED]) await restore(replica, writer, candidates, doomed);
  return true;
}

/** Lists every expired series again that has points, in case a server has died between an expiry and that check. */
export function restoreAll(replica: Replica, writer: Writer): Promise<void> {
  return untilFresh(async () => {
    const expired = new AddressTable();
    await addAddresses(replica.head, expiredShard(replica.head.contents.manifest), expired);
    if (expired.count > 0) await restore(replica, writer, expired, {});
  });
}

async function restore(replica: Replica, writer: Writer, candidates: AddressTable, doomed: Shards): Promise<void> {
  const { series } = replica;
  await series.catchUp();
  const unlisted = filtered(candidates, (low, high) => series.table.find(low, high) < 0);
  const stillIdle = await withoutOtherPoints(replica, unlisted, doomed);
  const returned = filtered(unlisted, (low, high) => stillIdle.find(low, high) < 0);
  await writer.edit((await findExpired(replica, returned)).map(restoring));
}

/** Those of the addresses that have points nowhere but in the doomed segments. Most are found in the newest. */
async function withoutOtherPoints(
  { head, logged, cache }: Replica,
  addresses: AddressTable,
  doomed: Shards,
): Promise<AddressTable> {
  await head.refresh();
  const { manifest, memtable } = await logged.view();
  const tables = [...(memtable.origins.get(head.origin)?.values() ?? [])];
  let idle = filtered(addresses, (low, high) => tables.every((table) => table.addresses.find(low, high) < 0));
  const others = Object.entries(pointShards(manifest))
    .sort(([a], [b]) => windowOfKey(b).firstWeek - windowOfKey(a).firstWeek)
    .flatMap(([key, all]) =>
      all
        .filter(({ name }) => !doomed[key]?.some((one) => one.name === name))
        .map((one) => ({ [key]: [one] }))
        .reverse(),
    );
  const pacer = pacerOf(head.context.clock);
  for (const shards of others) {
    const { halves, count } = idle;
    let hasLoss = false;
    const onLoss = (): void => {
      hasLoss = true;
    };
    const request = { range: ALL_TIME, descending: false, onLoss, expected: () => halves.subarray(0, 2 * count) };
    const cursor = new SegmentsCursor(new Reading(head, cache, shards, request), head.context.keep);
    idle = new AddressTable();
    for (let at = 0; at < 2 * count; at += 2) {
      hasLoss = false;
      cursor.open(halves[at], halves[at + 1]);
      if (!(await cursor.next()) && !hasLoss) idle.add(halves[at], halves[at + 1]);
      if (at % 512 === 0 && pacer.isDue) await pacer.pause();
    }
  }
  return idle;
}

function archive({ head }: Replica, table: SeriesTable, ids: Uint32Array): Promise<boolean> {
  return Draft.commit(head, async (draft) => {
    const segment = await draft.segment((writer) =>
      writeDicts(writer, head.origin, table, ids.slice(), pacerOf(head.context.clock)),
    );
    return (manifest: Manifest) =>
      segment && withShards(manifest, { [EXPIRED]: [...(manifest.shards[EXPIRED] ?? []), segment] });
  });
}

function forgetting({ address, dictText }: Source): Edit {
  return { address, change: (current) => (current?.dictText === dictText ? undefined : current) };
}

function idsOf(table: SeriesTable, { halves, count }: AddressTable): Uint32Array {
  const ids = new Int32Array(count).map((_, at) => table.find(halves[2 * at], halves[2 * at + 1]));
  return Uint32Array.from(ids.filter((id) => id >= 0));
}

function filtered({ halves, count }: AddressTable, test: (low: number, high: number) => boolean): AddressTable {
  const kept = new AddressTable();
  for (let at = 0; at < 2 * count; at += 2) if (test(halves[at], halves[at + 1])) kept.add(halves[at], halves[at + 1]);
  return kept;
}
