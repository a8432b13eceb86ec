// What the page shows, and its form in the URL.
import type { Tags } from '@marquise/types';

export interface View {
  readonly origin?: string;
  readonly search: string;
  /** The series to chart. With none picked, those that the search finds. */
  readonly picked: readonly Tags[];
  /** A time as the API takes it, or `all`. Without it the page chooses. */
  readonly from?: string;
  /** Without it the view is live. */
  readonly to?: string;
}

/** Changes the view. `replace` leaves no step for the Back button. */
export type Navigate = (change: Partial<View>, how?: 'push' | 'replace') => void;

export function readView(query: string): View {
  const params = new URLSearchParams(query);
  const to = params.get('to');
  return {
    origin: params.get('origin') || undefined,
    search: params.get('search') ?? '',
    picked: [...new Set(params.getAll('series'))].map((text) => Object.fromEntries(new URLSearchParams(text))),
    from: params.get('from') || undefined,
    to: to && to !== 'now' ? to : undefined,
  };
}

export function showView({ origin, search, picked, from, to }: View): string {
  const params = new URLSearchParams();
  for (const [name, value] of Object.entries({ origin, search, from, to })) if (value) params.set(name, value);
  for (const tags of picked) params.append('series', seriesKey(tags));
  // Both are safe inside a value, and people can then read the link.
  return `?${params}`.replace(/%3A|%3D/g, decodeURIComponent);
}

/** The same text for the same tags, in any order. */
export function seriesKey(tags: Tags): string {
  const params = new URLSearchParams(Object.entries(tags));
  params.sort();
  return String(params);
}
