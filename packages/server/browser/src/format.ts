// Values, times and tags as people read them.
import { showTags, type Tags } from '@marquise/types';
import type { JsonValue } from './api.js';
import { type Range, spanOf } from './range.js';

const PREFIXES = ['', 'k', 'M', 'G', 'T', 'P', 'E'];

export function showCount(count: number): string {
  return count.toLocaleString('en');
}

/** A value in the unit that its `unit` tag names. Bytes are scaled, and an integer of any other unit keeps every digit. */
export function showValue(value: JsonValue | undefined, unit = ''): string {
  if (value === undefined) return '–';
  const number = Number(value);
  if (typeof value === 'boolean' || !Number.isFinite(number)) return String(value);
  if (isBytes(unit)) {
    const power = powerOf(number);
    return `${Number((number / 1000 ** power).toPrecision(4))} ${PREFIXES[power]}${unit.replace('bytes', 'B')}`;
  }
  const digits = typeof value === 'string' || Number.isInteger(number) ? value : Number(number.toPrecision(7));
  return `${digits} ${unit === 'percent' ? '%' : unit}`.trimEnd();
}

/** The labels of an axis, with as many decimals as tell its ticks apart. */
export function showTicks(ticks: number[], step: number, unit = ''): string[] {
  const largest = Math.max(...ticks.map(Math.abs));
  if (largest >= 1e21 || largest < 1e-6) return ticks.map((tick) => String(Number(tick.toPrecision(6))));
  const power = isBytes(unit) || largest >= 10_000 ? powerOf(largest) : 0;
  const scaledStep = Number((step / 1000 ** power).toPrecision(3)).toExponential();
  const [mantissa, exponent] = scaledStep.split('e');
  const decimals = Math.min(Math.max(0, (mantissa.split('.')[1]?.length ?? 0) - Number(exponent)), 20);
  const suffix = isBytes(unit) ? ` ${PREFIXES[power]}B` : PREFIXES[power] + (unit === 'percent' ? '%' : '');
  return ticks.map((tick) => (tick === 0 ? '0' : (tick / 1000 ** power).toFixed(decimals) + suffix));
}

function isBytes(unit: string): boolean {
  return unit === 'bytes' || unit === 'bytes/s';
}

function powerOf(number: number): number {
  return Math.min(Math.floor(Math.log10(Math.max(Math.abs(number), 1)) / 3), PREFIXES.length - 1);
}

/** Local time as `2026-09-21 14:13:20`, with milliseconds if there are any. */
export function showTime(timeMs: number): string {
  const shifted = new Date(timeMs - new Date(timeMs).getTimezoneOffset() * 60_000);
  return shifted
    .toISOString()
    .replace('T', ' ')
    .replace(/(\.000)?Z$/, '');
}

export function showRange(range: Range): string {
  const unitMs = spanOf(range) < 5000 ? 1 : 1000;
  const [from, to] = [range.fromMs, range.toMs].map((ms) => showTime(ms - (ms % unitMs)));
  const zone = new Intl.DateTimeFormat('en', { timeZoneName: 'short' }).formatToParts(range.toMs).at(-1)?.value;
  return `${from} to ${from.slice(0, 10) === to.slice(0, 10) ? to.slice(11) : to} ${zone}`;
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
