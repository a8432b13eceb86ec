// Ranges of time, in milliseconds since 1970: a chart can show nothing finer.
import { readTime, TimeStamp } from '@marquise/types';
import type { View } from './view.js';

const MAX_MS = Number(TimeStamp.MAX / 1_000_000n);
const MIN_SPAN_MS = 10;
const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
export const ROUND_WIDTHS_MS = [
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
  ...[SECOND, MINUTE].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((count) => count * unit)),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
];

export interface Range {
  readonly fromMs: number;
  readonly toMs: number;
}

export type RangeChange = Pick<View, 'from' | 'to'>;

/** Throws an error that says what is wrong with the text. */
export function readMs(text: string, nowMs: number): number {
  return Number(readTime(text, BigInt(nowMs) * 1_000_000n) / 1_000_000n);
}

/** Whole milliseconds that cover both ends, are far enough apart to draw, and are times that a vault can hold. */
export function rangeOf(fromMs: number, toMs: number): Range {
  const from = Math.min(Math.max(0, Math.floor(fromMs)), MAX_MS - MIN_SPAN_MS);
  return { fromMs: from, toMs: Math.min(Math.max(Math.ceil(toMs), from + MIN_SPAN_MS), MAX_MS) };
}

export function spanOf({ fromMs, toMs }: Range): number {
  return toMs - fromMs;
}

/** As parameters of a view or of a query. */
export function fixed({ fromMs, toMs }: Range): { from: string; to: string } {
  return { from: new Date(fromMs).toISOString(), to: new Date(toMs).toISOString() };
}

/** A live view of about that length. */
export function following(spanMs: number): RangeChange {
  const unitMs = [DAY, HOUR, MINUTE].find((unit) => spanMs >= 10 * unit) ?? SECOND;
  return { from: `-${showDuration(Math.max(1, Math.round(spanMs / unitMs)) * unitMs)}`, to: undefined };
}

/** A live view stays live. Any other keeps its middle. */
export function zoomed(range: Range, factor: number, isLive: boolean): RangeChange {
  const spanMs = spanOf(range) * factor;
  const middleMs = (range.fromMs + range.toMs) / 2;
  if (isLive && Math.abs(range.toMs - Date.now()) < Math.max(spanOf(range) / 2, 5 * SECOND)) return following(spanMs);
  return fixed(rangeOf(middleMs - spanMs / 2, middleMs + spanMs / 2));
}

export function shifted(range: Range, fraction: number): RangeChange {
  const stepMs = Math.max(Math.round(spanOf(range) * fraction), -range.fromMs);
  return fixed(rangeOf(range.fromMs + stepMs, range.toMs + stepMs));
}

/** A round width that cuts the range into at most `count` windows. Round widths keep a live chart from shimmering. */
export function windowMs(range: Range, count: number): number {
  const leastMs = spanOf(range) / count;
  return ROUND_WIDTHS_MS.find((width) => width >= leastMs) ?? Math.ceil(leastMs / DAY) * DAY;
}

export function showDuration(ms: number): string {
  const units = Object.entries({ d: DAY, h: HOUR, m: MINUTE, s: SECOND });
  const [name, unitMs] = units.find(([, unit]) => ms % unit === 0) ?? ['ms', 1];
  return `${ms / unitMs}${name}`;
}
