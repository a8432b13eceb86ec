// How many series each metric, label and value has. It reads no point, and makes no object for any series.
import {
  inSteps,
  QueryContext,
  type QueryOptions,
  type Scan,
  type SeriesTable,
  sortByTags,
} from '@marquise/columns/internal';
import type { Tags } from '@marquise/types';
import { compareText } from '@marquise/types/internal';
import type { LabelMatcher } from '../storage.js';
import { type LabelView, selectSources } from './select.js';

export interface CensusOptions extends QueryOptions {
  /** The most metrics, the most labels, and the most values of each label. */
  readonly limit: number;
  /** Words that a listed metric or value must all have, in any case. */
  readonly search: readonly string[];
  /** If there are any, only these metrics are listed. */
  readonly names: readonly string[];
}

interface Counted {
  readonly name: string;
  series: number;
}

/** Each list has those with the most series first, but labels come by their number of values. */
export interface Census {
  readonly series: number;
  readonly metricCount: number;
  /** `newest` is the tags of the series that came last. */
  readonly metrics: (Counted & { isIncrements: boolean; newest: Tags })[];
  readonly labels: (Counted & { valueCount: number; values: Counted[] })[];
}

interface Tally {
  readonly view: LabelView;
  readonly metrics: Map<string, Counted & { newestId: number }>;
  readonly bySymbol: Uint32Array;
}

/** A table only grows, so these two counts tell whether it has changed. */
const wholeTallies = new WeakMap<SeriesTable, { count: number; liveCount: number; tally: Tally }>();

export async function takeCensus(
  scan: Scan,
  matchers: readonly LabelMatcher[],
  options: CensusOptions,
): Promise<Census> {
  const context = new QueryContext(options);
  const tally = await (matchers.length > 0 ? tallyOf(scan, matchers, context) : wholeTally(scan, context));
  const { table } = tally.view;
  const words = options.search.map((word) => word.toLowerCase());
  const isSought = (text: string): boolean => words.every((word) => text.toLowerCase().includes(word));
  const largest: (Counted & { newestId: number })[] = [];
  let [series, metricCount] = [0, 0];
  await context.forEach(tally.metrics.values(), (metric) => {
    series += metric.series;
    if (!isSought(metric.name) || (options.names.length > 0 && !options.names.includes(metric.name))) return;
    metricCount++;
    keepLargest(largest, metric, options.limit);
  });
  const metrics = largest.map(({ newestId, ...metric }) => ({
    ...metric,
    isIncrements: table.isIncrements(newestId),
    newest: table.tagsOf(newestId),
  }));
  const labels = await labelsOf(tally, isSought, options.limit, context);
  context.throwIfIncomplete();
  return { series, metricCount, metrics, labels };
}

async function wholeTally(scan: Scan, context: QueryContext): Promise<Tally> {
  const table = await scan.table({ matchers: [] }, context.onLoss);
  const { count, liveCount } = table;
  const kept = wholeTallies.get(table);
  if (kept?.count === count && kept.liveCount === liveCount) return kept.tally;
  const tally = await tallyOf(scan, [], context);
  wholeTallies.set(table, { count, liveCount, tally });
  return tally;
}

async function tallyOf(scan: Scan, matchers: readonly LabelMatcher[], context: QueryContext): Promise<Tally> {
  const { view, ids: selected } = await selectSources(scan, matchers, context);
  const { table } = view;
  // The kinds and the writers of one series then lie side by side, and count once.
  const ids = await sortByTags(table, selected, context);
  const metrics: Tally['metrics'] = new Map();
  const bySymbol = new Uint32Array(table.symbols.count);
  context.hold(ids.byteLength + bySymbol.byteLength);
  const { tags, tagStarts } = table;
  const lastIds = [-1, -1];
  await inSteps(ids.length, context, (start, end) => {
    for (let i = start; i < end; i++) {
      const id = ids[i];
      // Increments have a name of their own.
      const sort = Number(table.isIncrements(id));
      if (lastIds[sort] >= 0 && table.haveSameTags(lastIds[sort], id)) continue;
      lastIds[sort] = id;
      const name = view.nameOf(id);
      const metric = metrics.get(name);
      if (metric) {
        metric.series++;
        metric.newestId = Math.max(metric.newestId, id);
      } else {
        metrics.set(name, { name, series: 1, newestId: id });
      }
      for (let at = tagStarts[id]; at < tagStarts[id + 1]; at++) bySymbol[tags[at]]++;
    }
  });
  return { view, metrics, bySymbol };
}

async function labelsOf(
  { view, bySymbol }: Tally,
  isSought: (value: string) => boolean,
  limit: number,
  context: QueryContext,
): Promise<Census['labels']> {
  const { values } = view.table.symbols;
  const labels = new Map<string, Census['labels'][number]>();
  await inSteps(bySymbol.length, context, (start, end) => {
    for (let symbol = start; symbol < end; symbol++) {
      const series = bySymbol[symbol];
      const name = series > 0 ? view.labelOf(symbol) : undefined;
      if (name === undefined) continue;
      const label = labels.get(name) ?? { name, series: 0, valueCount: 0, values: [] };
      if (label.valueCount++ === 0) labels.set(name, label);
      label.series += series;
      if (isSought(values[symbol])) keepLargest(label.values, { name: values[symbol], series }, limit);
    }
  });
  const sorted = await context.sort(
    [...labels.values()],
    (a, b) => b.valueCount - a.valueCount || compareText(a.name, b.name),
  );
  return sorted.slice(0, limit);
}

/** Adds to a short list that is sorted by series, and then by name. */
function keepLargest<T extends Counted>(list: T[], item: T, limit: number): void {
  let at = list.length;
  while (at > 0 && (item.series - list[at - 1].series || compareText(list[at - 1].name, item.name)) > 0) at--;
  if (at >= limit) return;
  list.splice(at, 0, item);
  if (list.length > limit) list.pop();
}
