import type { Labels } from './storage.js';

export const NAME = '__name__';
/** What describes a metric, and so no longer holds once something has been computed from it. */
const METADATA = [NAME, '__type__', '__unit__'];

/** Empty if it is missing, even for a name such as `constructor`. */
export function labelOf(labels: Labels, name: string): string {
  const value = labels[name];
  return typeof value === 'string' ? value : '';
}

/** An empty value removes the label. */
export function withLabel(labels: Labels, name: string, value: string): Labels {
  return value === '' ? without(labels, [name]) : { ...labels, [name]: value };
}

export function only(labels: Labels, names: readonly string[]): Labels {
  return filtered(labels, names, true);
}

export function without(labels: Labels, names: readonly string[]): Labels {
  return filtered(labels, names, false);
}

function filtered(labels: Labels, names: readonly string[], keepsNamed: boolean): Labels {
  let kept: Record<string, string> = {};
  for (const name of Object.keys(labels)) {
    if (names.includes(name) !== keepsNamed) continue;
    // An assignment to this name would be taken for a change of prototype.
    if (name === '__proto__') kept = { ...kept, [name]: labels[name] };
    else kept[name] = labels[name];
  }
  return kept;
}

export function withoutName(labels: Labels): Labels {
  return without(labels, METADATA);
}

/** Equal for equal label sets and no others. Keys sort as their label sets do: by each name, then its value. */
export function keyOf(labels: Labels, names: readonly string[] = Object.keys(labels).sort()): string {
  let key = '';
  for (const name of names) key += part(name) + part(labelOf(labels, name));
  return key;
}

function part(text: string): string {
  return `${text.includes('\0') ? text.replaceAll('\0', '\0\x01') : text}\0\0`;
}

/** The labels that decide a group or a match: those named, or all but those named and the metric's name. */
export interface Grouping {
  readonly names: readonly string[];
  readonly excludes: boolean;
}

export function groupLabels(labels: Labels, { names, excludes }: Grouping): Labels {
  return excludes ? without(labels, [NAME, ...names]) : only(labels, names);
}

export function groupKey(labels: Labels, { names, excludes }: Grouping): string {
  if (!excludes) return keyOf(labels, names);
  const kept = Object.keys(labels).filter((name) => name !== NAME && !names.includes(name));
  return keyOf(labels, kept.sort());
}

export function formatLabels(labels: Labels): string {
  const pairs = Object.keys(labels).sort();
  return `{${pairs.map((name) => `${name}=${JSON.stringify(labels[name])}`).join(', ')}}`;
}
