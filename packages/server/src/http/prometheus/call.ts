// A request to Prometheus's API: its origin, its parameters, and the envelope of its answer.
import type { Origin } from '@marquise/types';
import { originFor } from '@marquise/types';
import type { Action } from '../../access/access.js';
import { readBody } from '../body.js';
import { type Call, grantedOrigin, HttpError, sendJson } from '../call.js';

export interface PrometheusCall extends Call {
  /** The caller's grant for it has been checked. */
  readonly origin: Origin;
  /** What the caller called the origin. */
  readonly originName: string;
}

const DEFAULT_ORIGIN = 'DEFAULT';
const MAX_FORM_BYTES = 1024 * 1024;

/** The origin in the path, or else the one in `X-Scope-OrgID`, or else the default. */
export function withOrigin(call: Call, action: Action, inPath: string | undefined): PrometheusCall {
  const inHeader = String(call.request.headers['x-scope-orgid'] ?? '') || undefined;
  const originName = inPath === undefined ? (inHeader ?? DEFAULT_ORIGIN) : decodeSegment(inPath);
  if (inHeader !== undefined && originFor(inHeader) !== originFor(originName)) {
    const problem = `The path names the origin "${originName}", and X-Scope-OrgID names "${inHeader}". Give only one.`;
    throw new HttpError(400, 'BAD_ORIGIN', problem);
  }
  return { ...call, origin: grantedOrigin(call, action, originName), originName };
}

export function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw new HttpError(400, 'BAD_PATH', `"${segment}" in the path is not percent-encoded UTF-8. Write % as %25.`);
  }
}

/** Adds a posted form to the URL's parameters, ahead of them. Any other body is ignored, as Prometheus ignores it. */
export async function readForm(call: Call): Promise<void> {
  const { request, params } = call;
  const isForm = /^application\/x-www-form-urlencoded\b/i.test(request.headers['content-type'] ?? '');
  if (request.method !== 'POST' || !isForm) return;
  const chunks: Buffer[] = [];
  let sizeBytes = 0;
  await readBody(call, (chunk) => {
    sizeBytes += chunk.length;
    if (sizeBytes > MAX_FORM_BYTES) {
      throw new HttpError(413, 'TOO_LARGE', `The form takes over ${MAX_FORM_BYTES} bytes. Send a shorter query.`);
    }
    chunks.push(chunk);
  });
  const inUrl = [...params];
  for (const name of new Set(params.keys())) params.delete(name);
  const inForm = new URLSearchParams(Buffer.concat(chunks).toString());
  for (const [name, value] of [...inForm, ...inUrl]) params.append(name, value);
}

export function sendData({ response }: Call, data: unknown, warnings: readonly string[] = []): void {
  sendJson(response, { status: 'success', data, warnings: warnings.length > 0 ? warnings : undefined });
}
