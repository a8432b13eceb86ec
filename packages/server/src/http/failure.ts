// What a caller is told when a request goes wrong, and what the operator is.
import { type ServerResponse, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { PromqlError } from '@marquise/promql';
import { LimitError, QueryError } from '@marquise/types';
import { codeOf, isFullDisk, messageOf } from '@marquise/types/internal';
import type { Monitor } from '../monitor.js';
import { describeStoreFault } from '../store-faults.js';
import { HttpError, sendJson } from './call.js';
import type { Route } from './routes.js';
import { keptByTelegraf } from './telegraf.js';

/** As Node would answer, except that it has 408 for slow headers, on which Telegraf drops the batch. */
const STATUS_OF_UNREADABLE: Record<string, number> = {
  ERR_HTTP_REQUEST_TIMEOUT: 503,
  HPE_HEADER_OVERFLOW: 431,
  HPE_CHUNK_EXTENSIONS_OVERFLOW: 413,
  // The body was cut on its way, so the sender should try again.
  HPE_INVALID_EOF_STATE: 503,
};

export function answerFailure(response: ServerResponse, error: unknown, monitor: Monitor, route?: Route): void {
  const failure = asHttpError(error);
  report(failure, error, monitor);
  if (response.headersSent) return void response.destroy();
  const { status, code, message, headers, refused } = keptByTelegraf(response.req, failure);
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  if (route?.sendFailure) return void route.sendFailure(response, new HttpError(status, code, message), error);
  const parameter = error instanceof QueryError ? error.parameter : undefined;
  // Clients of InfluxDB 1 look at `error`, and those of InfluxDB 2 at `message`.
  sendJson(response, { error: message, message, code, parameter, refused }, status);
}

/** For what Node could not read as a request. */
export function answerUnreadable(error: Error, socket: Duplex, isAnswering: boolean): void {
  const status = STATUS_OF_UNREADABLE[codeOf(error) ?? ''] ?? 400;
  if (socket.writable && !isAnswering)
    socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`);
  socket.destroy();
}

function report({ status, code, message }: HttpError, error: unknown, monitor: Monitor): void {
  const isRefusal =
    [401, 403, 413].includes(status) ||
    ['UNKNOWN_ORIGIN', 'BUSY', 'QUERY_TIMEOUT'].includes(code) ||
    (code === 'TIMED_OUT' && status === 503);
  if (isRefusal) monitor.refused('http', message);
  else if (status >= 500 && code !== 'CLOSED') monitor.failed('http', error);
  else if (status === 400 && !(error instanceof QueryError || error instanceof PromqlError))
    monitor.malformed('http', error);
}

function asHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  const code = codeOf(error) ?? 'FAILED';
  const message = messageOf(error);
  if (error instanceof QueryError || code === 'BAD_WIRE') return new HttpError(400, code, message);
  if (error instanceof PromqlError) return new HttpError(code === 'BAD_QUERY' ? 400 : 422, code, message);
  if (error instanceof LimitError) return new HttpError(403, code, message);
  const fault = describeStoreFault(error);
  if (fault) return new HttpError(isFullDisk(error) ? 507 : 503, code, fault, { 'retry-after': '5' });
  return new HttpError(code === 'CLOSED' ? 503 : 500, code, message);
}
