// The routes that list series, label names and label values.
import type { Scan } from '@marquise/columns/internal';
import type { LabelMatcher } from '@marquise/promql';
import { type ListHints, listLabelNames, listLabelSets, listLabelValues } from '@marquise/promql/internal';
import { QueryError } from '@marquise/types';
import { scanOfVault } from '@marquise/vault/internal';
import { namingLimit } from '../../limits.js';
import type { PrometheusCall } from './call.js';
import { sendList } from './encode.js';
import { cutToLimit, labelNameOf, limitOf, listedRangeOf, selectorsOf } from './params.js';

type List = (scan: Scan, selectors: LabelMatcher[][], hints: ListHints) => Promise<unknown[]>;

export function series(call: PrometheusCall): Promise<void> {
  if (!call.params.has('match[]')) throw new QueryError('match[]', 'it is missing. Give a selector, such as up.');
  return answer(call, listLabelSets);
}

export function labelNames(call: PrometheusCall): Promise<void> {
  return answer(call, listLabelNames);
}

export function labelValues(call: PrometheusCall, segment: string): Promise<void> {
  const name = labelNameOf(segment);
  return answer(call, (scan, selectors, hints) => listLabelValues(scan, name, selectors, hints));
}

async function answer(call: PrometheusCall, list: List): Promise<void> {
  const { params, vault, origin, signal, holdMemory } = call;
  const { answerPoints } = call.limits;
  const limit = limitOf(params);
  const warnings: string[] = [];
  const found = await list(scanOfVault(vault, origin, signal), selectorsOf(params), {
    ...listedRangeOf(params),
    limit: Math.min(limit, answerPoints) + 1,
    signal,
    warn: (message) => void warnings.push(message),
    onMemory: holdMemory,
  });
  const items = cutToLimit(found, limit, warnings);
  if (items.length > answerPoints) {
    const problem = `the answer would have over ${answerPoints} items. Narrow match[], or add a limit.`;
    throw new QueryError('limit', namingLimit('answerPoints', problem), 'QUERY_TOO_LARGE');
  }
  await sendList(call, items, warnings);
}
