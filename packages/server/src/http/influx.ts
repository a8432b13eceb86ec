// What InfluxDB's clients ask before they write.
import { describeStoreFault } from '../store-faults.js';
import { readBody } from './body.js';
import { type Call, grantedOrigin, HttpError, sendJson } from './call.js';

/** The first release with both write routes. Clients choose their dialect by it. */
export const INFLUX_VERSION = '1.8.10';

const CREATE_DATABASE = /^CREATE\s+DATABASE\s+(?:"((?:[^"\\]|\\.)+)"|(\w+))(?:\s+WITH\s[^;]*)?$/i;
const MAX_STATEMENT_BYTES = 64 * 1024;

export function ping({ response, params }: Call): void {
  if (params.get('verbose') === 'true') sendJson(response, { version: INFLUX_VERSION });
  else response.writeHead(204).end();
}

/** Anyone may ask, so the error's own words go only to the log. */
export async function health({ response, vault, monitor }: Call): Promise<void> {
  try {
    await vault.store.checkHealth?.();
  } catch (error) {
    monitor.failed('http', error);
    const message = describeStoreFault(error) ?? 'The server cannot store writes. Its log says why.';
    return sendJson(response, { name: 'marquise', message, status: 'fail', checks: [] }, 503);
  }
  sendJson(response, { name: 'marquise', message: 'ready for queries and writes', status: 'pass', checks: [] });
}

/** Of InfluxQL there is only what writers need. */
export async function influxQuery(call: Call): Promise<void> {
  const statement = (call.params.get('q') ?? (await formOf(call)).get('q') ?? '').trim().replace(/;$/, '').trim();
  const created = CREATE_DATABASE.exec(statement);
  if (created) {
    const name = created[2] ?? created[1].replace(/\\(.)/g, '$1');
    grantedOrigin(call, 'write', name);
    await call.vault.createOrigin(name);
    return sendJson(call.response, { results: [{ statement_id: 0 }] });
  }
  if (!/^SHOW\s+DATABASES$/i.test(statement)) {
    throw new HttpError(
      400,
      'NO_INFLUXQL',
      'Of InfluxQL, this server takes only CREATE DATABASE and SHOW DATABASES. Read through /api/query.',
    );
  }
  const { rights, vault } = call;
  const origins = (await vault.origins()).filter((origin) => rights.may('read', origin) || rights.may('write', origin));
  const names = await vault.originNames();
  const shown = origins.map((origin) => names.get(origin) ?? origin).sort();
  const series = [{ name: 'databases', columns: ['name'], values: shown.map((name) => [name]) }];
  sendJson(call.response, { results: [{ statement_id: 0, series }] });
}

async function formOf(call: Call): Promise<URLSearchParams> {
  const limits = { ...call.limits, inflatedBytes: Math.min(MAX_STATEMENT_BYTES, call.limits.inflatedBytes) };
  const chunks: Buffer[] = [];
  await readBody({ ...call, limits }, (chunk) => chunks.push(chunk));
  return new URLSearchParams(Buffer.concat(chunks).toString());
}
