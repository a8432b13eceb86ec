// Changes to the dicts of addresses. Each says what it expects to replace, and is void if the address has anything else
// at its turn. So servers need no lock: all apply the same changes in the same order, and a writer repeats its void ones.
//
//   changes | size of the first list u32 | the sources before, as in Source.list | the sources after |
//
// An address that is only in the first list loses its dict, and one that is only in the second is new.
import type { SeriesTable } from '@marquise/columns/internal';
import { type Address, Source } from '@marquise/types';
import { viewOf } from '@marquise/types/internal';

/** It has at least one of the two. */
export interface SeriesChange {
  readonly before?: Source;
  readonly after?: Source;
}

export function encodeChanges(changes: readonly SeriesChange[]): Uint8Array {
  const before = Source.list.toWire(changes.flatMap(({ before }) => before ?? []));
  const after = Source.list.toWire(changes.flatMap(({ after }) => after ?? []));
  return Buffer.concat([new Uint8Array(Uint32Array.of(before.length).buffer), before, after]);
}

export function decodeChanges(bytes: Uint8Array): SeriesChange[] {
  const middle = 4 + viewOf(bytes).getUint32(0, true);
  const replaced = new Map(Source.list.fromWire(bytes.subarray(4, middle)).map((source) => [source.address, source]));
  const changes = Source.list.fromWire(bytes.subarray(middle)).map((after): SeriesChange => {
    const before = replaced.get(after.address);
    replaced.delete(after.address);
    return { before, after };
  });
  return [...changes, ...Array.from(replaced.values(), (before) => ({ before }))];
}

/** Returns the addresses whose changes were void. */
export function applyChanges(table: SeriesTable, changes: readonly SeriesChange[]): Set<Address> {
  const voided = new Set<Address>();
  for (const { before, after } of changes) {
    const { address, addressLow, addressHigh } = (before ?? after) as Source;
    if (before ? table.idOf(before) < 0 : table.find(addressLow, addressHigh) >= 0) voided.add(address);
    else if (after) table.put(after);
    else table.forget(addressLow, addressHigh);
  }
  return voided;
}
