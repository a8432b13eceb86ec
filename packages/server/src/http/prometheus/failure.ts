// Failures in the shape and with the statuses that Prometheus's clients expect.
import type { ServerResponse } from 'node:http';
import { PromqlError } from '@marquise/promql';
import { type HttpError, sendJson } from '../call.js';

/** Grafana shows the words of an error only if its status is 400, 422 or 503. */
const BY_CODE: Readonly<Record<string, [status: number, errorType: string]>> = {
  QUERY_FAILED: [422, 'execution'],
  QUERY_TOO_LARGE: [422, 'execution'],
  QUERY_TIMEOUT: [503, 'timeout'],
  TIMED_OUT: [503, 'timeout'],
};

const TYPE_OF_STATUS: Readonly<Record<number, string>> = {
  401: 'unauthorized',
  403: 'forbidden',
  404: 'not_found',
  503: 'unavailable',
};

export function sendFailure(response: ServerResponse, { status, code, message }: HttpError, cause: unknown): void {
  const usual = TYPE_OF_STATUS[status] ?? (status < 500 ? 'bad_data' : 'internal');
  const [shownStatus, errorType] = BY_CODE[code] ?? [status, usual];
  const position = cause instanceof PromqlError ? cause.position : undefined;
  sendJson(response, { status: 'error', errorType, error: message, code, position }, shownStatus);
}
