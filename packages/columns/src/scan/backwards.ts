import type { PayloadColumn, TimeRange } from '@marquise/types';

const PAGE_POINTS = 100_000;

/**
 * Newest first, from a store that reads only forwards, as Vaultaire's protocol does. One pass finds where the pages
 * begin and keeps the last. The others are read again when they are wanted, so only one is ever in memory.
 */
export async function* readBackwards(
  read: (range: TimeRange) => AsyncIterable<PayloadColumn>,
  range: TimeRange,
  signal: AbortSignal | undefined,
): AsyncGenerator<PayloadColumn> {
  const starts = [range.from];
  let page: PayloadColumn[] = [];
  let weight = 0;
  for await (const column of read(range)) {
    signal?.throwIfAborted();
    if (weight >= PAGE_POINTS && column.times.length > 0) {
      starts.push(column.times[0]);
      page = [];
      weight = 0;
    }
    page.push(column);
    weight += weightOf(column);
  }
  for (let index = starts.length - 1; ; index--) {
    for (const { times, payloads } of page.reverse())
      yield { times: times.toReversed(), payloads: payloads.toReversed() };
    if (index === 0) return;
    page = [];
    for await (const column of read({ from: starts[index - 1], to: starts[index] - 1n })) page.push(column);
  }
}

/** What a column costs in memory, counted in numeric points. */
export function weightOf({ times, payloads }: PayloadColumn): number {
  return Array.isArray(payloads) ? payloads.reduce((sum, bytes) => sum + 8 + bytes.length / 16, 0) : times.length;
}
