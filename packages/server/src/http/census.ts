// The counts of series behind the page's browser and its view for operators.
import { takeCensus } from '@marquise/promql/internal';
import { QueryError } from '@marquise/types';
import { scanOfVault } from '@marquise/vault/internal';
import { type Call, grantedOrigin, sendJson } from './call.js';
import { selectorsOf } from './prometheus/params.js';

const DEFAULT_LIMIT = 20;
const MAX_LIMIT = 200;

export async function census(call: Call): Promise<void> {
  const { params, vault, signal, holdMemory } = call;
  const name = params.get('origin');
  if (!name) throw new QueryError('origin', 'it is missing. /api/origins lists them.');
  const origin = grantedOrigin(call, 'read', name);
  const [matchers = [], second] = selectorsOf(params);
  if (second) throw new QueryError('match[]', 'it is given twice. A census takes one selector.');
  const limit = Number(params.get('limit') ?? DEFAULT_LIMIT);
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_LIMIT) {
    throw new QueryError('limit', `give a whole number from 1 to ${MAX_LIMIT}.`);
  }
  const warnings: string[] = [];
  const found = await takeCensus(scanOfVault(vault, origin, signal), matchers, {
    limit,
    search: (params.get('search') ?? '').split(/\s+/).filter(Boolean),
    names: params.getAll('name'),
    signal,
    onMemory: holdMemory,
    onIncomplete: (message) => warnings.push(message),
  });
  const metadata = await vault.metadata(origin);
  const metrics = found.metrics.map((metric) => ({ ...metadata.get(metric.name), ...metric }));
  sendJson(call.response, { ...found, metrics, ...(warnings.length > 0 && { warnings }) });
}
