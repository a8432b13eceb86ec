// Times and tags as people read them.
import { showTags, type Tags } from '@marquise/types';
import { type Range, spanOf } from './range.js';

/** The page has one zone at a time, which the view sets. */
export const zone = { isUtc: false };

/** A time in that zone, as `2026-09-21 14:13:20`, with milliseconds if there are any. */
export function showTime(timeMs: number): string {
  const shifted = new Date(zone.isUtc ? timeMs : timeMs - new Date(timeMs).getTimezoneOffset() * 60_000);
  return shifted
    .toISOString()
    .replace('T', ' ')
    .replace(/(\.000)?Z$/, '');
}

export function showRange(range: Range): string {
  const unitMs = spanOf(range) < 5000 ? 1 : 1000;
  const [from, to] = [range.fromMs, range.toMs].map((ms) => showTime(ms - (ms % unitMs)));
  const timeZone = zone.isUtc ? 'UTC' : undefined;
  const name = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'short' })
    .formatToParts(range.toMs)
    .at(-1)?.value;
  return `${from} to ${from.slice(0, 10) === to.slice(0, 10) ? to.slice(11) : to} ${name}`;
}

/** What a series is called, and the tags that the name leaves unsaid. */
export function nameOf(tags: Tags): { name: string; rest: Tags } {
  const { metric, field, ...rest } = tags;
  if (metric) return { name: field ? `${metric} · ${field}` : metric, rest };
  return { name: showTags(tags) || '(no tags)', rest: {} };
}

/** The pairs that every one of them has. */
export function sharedTags([first = {}, ...others]: Tags[]): Tags {
  const pairs = Object.entries(first).filter(([key, value]) => others.every((tags) => tags[key] === value));
  return Object.fromEntries(pairs);
}

export function without(tags: Tags, keys: string[]): Tags {
  return Object.fromEntries(Object.entries(tags).filter(([key]) => !keys.includes(key)));
}
