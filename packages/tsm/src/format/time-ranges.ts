import type { TimeRange } from '@marquise/types';

export const ALL_TIME: TimeRange = { from: -(2n ** 63n), to: 2n ** 63n - 1n };

export function overlaps(a: TimeRange, b: TimeRange): boolean {
  return a.from <= b.to && b.from <= a.to;
}

export function contains(outer: TimeRange, inner: TimeRange): boolean {
  return outer.from <= inner.from && inner.to <= outer.to;
}

/** Adds a range to ascending ranges with gaps between them, joining those that it touches. Returns a new list. */
export function addRange(ranges: readonly TimeRange[], added: TimeRange): TimeRange[] {
  const before = ranges.filter((range) => range.to + 1n < added.from);
  const after = ranges.filter((range) => range.from > added.to + 1n);
  const joined = ranges.slice(before.length, ranges.length - after.length).reduce(spanOf, added);
  return [...before, joined, ...after];
}

/** The least range that contains both. */
export function spanOf(a: TimeRange | undefined, b: TimeRange): TimeRange {
  if (!a) return b;
  return { from: (a.from < b.from ? a : b).from, to: (a.to > b.to ? a : b).to };
}
