// What a store keeps of the metadata of one origin's metrics. It is stored as JSON:
//
//   [[name, type, help, unit], ...]    the one that changed last at the end
import type { MetricMetadata, MetricType } from '@marquise/types';

const MAX_TEXT_CHARACTERS = 4096;
/** Of one origin. Past it, the entries that changed longest ago go. */
const MAX_CHARACTERS = 4 * 2 ** 20;
const ENTRY_OVERHEAD_CHARACTERS = 32;

type Entries = ReadonlyMap<string, MetricMetadata>;
type Row = [name: string, type: MetricType, help: string, unit: string];

export function rowsOfMetadata(entries: Entries): Row[] {
  return Array.from(entries, ([name, { type, help, unit }]): Row => [name, type, help, unit]);
}

export function metadataOfRows(rows: readonly Row[]): Map<string, MetricMetadata> {
  return new Map(rows.map(([name, type, help, unit]) => [name, { type, help, unit }]));
}

/** Gives `known` itself if nothing changes, which is the usual case, since senders repeat themselves. */
export function mergeMetadata(known: Entries, given: Entries): Entries {
  const changed = [...given]
    .filter(([name]) => name.length <= MAX_TEXT_CHARACTERS)
    .map(([name, { type, help, unit }]) => [name, { type, help: cut(help), unit: cut(unit) }] as const)
    .filter(([name, metadata]) => !isSame(metadata, known.get(name)));
  return changed.length === 0 ? known : withChanges(known, changed);
}

function cut(text: string): string {
  return text.slice(0, MAX_TEXT_CHARACTERS).toWellFormed();
}

function isSame(a: MetricMetadata, b: MetricMetadata | undefined): boolean {
  return a.type === b?.type && a.help === b.help && a.unit === b.unit;
}

function withChanges(known: Entries, changed: readonly (readonly [string, MetricMetadata])[]): Entries {
  const entries = new Map(known);
  for (const [name, metadata] of changed) {
    entries.delete(name);
    entries.set(name, metadata);
  }
  let characters = 0;
  for (const [name, { help, unit }] of [...entries].reverse()) {
    characters += ENTRY_OVERHEAD_CHARACTERS + name.length + help.length + unit.length;
    if (characters > MAX_CHARACTERS) entries.delete(name);
  }
  return entries;
}
