// What a caller is told when a request goes wrong, and what the operator is.
import type { ServerResponse } from 'node:http';
import { LimitError, QueryError } from '@marquise/types';
import { codeOf, isFullDisk, messageOf } from '@marquise/types/internal';
import { FULL_DISK } from '../full-disk.js';
import type { Monitor } from '../monitor.js';
import { HttpError, sendJson } from './call.js';

export function answerFailure(response: ServerResponse, error: unknown, monitor: Monitor): void {
  const { status, code, message, headers, refused } = asHttpError(error);
  if ([401, 403, 413].includes(status) || ['UNKNOWN_ORIGIN', 'BUSY'].includes(code)) monitor.refused('http', message);
  else if (status >= 500 && code !== 'CLOSED') monitor.failed('http', error);
  else if (status === 400 && !(error instanceof QueryError)) monitor.malformed('http', error);
  if (response.headersSent) return void response.destroy();
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  const parameter = error instanceof QueryError ? error.parameter : undefined;
  // Clients of InfluxDB 1 look at `error`, and those of InfluxDB 2 at `message`.
  sendJson(response, { error: message, message, code, parameter, refused }, status);
}

function asHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  const code = codeOf(error) ?? 'FAILED';
  const message = messageOf(error);
  if (error instanceof QueryError || code === 'BAD_WIRE') return new HttpError(400, code, message);
  if (error instanceof LimitError) return new HttpError(403, code, message);
  if (isFullDisk(error)) return new HttpError(507, code, FULL_DISK, { 'retry-after': '5' });
  return new HttpError(code === 'CLOSED' ? 503 : 500, code, message);
}
