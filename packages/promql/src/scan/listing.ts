// The lists behind Prometheus's routes `series`, `labels` and `label/NAME/values`.
import { type AddressCursor, QueryContext, type QueryOptions, type Scan, sortByTags } from '@marquise/columns/internal';
import { compareText, NAME_LABEL, tagKeyOfLabel } from '@marquise/types/internal';
import type { LabelMatcher, Labels } from '../storage.js';
import { rangeOf } from './samples.js';
import { type LabelView, selectSources } from './select.js';

export interface ListHints extends Pick<QueryOptions, 'signal' | 'onMemory'> {
  /** With either, only series that have a sample in the range. Increments exist from their first on. */
  readonly startMs?: number;
  readonly endMs?: number;
  readonly limit?: number;
  readonly warn: (message: string) => void;
}

/** A series is listed if it passes all the matchers of any one selector. With none, every series is. */
type Selectors = readonly (readonly LabelMatcher[])[];

const LABEL_SET_BYTES = 500;

/** What a list takes from sources. */
interface Collector {
  /** Whether the source would add anything, which is asked before the costlier question of its times. */
  isNew(view: LabelView, id: number): boolean;
  /** True once the list is full. */
  add(view: LabelView, id: number, context: QueryContext): boolean;
  readonly isOrdered?: boolean;
}

export async function listLabelSets(scan: Scan, selectors: Selectors, hints: ListHints): Promise<Labels[]> {
  const found = new Map<string, Labels>();
  // Each selector may have a table of its own, so symbols cannot stand for the labels.
  const keyOf = (view: LabelView, id: number): string => JSON.stringify(view.labelsOf(id));
  await collect(scan, selectors, hints, {
    isOrdered: true,
    isNew: (view, id) => !found.has(keyOf(view, id)),
    add(view, id, context) {
      context.hold(LABEL_SET_BYTES);
      return found.set(keyOf(view, id), view.labelsOf(id)).size >= (hints.limit ?? Number.POSITIVE_INFINITY);
    },
  });
  return [...found.values()].slice(0, hints.limit);
}

export async function listLabelNames(scan: Scan, selectors: Selectors, hints: ListHints): Promise<string[]> {
  const found = new Set<string>();
  const newLabelOf = (view: LabelView, id: number): string | undefined => {
    const { tags, tagStarts } = view.table;
    for (let at = tagStarts[id]; at < tagStarts[id + 1]; at++) {
      const label = view.labelOf(tags[at]);
      if (label !== undefined && !found.has(label)) return label;
    }
    return found.has(NAME_LABEL) ? undefined : NAME_LABEL;
  };
  await collect(scan, selectors, hints, {
    isNew: (view, id) => newLabelOf(view, id) !== undefined,
    add(view, id) {
      for (const label of Object.keys(view.labelsOf(id))) found.add(label);
      return false;
    },
  });
  return [...found].sort(compareText).slice(0, hints.limit);
}

export async function listLabelValues(
  scan: Scan,
  name: string,
  selectors: Selectors,
  hints: ListHints,
): Promise<string[]> {
  const found = new Set<string>(['']);
  const key = tagKeyOfLabel(name);
  const valueAt = (view: LabelView, id: number): string => {
    const { table } = view;
    if (name === NAME_LABEL) return view.nameOf(id);
    return table.symbols.values[table.symbolOf(id, table.symbols.findKey(key)?.id ?? -1)] ?? '';
  };
  const context = await collect(scan, selectors, hints, {
    isNew: (view, id) => !found.has(valueAt(view, id)),
    add(view, id) {
      found.add(valueAt(view, id));
      return false;
    },
  });
  found.delete('');
  return (await context.sort([...found], compareText)).slice(0, hints.limit);
}

async function collect(
  scan: Scan,
  selectors: Selectors,
  hints: ListHints,
  collector: Collector,
): Promise<QueryContext> {
  const { signal, warn, onMemory, startMs, endMs } = hints;
  const context = new QueryContext({ signal, onIncomplete: warn, onMemory });
  const range = rangeOf(startMs ?? 0, endMs ?? Number.POSITIVE_INFINITY);
  if (range.from > range.to) return context;
  const isRanged = startMs !== undefined || endMs !== undefined;
  const cursors: AddressCursor[] = [];
  try {
    for (const matchers of selectors.length > 0 ? selectors : [[]]) {
      const { view, ids } = await selectSources(scan, matchers, context);
      const { table } = view;
      const ordered = collector.isOrdered ? await sortByTags(table, ids, context) : ids;
      const expected = (): Int32Array => table.addressesOf(ordered);
      const probes = (isRanged ? [range, { ...range, from: 0n }] : []).map((each) =>
        scan.cursors({ ...context.requestFor(each), expected })(),
      );
      cursors.push(...probes);
      for (let i = 0; i < ordered.length; i++) {
        const id = ordered[i];
        if (context.isDueAfter(0)) await context.pause();
        if (!collector.isNew(view, id)) continue;
        const cursor = probes.at(Number(table.isIncrements(id)));
        cursor?.open(table.addresses.halves[2 * id], table.addresses.halves[2 * id + 1]);
        const isInRange = cursor?.next() ?? true;
        if ((typeof isInRange === 'boolean' ? isInRange : await isInRange) && collector.add(view, id, context))
          return context;
      }
    }
    return context;
  } finally {
    await Promise.allSettled(cursors.map((cursor) => cursor.close()));
  }
}
