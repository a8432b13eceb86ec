// From matchers to ids. A condition is tried once for each value of its key, never for each series.
import type { Selector } from '@marquise/types';
import type { Matcher, Pacer } from '@marquise/types/internal';
import { IdList, idRange, inSteps } from './arrays.js';
import { compilePattern, type Pattern } from './pattern.js';
import type { SeriesTable } from './series-table.js';
import type { TagKey } from './symbols.js';

/** What a tag must be. */
interface Condition extends Pattern {
  /** Whether a series that lacks the tag passes. */
  readonly allowsAbsence: boolean;
}

/** The state of a symbol in a selection. It starts as 0, for not yet tried. */
const IRRELEVANT = 1;
const PASSES = 2;
const PASSES_REQUIRED = 3;
const FAILS = 4;

/** The live ids that a selector chooses, in no set order. Its time range plays no part here. */
export async function selectIds(table: SeriesTable, selector: Selector, pacer: Pacer): Promise<Uint32Array> {
  const conditions = new Map<TagKey, Condition>();
  for (const [name, condition] of await conditionsOf(selector.matchers)) {
    const key = table.symbols.findKey(name);
    if (key) conditions.set(key, condition);
    else if (!condition.allowsAbsence) return new Uint32Array(0);
  }
  const required = [...conditions].filter(([, { allowsAbsence }]) => !allowsAbsence);
  const postings = required.length > 0 ? await table.postings() : undefined;
  const { count, symbols, tags, tagStarts } = table;
  const states = new Uint8Array(symbols.count);
  const stateOf = (symbol: number): number => {
    const condition = conditions.get(symbols.keyOf(symbol));
    if (!condition) states[symbol] = selector.exact ? FAILS : IRRELEVANT;
    else if (!condition.test(symbols.values[symbol])) states[symbol] = FAILS;
    else states[symbol] = condition.allowsAbsence ? PASSES : PASSES_REQUIRED;
    return states[symbol];
  };

  // The required tag that the fewest ids pass names the candidates. Plain values go first, as they cost no search.
  let best: { symbols: number[]; uses: number } | undefined;
  const costOf = ([key, { literals }]: [TagKey, Condition]): number => literals?.length ?? key.symbols.size;
  for (const entry of required.sort((a, b) => costOf(a) - costOf(b))) {
    if (best && costOf(entry) > best.uses) break;
    const [key, { literals }] = entry;
    const found = { symbols: [] as number[], uses: 0 };
    await pacer.forEach(
      literals?.flatMap((value) => key.symbols.get(value) ?? []) ?? key.symbols.values(),
      (symbol) => {
        if (symbol >= states.length || stateOf(symbol) === FAILS) return;
        found.symbols.push(symbol);
        found.uses += symbols.uses[symbol];
      },
    );
    if (!best || found.uses < best.uses) best = found;
  }

  const selected = new IdList();
  const consider = (candidates: Uint32Array, start: number, end: number): void => {
    next: for (let i = start; i < end; i++) {
      const id = candidates[i];
      if (!table.isLive(id)) continue;
      let met = 0;
      for (let at = tagStarts[id], last = tagStarts[id + 1]; at < last; at++) {
        const state = states[tags[at]] || stateOf(tags[at]);
        if (state === FAILS) continue next;
        if (state === PASSES_REQUIRED) met++;
      }
      if (met === required.length) selected.push(id);
    }
  };
  // A condition that has not been tried yet may be slow, so the steps are short.
  const considerAll = (ids: Uint32Array): Promise<void> =>
    inSteps(ids.length, pacer, (start, end) => consider(ids, start, end), 512);
  for (const [i, symbol] of (best?.symbols ?? []).entries()) {
    const ids = postings?.idsOf(symbol) as Uint32Array;
    if (ids.length > 64) await considerAll(ids);
    else consider(ids, 0, ids.length);
    if (i % 64 === 63 && pacer.isDue) await pacer.pause();
  }
  await considerAll(idRange(postings?.count ?? 0, count));
  return selected.ids;
}

