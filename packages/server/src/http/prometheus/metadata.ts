import { QueryError } from '@marquise/types';
import { compareText, describeValue } from '@marquise/types/internal';
import { type PrometheusCall, sendData } from './call.js';

/** The type, help and unit of each metric, or of the one in `metric`. As in Prometheus, a negative `limit` is none. */
export async function metadata(call: PrometheusCall): Promise<void> {
  const { params, vault, origin } = call;
  const [metric, limit] = [params.get('metric'), params.get('limit') || '-1'];
  if (!/^-?\d+$/.test(limit)) throw new QueryError('limit', `give a whole number, not ${describeValue(limit)}.`);
  const entries = [...(await vault.metadata(origin))]
    .filter(([name]) => !metric || name === metric)
    .sort(([a], [b]) => compareText(a, b))
    .slice(0, Number(limit) < 0 ? undefined : Number(limit));
  sendData(call, Object.fromEntries(entries.map(([name, entry]) => [name, [entry]])));
}
