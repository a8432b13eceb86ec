// From label matchers to the ids of a series table, under the mapping of types' labels.ts.
import {
  compilePattern,
  IdList,
  inSteps,
  type QueryContext,
  type Scan,
  type SeriesTable,
  selectIds,
  TEXT,
} from '@marquise/columns/internal';
import {
  HISTOGRAM_WRITER,
  labelOfTagKey,
  type Matcher,
  metricNameOf,
  NAME_LABEL,
  NO_METRIC,
  tagKeyOfLabel,
} from '@marquise/types/internal';
import type { LabelMatcher, Labels } from '../storage.js';

/** Past this many, looking at every series is as quick as looking each up. */
const MAX_METRIC_CANDIDATES = 1000;

/** The names and labels of a table's sources. */
export class LabelView {
  readonly #metricKey: number;
  readonly #fieldKey: number;
  readonly #names = new Map<number, string>();
  /** By the id of a tag's key: its label, or null for a part of the name. */
  readonly #labels: (string | null)[] = [];

  constructor(readonly table: SeriesTable) {
    this.#metricKey = table.symbols.findKey('metric')?.id ?? -1;
    this.#fieldKey = table.symbols.findKey('field')?.id ?? -1;
  }

  nameOf(id: number): string {
    const { table } = this;
    const metric = table.symbolOf(id, this.#metricKey);
    const field = this.#fieldKey < 0 ? -1 : table.symbolOf(id, this.#fieldKey);
    const writer = table.extras[id] > 0 ? table.symbols.values[table.extras[id] - 1] : '';
    const isIncrements = table.isIncrements(id) && !writer.startsWith(HISTOGRAM_WRITER);
    // A Map holds 2^24 entries, so no table has more symbols of one key. The factor leaves room for several.
    const key = 2 * ((field + 1) * 2 ** 26 + metric + 1) + Number(isIncrements);
    let name = this.#names.get(key);
    if (name !== undefined) return name;
    name = metricNameOf(table.symbols.values[metric], table.symbols.values[field], isIncrements);
    this.#names.set(key, name);
    return name;
  }

  /** Undefined for a part of the name, and for an empty tag. */
  labelOf(symbol: number): string | undefined {
    const { symbols } = this.table;
    const keyId = symbols.keyIds[symbol];
    if (this.#labels[keyId] === undefined) this.#labels[keyId] = labelOfTagKey(symbols.keys[keyId].name) ?? null;
    return symbols.values[symbol] === '' ? undefined : (this.#labels[keyId] ?? undefined);
  }

  labelsOf(id: number): Labels {
    const { tags, tagStarts, symbols } = this.table;
    const labels: Record<string, string> = { [NAME_LABEL]: this.nameOf(id) };
    for (let at = tagStarts[id]; at < tagStarts[id + 1]; at++) {
      const [label, value] = [this.labelOf(tags[at]), symbols.values[tags[at]]];
      if (label === '__proto__') Object.defineProperty(labels, label, { value, enumerable: true });
      else if (label !== undefined) labels[label] = value;
    }
    return labels;
  }

  /** The same for all sources of one label set, however their tags spell it. */
  keyOf(id: number): string {
    const { tags, tagStarts } = this.table;
    const units: number[] = [];
    for (let at = tagStarts[id]; at < tagStarts[id + 1]; at++) {
      if (this.labelOf(tags[at]) !== undefined) units.push(tags[at] >>> 15, tags[at] & 0x7fff);
    }
    return String.fromCharCode(units.length, ...units) + this.nameOf(id);
  }
}

/** The numeric sources that pass all the matchers, in no set order. */
export async function selectSources(
  scan: Scan,
  matchers: readonly LabelMatcher[],
  context: QueryContext,
): Promise<{ view: LabelView; ids: Uint32Array }> {
  const nameTests = await Promise.all(matchers.filter(({ name }) => name === NAME_LABEL).map(nameTestOf));
  const metrics = nameTests.flatMap(({ literals }) => (literals ? metricMatcherOf(literals) : []));
  const selector = { matchers: [...matchers.filter(({ name }) => name !== NAME_LABEL).map(tagMatcherOf), ...metrics] };
  const table = await scan.table(selector, context.onLoss);
  const candidates = await selectIds(table, selector, context);
  const view = new LabelView(table);
  const verdicts = new Map<string, boolean>();
  const hasName = (id: number): boolean => {
    const name = view.nameOf(id);
    if (!verdicts.has(name))
      verdicts.set(
        name,
        nameTests.every(({ test }) => test(name)),
      );
    return verdicts.get(name) as boolean;
  };
  const ids = new IdList();
  await inSteps(candidates.length, context, (start, end) => {
    for (let i = start; i < end; i++) {
      if (table.kindIndexOf(candidates[i]) < TEXT && (nameTests.length === 0 || hasName(candidates[i])))
        ids.push(candidates[i]);
    }
  });
  return { view, ids: ids.ids };
}

async function nameTestOf({
  op,
  value,
}: LabelMatcher): Promise<{ test(name: string): boolean; literals?: readonly string[] }> {
  const pattern = op.endsWith('~')
    ? await compilePattern(value)
    : { test: (name: string) => name === value, literals: [value] };
  return op.startsWith('!') ? { test: (name) => !pattern.test(name) } : pattern;
}

/** Narrows the search to the values of `metric` that these names can start with: any `_` may be where `field` begins. */
function metricMatcherOf(names: readonly string[]): Matcher[] {
  const metrics = new Set<string>();
  for (const name of names) {
    for (
      let at = name.indexOf('_', 1);
      at > 0 && metrics.size <= MAX_METRIC_CANDIDATES;
      at = name.indexOf('_', at + 1)
    ) {
      metrics.add(name.slice(0, at));
    }
    metrics.add(name);
  }
  if (metrics.has(NO_METRIC) || metrics.size > MAX_METRIC_CANDIDATES) return [];
  if (metrics.size === 1) return [{ key: 'metric', test: 'equal', value: [...metrics][0] }];
  const value = Array.from(metrics, (metric) => metric.replace(/[\\^$.|?*+()[\]{}]/g, '\\$&')).join('|');
  return value.length < 50_000 ? [{ key: 'metric', test: 'regex', value }] : [];
}

/** A label that is missing equals the empty text, which is how a regex sees a missing tag. */
function tagMatcherOf({ name, op, value }: LabelMatcher): Matcher {
  const key = tagKeyOfLabel(name);
  if (op.endsWith('~') || value === '') return { key, test: op.startsWith('!') ? 'notRegex' : 'regex', value };
  return { key, test: op === '=' ? 'equal' : 'not', value };
}
