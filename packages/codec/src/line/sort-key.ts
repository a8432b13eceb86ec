import { findDelimiter } from '../series-key.js';
import type { LineProblem } from './problems.js';

/** Checks a series key, and puts its tags in order. */
export function sortKey(spelling: string): { rawKey: string } | LineProblem {
  const measurement = spelling.slice(0, findDelimiter(spelling, ',', 0));
  if (measurement === '') return 'missing measurement';
  const tags: string[] = [];
  const keys: string[] = [];
  let isSorted = true;
  for (let comma = measurement.length; comma < spelling.length; ) {
    const tag = spelling.slice(comma + 1, findDelimiter(spelling, ',', comma + 1));
    comma += tag.length + 1;
    const equals = findDelimiter(tag, '=', 0);
    if (equals === 0) return 'missing tag key';
    if (equals >= tag.length - 1) return 'missing tag value';
    if (findDelimiter(tag, '=', equals + 1) < tag.length) return 'invalid tag format';
    const key = tag.slice(0, equals);
    if (key === 'time') return 'invalid tag key';
    if (keys.length > 0 && key <= keys[keys.length - 1]) isSorted = false;
    keys.push(key);
    tags.push(tag);
  }

  let rawKey = spelling;
  if (!isSorted) {
    const order = keys.map((_, index) => index).sort((a, b) => (keys[a] < keys[b] ? -1 : Number(keys[a] > keys[b])));
    if (order.some((index, i) => i > 0 && keys[index] === keys[order[i - 1]])) return 'duplicate tags';
    rawKey = [measurement, ...order.map((index) => tags[index])].join(',');
  }
  return { rawKey };
}
