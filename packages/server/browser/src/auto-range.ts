// The range that a view stands for.
import { fixed, type Range, rangeOf, readMs } from './range.js';
import type { View } from './view.js';

const RECENT_MS = 5 * 60_000;
export const MIN_FITTED_MS = 10_000;

/** Gives the time of the first point that a query finds in each charted series. */
type Edges = (query: Record<string, string>) => Promise<number[]>;

export function recentRange({ to = 'now' }: View): Range {
  const toMs = readMs(to, Date.now());
  return rangeOf(toMs - RECENT_MS, toMs);
}

/** Undefined if it depends on points, and there are none. */
export async function chooseRange(view: View, edges: Edges): Promise<Range | undefined> {
  const nowMs = Date.now();
  const toMs = readMs(view.to ?? 'now', nowMs);
  if (view.from !== undefined && view.from !== 'all') {
    const fromMs = readMs(view.from, nowMs);
    if (fromMs > toMs) throw new RangeError('The range starts after it ends. Choose another.');
    return rangeOf(fromMs, toMs);
  }
  const recent = fixed(recentRange(view));
  if (view.from === undefined) {
    // What has only just started still fills its charts.
    const firsts = await edges({ ...recent, order: 'asc' });
    if (firsts.length > 0) return rangeOf(Math.min(...firsts, toMs - MIN_FITTED_MS), toMs);
  }
  const until: Record<string, string> = view.to ? { to: recent.to } : {};
  const times = (await Promise.all(['asc', 'desc'].map((order) => edges({ ...until, order })))).flat();
  if (times.length === 0) return undefined;
  const [firstMs, lastMs] = [Math.min(...times), Math.max(...times)];
  const marginMs = firstMs === lastMs ? MIN_FITTED_MS : 0;
  // The last time is rounded, and may really lie a little later.
  return rangeOf(firstMs - marginMs, lastMs + marginMs + 0.01);
}
