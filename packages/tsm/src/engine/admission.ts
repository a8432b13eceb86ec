// A write's way into the cache: its keys get slots and their types are checked, it is logged, and it is applied.

import type { Column, ColumnType } from '@marquise/types';
import type { Pacer } from '@marquise/types/internal';
import type { Wal } from '@marquise/wal';
import { type BinaryKey, toTextKey } from '../format/keys.js';
import type { Catalog, FieldTypes } from './catalog/catalog.js';
import type { TypeConflict } from './errors.js';
import type { RowRecord } from './rows.js';
import type { ShardData } from './shard-data.js';

export type KeyedColumn = readonly [key: BinaryKey, column: Column];

/** A write less its refused points. It holds slots, so the cache must not be frozen before it is applied. */
export interface Admitted {
  readonly conflicts: readonly TypeConflict[];
  log(wal: Wal): Promise<unknown>;
  apply(catalog: Catalog | undefined): void;
}

/** With `fieldTypes`, a field must also have the type that it has in the other series of its measurement. */
export async function admitColumns(
  data: ShardData,
  columns: readonly KeyedColumn[],
  pacer: Pacer,
  fieldTypes?: FieldTypes,
): Promise<Admitted> {
  const { live } = data;
  const conflicts: TypeConflict[] = [];
  const admitted: KeyedColumn[] = [];
  const slots: number[] = [];
  for (const entry of columns) {
    const [key, { type }] = entry;
    const slot = live.table.slotOf(key);
    const expected = live.table.types[slot] ?? data.typeOf(key) ?? fieldTypes?.getOrAssign(key, type) ?? type;
    if (expected === type) {
      live.table.types[slot] = type;
      admitted.push(entry);
      slots.push(slot);
    } else {
      conflicts.push({ key: toTextKey(key), expected, actual: type });
    }
    if (pacer.isDue) await pacer.pause();
  }
  return {
    conflicts,
    log: (wal) => wal.writeMulti(admitted),
    apply(catalog): void {
      for (const [i, [key, column]] of admitted.entries()) {
        if (!live.hasPoints(slots[i])) catalog?.add(key, column.type);
        live.appendColumn(slots[i], column);
      }
    },
  };
}

export async function admitRows(data: ShardData, given: RowRecord, pacer: Pacer): Promise<Admitted> {
  const { live } = data;
  const { keys, types } = live.table;
  const { type } = given;
  const givenSlots = live.table.slotsOfRows(given.prefix, given.ids);
  const conflicts = new Map<number, TypeConflict>();
  for (let row = nextOther(givenSlots, types, type, 0); row >= 0; row = nextOther(givenSlots, types, type, row + 1)) {
    const slot = givenSlots[row];
    const expected = types[slot] ?? data.typeOf(keys[slot]) ?? type;
    types[slot] = expected;
    if (expected !== type) conflicts.set(slot, { key: toTextKey(keys[slot]), expected, actual: type });
    if (pacer.isDue) await pacer.pause();
  }

  const isAdmitted = (slot: number): boolean => !conflicts.has(slot);
  const slots = conflicts.size === 0 ? givenSlots : givenSlots.filter(isAdmitted);
  const rows =
    conflicts.size === 0 ? given : given.pick([...givenSlots.keys()].filter((row) => isAdmitted(givenSlots[row])));
  return {
    conflicts: [...conflicts.values()],
    log: async (wal) => rows.count > 0 && wal.writeRecord(rows.bytes),
    apply(catalog): void {
      if (catalog) for (const slot of slots) if (!live.hasPoints(slot)) catalog.add(keys[slot], type);
      live.appendRows(type, slots, rows.times, rows.values);
      rows.release();
    },
  };
}

/** The next row whose key is not known to have this type, or -1. */
function nextOther(slots: Int32Array, types: (ColumnType | undefined)[], type: ColumnType, start: number): number {
  for (let row = start; row < slots.length; row++) if (types[slots[row]] !== type) return row;
  return -1;
}
