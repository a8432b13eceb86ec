// Names and values as PromQL, so that no one's text can change the meaning of a query.
import type { Tags } from '@marquise/types';

const KEYWORD =
  /^(inf|nan|and|or|unless|atan2|bool|by|without|on|ignoring|group(_left|_right)?|offset|sum|avg|min|max|count(_values)?|stddev|stdvar|quantile|topk|bottomk|limitk|limit_ratio|marquise_pooled_quantile)$/i;

function spellLabel(name: string): string {
  return /^[a-z_]\w*$/i.test(name) && !KEYWORD.test(name) ? name : JSON.stringify(name);
}

export function spellSelector(metric: string, labels: Tags = {}): string {
  const matchers = Object.entries(labels).map(([name, value]) => `${spellLabel(name)}=${JSON.stringify(value)}`);
  if (spellLabel(metric) !== metric) return `{${[JSON.stringify(metric), ...matchers].join(', ')}}`;
  return matchers.length > 0 ? `${metric}{${matchers.join(', ')}}` : metric;
}

/** An aggregation, such as `sum by (route) (…)`. */
export function spellGroup(operator: string, by: readonly string[], operands: string): string {
  return by.length > 0 ? `${operator} by (${by.map(spellLabel).join(', ')}) (${operands})` : `${operator}(${operands})`;
}
