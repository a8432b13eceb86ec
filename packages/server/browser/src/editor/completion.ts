// What the editor offers comes from the census, which is quick however many series there are.
import type { CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import type { PrometheusClient } from '@prometheus-io/codemirror-promql';
import type { Params } from '../api.js';
import type { Census } from '../promql/census.js';
import { spellSelector } from '../promql/spell.js';

export type Lookup = (path: 'census', params: Params) => Promise<Census>;

/** @param typed Gives the word before the cursor, which finds names beyond the most that a census lists. */
export function clientOf(lookup: Lookup, typed: () => string): PrometheusClient {
  const census = (metric: string | undefined, search = ''): Promise<Census | undefined> => {
    const params = { limit: '200', search, ...(metric && { 'match[]': spellSelector(metric) }) };
    // Typing goes on without offers. Running the query says what is wrong with the server.
    return lookup('census', Object.entries(params)).catch(() => undefined);
  };
  const namesOf = (list: { name: string }[] = []): string[] => list.map(({ name }) => name);
  return {
    metricNames: async () => namesOf((await census(undefined, typed()))?.metrics),
    labelNames: async (metric) => namesOf((await census(metric))?.labels),
    labelValues: async (label, metric) =>
      namesOf((await census(metric, typed()))?.labels.find(({ name }) => name === label)?.values),
    metricMetadata: async () => ({}),
    series: async () => [],
    flags: async () => ({}),
  };
}

/** The library does not know our one addition to the language. */
export function completeOurs(context: CompletionContext): CompletionResult | null {
  const word = context.matchBefore(/\b(mar|poo|qua)\w*/);
  const option = {
    label: 'marquise_pooled_quantile',
    type: 'keyword',
    info: 'A quantile of all the points of a group of series',
  };
  return word && { from: word.from, options: [option] };
}
