// What a query reads. In a store, each kind of a series and each writer of a counter has an address of its own.
import { Address, KINDS, type Kind, makeSourceDict, type Query, Source, showTags, type Tags } from '@marquise/types';
import { addressHalves, compareText } from '@marquise/types/internal';
import type { Scan } from '../scan/cursor.js';
import { BINARY } from '../scan/run.js';
import { IdList, idRange, inSteps } from '../series/arrays.js';
import { selectIds, sortByTags } from '../series/select.js';
import { SeriesTable } from '../series/series-table.js';
import type { QueryContext } from './context.js';

/** Series in the order of their tags. The sources of series `i` are those from `starts[i]` up to `starts[i + 1]`. */
export interface Selection {
  readonly table: SeriesTable;
  /** For each series, an id that has its tags. */
  readonly ids: Uint32Array;
  readonly starts: Uint32Array;
  /** For each source: the halves of its address, and its kind. */
  readonly addresses: Uint32Array;
  readonly kinds: Uint32Array;
}

/** Series that are aggregated together. The members of group `i` are those from `starts[i]` up to `starts[i + 1]`. */
export interface Groups {
  readonly members: Uint32Array;
  readonly starts: Uint32Array;
  tagsOf(group: number): Tags;
}

const SOURCE_BYTES = 40;
const GROUP_BYTES = 200;

/** The series of a query, with their sources of these kinds. */
export async function select(
  scan: Scan,
  query: Pick<Query, 'matchers' | 'exact' | 'address'>,
  kinds: readonly Kind[],
  context: QueryContext,
): Promise<Selection> {
  if (query.address !== undefined) {
    const table = new SeriesTable();
    table.put(sourceAt(await scan.table({ matchers: [] }, context.onLoss), query.address));
    return selectionOf(table, Uint32Array.of(0), kinds, false, context);
  }
  const table = await scan.table(query, context.onLoss);
  const ids = await selectIds(table, query, context);
  context.hold(SOURCE_BYTES * ids.length);
  return selectionOf(table, await sortByTags(table, ids, context), kinds, true, context);
}

/** An address with no dict has no tags, and its payloads are read as uint or binary. */
function sourceAt(table: SeriesTable, address: Address): Source {
  const id = table.find(...addressHalves(address));
  if (id >= 0) return table.sourceOf(id);
  const twin = table.find(...addressHalves(Address.simple(address)));
  return Source.at(address, twin >= 0 && table.isForeign(twin) ? table.sourceOf(twin).dict : makeSourceDict({}));
}

/** With `withImplied` a foreign dict stands for its odd address too, as libmarquise 2 files one dict for both. */
async function selectionOf(
  table: SeriesTable,
  sorted: Uint32Array,
  wanted: readonly Kind[],
  withImplied: boolean,
  context: QueryContext,
): Promise<Selection> {
  const [ids, starts, addresses, kinds] = [new IdList(), new IdList(), new IdList(), new IdList()];
  const isWanted = KINDS.map((kind) => wanted.includes(kind));
  const { halves } = table.addresses;
  let lastId = -1;
  const add = (id: number, low: number, kind: number): void => {
    if (!isWanted[kind]) return;
    if (lastId < 0 || !table.haveSameTags(lastId, id)) {
      ids.push(id);
      starts.push(kinds.length);
    }
    lastId = id;
    addresses.push(low);
    addresses.push(halves[2 * id + 1]);
    kinds.push(kind);
  };
  let chosen: Uint8Array | undefined;
  const isChosen = (id: number): boolean => {
    if (id < 0) return false;
    if (!chosen) {
      chosen = new Uint8Array(table.count);
      for (let i = 0; i < sorted.length; i++) chosen[sorted[i]] = 1;
    }
    return chosen[id] === 1;
  };
  await inSteps(sorted.length, context, (start, end) => {
    for (let i = start; i < end; i++) {
      const id = sorted[i];
      const low = halves[2 * id];
      add(id, low, table.kindIndexOf(id));
      if (withImplied && table.isForeign(id) && !isChosen(table.find(low | 1, halves[2 * id + 1])))
        add(id, low | 1, BINARY);
    }
  });
  starts.push(kinds.length);
  return { table, ids: ids.ids, starts: starts.ids, addresses: addresses.ids, kinds: kinds.ids };
}

/** Groups in the order of their tags. Without `by`, each series is one. */
export async function groupBy(
  { table, ids }: Selection,
  by: readonly string[] | undefined,
  context: QueryContext,
): Promise<Groups> {
  if (!by) {
    const starts = idRange(0, ids.length + 1);
    return { members: starts, starts, tagsOf: (group) => table.tagsOf(ids[group]) };
  }
  const keyIds = by.flatMap((key) => table.symbols.findKey(key)?.id ?? []);
  // Each key splits the groups that the keys before it made.
  const groupOf = new Uint32Array(ids.length);
  const symbolCount = table.symbols.count + 1;
  for (const keyId of keyIds) {
    const finer = new Map<number, number>();
    await inSteps(ids.length, context, (start, end) => {
      for (let i = start; i < end; i++) {
        const pair = groupOf[i] * symbolCount + table.symbolOf(ids[i], keyId) + 1;
        groupOf[i] = finer.get(pair) ?? finer.set(pair, finer.size).size - 1;
      }
    });
  }
  const groups: { id: number; name: string; next: number }[] = [];
  await inSteps(
    ids.length,
    context,
    (start, end) => {
      for (let i = start; i < end; i++) {
        if (groupOf[i] === groups.length) {
          groups.push({ id: ids[i], name: showTags(table.tagsOf(ids[i], keyIds)), next: 0 });
          context.hold(GROUP_BYTES);
        }
        groups[groupOf[i]].next++;
      }
    },
    1024,
  );
  const sorted = await context.sort(groups, (a, b) => compareText(a.name, b.name));
  const starts = new Uint32Array(sorted.length + 1);
  for (const [i, group] of sorted.entries()) {
    starts[i + 1] = starts[i] + group.next;
    group.next = starts[i];
  }
  const members = new Uint32Array(ids.length);
  await inSteps(ids.length, context, (start, end) => {
    for (let i = start; i < end; i++) members[groups[groupOf[i]].next++] = i;
  });
  return { members, starts, tagsOf: (group) => table.tagsOf(sorted[group].id, keyIds) };
}
