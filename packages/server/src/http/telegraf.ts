// Telegraf drops a batch on statuses at which other clients keep it:
//
//   output        posts to        keeps the batch on
//   influxdb      /write          5xx, unless the words include "database not found"
//   influxdb_v2   /api/v2/write   5xx, 401, 403 and 429; it splits it on 413
import type { IncomingMessage } from 'node:http';
import { HttpError } from './call.js';

/** Where an operator can still let the points in, Telegraf gets a refusal that makes it keep them. */
export function keptByTelegraf({ url = '', headers }: IncomingMessage, refusal: HttpError): HttpError {
  const { status, code, message } = refusal;
  const canBeFixed = status === 401 || status === 403 || code === 'UNKNOWN_ORIGIN';
  if (!canBeFixed || !/^telegraf\b/i.test(headers['user-agent'] ?? '')) return refusal;
  const [path] = url.split('?', 1);
  if (path === '/write') return new HttpError(503, code, message.replace('database not found: ', ''));
  return path === '/api/v2/write' && status === 404 ? new HttpError(403, code, message) : refusal;
}
