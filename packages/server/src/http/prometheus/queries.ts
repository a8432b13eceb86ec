// The routes that evaluate PromQL.
import { type QueryOptions, query, queryRange, type Result, type Storage } from '@marquise/promql';
import { storageOfScan } from '@marquise/promql/internal';
import { QueryError } from '@marquise/types';
import { scanOfVault } from '@marquise/vault/internal';
import type { PrometheusCall } from './call.js';
import { sendResult } from './encode.js';
import { cutToLimit, durationOf, limitOf, required, timeOf } from './params.js';

type Evaluate = (storage: Storage, expr: string, options: QueryOptions) => Promise<Result>;

export function instantQuery(call: PrometheusCall): Promise<void> {
  const timeMs = timeOf(call.params, 'time') ?? Date.now();
  return answer(call, (storage, expr, options) => query(storage, expr, timeMs, options));
}

export function rangeQuery(call: PrometheusCall): Promise<void> {
  const { params } = call;
  const [startMs, endMs] = ['start', 'end'].map((name) => required(name, timeOf(params, name)));
  const stepMs = required('step', durationOf(params, 'step'));
  if (endMs < startMs) throw new QueryError('end', 'it is before the start. Swap them.');
  return answer(call, (storage, expr, options) => queryRange(storage, expr, { startMs, endMs, stepMs }, options));
}

async function answer(call: PrometheusCall, evaluate: Evaluate): Promise<void> {
  const { params, vault, origin, signal, holdMemory } = call;
  const expr = required('query', params.get('query') || undefined);
  const limit = limitOf(params);
  const lookbackMs = /^0s?$/.test(params.get('lookback_delta') ?? '')
    ? undefined
    : durationOf(params, 'lookback_delta');
  const timeoutMs = Math.min(durationOf(params, 'timeout') ?? Number.POSITIVE_INFINITY, call.limits.requestMs);
  const held = { scan: 0, engine: 0 };
  const holding = (part: keyof typeof held) => (sizeBytes: number) => {
    held[part] = sizeBytes;
    holdMemory?.(held.scan + held.engine);
  };
  const storage = storageOfScan(scanOfVault(vault, origin, signal), { onMemory: holding('scan') });
  const options = { signal, lookbackMs, limits: { timeoutMs }, onMemory: holding('engine') };
  await sendResult(call, withinLimit(await evaluate(storage, expr, options), limit));
}

function withinLimit(result: Result, limit: number): Result {
  const warnings = [...result.warnings];
  if (result.type === 'vector') return { ...result, samples: cutToLimit(result.samples, limit, warnings), warnings };
  if (result.type === 'matrix') return { ...result, series: cutToLimit(result.series, limit, warnings), warnings };
  return result;
}
