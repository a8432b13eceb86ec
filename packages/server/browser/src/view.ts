// What the page shows, and its form in the URL.
import type { Tags } from '@marquise/types';
import { type Chart, readChart } from './promql/chart.js';

export const TABS = {
  overview: 'Overview',
  metrics: 'Metrics',
  explore: 'Explore',
  series: 'Series',
  cardinality: 'Cardinality',
};
export type Tab = keyof typeof TABS;

export interface View {
  readonly origin?: string;
  /** Without it the page chooses. */
  readonly tab?: Tab;
  readonly search: string;
  /** The series to chart. With none picked, those that the search finds. */
  readonly picked: readonly Tags[];
  /** A time as the API takes it, or `all`. Without it the page chooses. */
  readonly from?: string;
  /** Without it the view is live. */
  readonly to?: string;
  /** `utc`, or else times are local. */
  readonly tz?: string;
  /** The metric that is being browsed, the labels that narrow it, and the words that narrow the browser's list. */
  readonly metric?: string;
  readonly where: Tags;
  readonly find?: string;
  /** The choices of its menus. Without one the page chooses. */
  readonly show?: string;
  readonly agg?: string;
  readonly by?: string;
  /** What is being explored, and `table` if not as a graph. */
  readonly queries: readonly string[];
  readonly as?: string;
  readonly pins: readonly Chart[];
}

const PLAIN = ['origin', 'tab', 'search', 'metric', 'find', 'show', 'agg', 'by', 'as', 'from', 'to', 'tz'] as const;

/** Changes the view. `replace` leaves no step for the Back button. */
export type Navigate = (change: Partial<View>, how?: 'push' | 'replace') => void;

/** The change that opens a metric with its default chart. */
export function browsing(metric: string | undefined, where: Tags = {}): Partial<View> {
  return { tab: 'metrics', metric, where, find: undefined, show: undefined, agg: undefined, by: undefined };
}

export function readView(query: string): View {
  const params = new URLSearchParams(query);
  const tagsOf = (text: string): Tags => Object.fromEntries(new URLSearchParams(text));
  const plain = Object.fromEntries(PLAIN.map((name) => [name, params.get(name) || undefined]));
  return {
    ...plain,
    tab: Object.hasOwn(TABS, plain.tab ?? '') ? (plain.tab as Tab) : undefined,
    search: plain.search ?? '',
    picked: [...new Set(params.getAll('series'))].map(tagsOf),
    to: plain.to === 'now' ? undefined : plain.to,
    where: tagsOf(params.get('where') ?? ''),
    queries: params.getAll('q'),
    pins: [...new Set(params.getAll('pin'))].flatMap((text) => readChart(text) ?? []),
  };
}

export function showView(view: View): string {
  const params = new URLSearchParams();
  for (const name of PLAIN) if (view[name]) params.set(name, view[name]);
  for (const tags of view.picked) params.append('series', seriesKey(tags));
  if (seriesKey(view.where)) params.set('where', seriesKey(view.where));
  for (const query of view.queries) params.append('q', query);
  for (const chart of view.pins) params.append('pin', JSON.stringify(chart));
  // Both are safe inside a value, and people can then read the link.
  return `?${params}`.replace(/%3A|%3D/g, decodeURIComponent);
}

/** The same text for the same tags, in any order. */
export function seriesKey(tags: Tags): string {
  const params = new URLSearchParams(Object.entries(tags));
  params.sort();
  return String(params);
}