/** The ids with every word somewhere in their tags, as `showTags` has them, in any case. */
export async function searchIds(
  table: SeriesTable,
  ids: Uint32Array,
  words: readonly string[],
  pacer: Pacer,
): Promise<Uint32Array> {
  const { symbols, tags, tagStarts } = table;
  let found = ids;
  for (const word of new Set(words.map((text) => text.toLowerCase()))) {
    const states = new Uint8Array(symbols.count);
    const kept = new IdList();
    const candidates = found;
    await inSteps(candidates.length, pacer, (start, end) => {
      for (let i = start; i < end; i++) {
        const id = candidates[i];
        let at = tagStarts[id];
        for (; at < tagStarts[id + 1]; at++) {
          states[tags[at]] ||= symbols.show(tags[at]).toLowerCase().includes(word) ? PASSES : FAILS;
          if (states[tags[at]] === PASSES) break;
        }
        if (at < tagStarts[id + 1]) kept.push(id);
      }
    });
    found = kept.ids;
    if (pacer.isDue) await pacer.pause();
  }
  return found;
}

/** The ids in the order of their tags, with the sources of one series side by side. It may overwrite `ids`. */
export async function sortByTags(table: SeriesTable, ids: Uint32Array, pacer: Pacer): Promise<Uint32Array> {
  if (ids.length < 2) return ids;
  let highest = 0;
  for (let i = 0; i < ids.length; i++) if (ids[i] > highest) highest = ids[i];
  const order = await table.order(highest + 1);
  if (ids.length < 16_384) {
    return ids
      .map((id) => order.ranks[id])
      .sort()
      .map((rank) => order.ids[rank]);
  }
  const isChosen = new Uint8Array(order.ids.length);
  await inSteps(ids.length, pacer, (start, end) => {
    for (let i = start; i < end; i++) isChosen[order.ranks[ids[i]]] = 1;
  });
  let length = 0;
  await inSteps(isChosen.length, pacer, (start, end) => {
    for (let rank = start; rank < end; rank++) if (isChosen[rank]) ids[length++] = order.ids[rank];
  });
  return ids;
}

/** One condition for each key. */
async function conditionsOf(matchers: readonly Matcher[]): Promise<Map<string, Condition>> {
  const byKey = new Map<string, Condition[]>();
  for (const matcher of matchers) {
    const condition = await conditionOf(matcher);
    if (!byKey.get(matcher.key)?.push(condition)) byKey.set(matcher.key, [condition]);
  }
  const joined = (all: Condition[]): Condition => ({
    test: (value) => all.every((condition) => condition.test(value)),
    allowsAbsence: all.every((condition) => condition.allowsAbsence),
    literals: all.find((condition) => condition.literals)?.literals,
  });
  return new Map(Array.from(byKey, ([key, all]) => [key, all.length === 1 ? all[0] : joined(all)]));
}

async function conditionOf({ key, test, value: given }: Matcher): Promise<Condition> {
  switch (test) {
    case 'equal':
      return { test: (value) => value === given, allowsAbsence: false, literals: [given] };
    case 'not':
      return { test: (value) => value !== given, allowsAbsence: true };
    case 'prefix':
      return { test: (value) => value.startsWith(given), allowsAbsence: false };
    case 'present':
    case 'absent':
      return { test: () => test === 'present', allowsAbsence: test === 'absent' };
    // As in Prometheus, a pattern sees a missing tag as empty.
    case 'regex': {
      const pattern = await compilePattern(given, `regex.${key}`);
      return { ...pattern, allowsAbsence: pattern.test('') };
    }
    case 'notRegex': {
      const pattern = await compilePattern(given, `notRegex.${key}`);
      return { test: (value) => !pattern.test(value), allowsAbsence: !pattern.test('') };
    }
  }
}
