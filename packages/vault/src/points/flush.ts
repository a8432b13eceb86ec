// From a memtable to a file in each shard that it has points for.
import { type AddressTable, idRange, MergeCursor, sortByKey, sortIds } from '@marquise/columns/internal';
import type { Pacer } from '@marquise/types/internal';
import type { Disk } from '@marquise/wal';
import type { Keep } from '../store.js';
import type { FileWriter } from './file-writer.js';
import { MemoryCursors } from './memory-cursors.js';
import type { Memtable } from './memtable.js';
import type { Shard } from './shard.js';
import { WEEKS_PER_ERA, type Window } from './windows.js';
import { writePointFile } from './write-file.js';

const MIN_PRESORTED = 8192;
const PREFETCHED_SLOTS = 64;

/** The weeks that have a point, in no set order, and some maybe twice. */
export function* weeksOf({ origins }: Memtable): Generator<number> {
  for (const tables of origins.values()) {
    for (const { era, weeks } of tables.values()) {
      for (let week = 0; week < WEEKS_PER_ERA; week++) if (weeks & (1 << week)) yield era * WEEKS_PER_ERA + week;
    }
  }
}

/** Writes the points in the shard's window, as its next generation. */
export async function flushTo(shard: Shard, memtable: Memtable, keep: Keep, disk: Disk, pacer: Pacer): Promise<void> {
  await writePointFile(
    { disk, path: await shard.prepare('flush.tsm'), pacer },
    (writer) => writeMemtable(writer, memtable, shard.window, keep, pacer),
    (path) => shard.install(path),
  );
}

/** Gives a writer the points of a memtable that lie in one window. */
export async function writeMemtable(
  writer: FileWriter,
  memtable: Memtable,
  window: Window,
  keep: Keep,
  pacer: Pacer,
): Promise<void> {
  const memory = new MemoryCursors();
  const merged = new MergeCursor(keep, false);
  for (const origin of [...memtable.origins.keys()].sort()) {
    const table = memtable.origins.get(origin)?.get(window.era);
    if (!table || !(table.weeks & weekBitsOf(window))) continue;
    const { halves } = table.addresses;
    const slots = await sortByAddress(idRange(0, table.addresses.count), table.addresses, pacer);
    for (let i = 0; i < slots.length; i++) {
      if (i % PREFETCHED_SLOTS === 0) table.prefetch(slots, i, Math.min(slots.length, i + PREFETCHED_SLOTS));
      writer.beginSeries(origin, halves[2 * slots[i]], halves[2 * slots[i] + 1]);
      memory.clear();
      memory.add(table, slots[i], window.low, window.high);
      merged.clear();
      for (let lane = 0; lane < memory.count; lane++) merged.add(memory.cursors[lane]);
      for (let hasMore = true; hasMore; ) {
        hasMore = merged.next() as boolean;
        if (hasMore) writer.add(merged.run);
        if (writer.isDue) await writer.pause();
      }
    }
  }
}

function weekBitsOf({ firstWeek, lastWeek }: Window): number {
  return ((1 << (lastWeek - firstWeek + 1)) - 1) << (firstWeek % WEEKS_PER_ERA);
}

/** Sorts ids by their addresses, which is the order of a file. It may overwrite `ids`. */
export async function sortByAddress(ids: Uint32Array, addresses: AddressTable, pacer: Pacer): Promise<Uint32Array> {
  const halves = new Uint32Array(addresses.halves.buffer);
  let sorted = ids;
  // Addresses are mostly hashes, so their high halves settle nearly all.
  for (const shift of ids.length < MIN_PRESORTED ? [] : [0, 16]) {
    sorted = await sortByKey(sorted, (id) => (halves[2 * id + 1] >>> shift) & 0xffff, 2 ** 16, pacer);
  }
  const compare = (a: number, b: number): number => {
    const at = Number(halves[2 * a + 1] !== halves[2 * b + 1]);
    return halves[2 * a + at] > halves[2 * b + at] ? 1 : -1;
  };
  return sortIds(sorted, compare, pacer);
}
