// One HTTP request with its answer.
import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { MarquiseError, type Origin, originFor } from '@marquise/types';
import { type Action, notGranted, type Rights } from '../access/access.js';
import type { Backend } from '../backend.js';
import type { WriteMemory } from './write-memory.js';

export interface Call extends Omit<Backend, 'access'> {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly params: URLSearchParams;
  readonly rights: Rights;
  readonly writeMemory: WriteMemory;
  /** Aborted when the caller goes away, the time is up or the server stops. */
  readonly signal: AbortSignal;
  /** Starts the time limit afresh. */
  readonly extend: () => void;
  /** Waits for the socket to drain. A query lends its place to another meanwhile. */
  readonly awaitReader?: (drained: Promise<unknown>) => Promise<void>;
  /** Says how much memory a query holds. It throws if that is more than the server can spare. */
  readonly holdMemory?: (sizeBytes: number) => void;
}

export class HttpError extends MarquiseError {
  constructor(
    readonly status: number,
    code: string,
    message: string,
    readonly headers: Record<string, string> = {},
    /** The indexes of the points of a batch that were left out. */
    readonly refused?: readonly number[],
  ) {
    super(code, message);
  }
}

/** The origin that a name stands for, if the caller may use it so. */
export function grantedOrigin({ rights, vault }: Call, action: Action, name: string): Origin {
  const origin = originFor(name);
  if (!rights.may(action, origin)) throw new HttpError(403, 'FORBIDDEN', notGranted(rights, action, origin));
  if (vault.serves(origin)) return origin;
  throw new HttpError(404, 'UNKNOWN_ORIGIN', `database not found: this server does not serve the origin ${origin}.`);
}

export function sendText(response: ServerResponse, status: number, type: string, text: string | Uint8Array): void {
  response.writeHead(status, { 'content-type': type, 'content-length': Buffer.byteLength(text) }).end(text);
}

export function sendJson(response: ServerResponse, body: unknown, status = 200): void {
  sendText(response, status, 'application/json', `${JSON.stringify(body)}\n`);
}

const WRITE_CHARACTERS = 64 * 1024;

/**
 * Sends an answer of any length at the pace of its reader. The head waits for the first part, so an early failure
 * still gets its status. A later one cuts the connection, so that a short answer never passes for a whole one.
 */
export async function sendStream(call: Call, type: string, parts: AsyncIterable<string>): Promise<void> {
  let text = '';
  for await (const part of parts) {
    text += part;
    if (text.length < WRITE_CHARACTERS) continue;
    await sendPart(call, type, text);
    text = '';
  }
  write(call, type, text);
  call.response.end();
}

/** One step of `sendStream`. It resolves once the reader has room for more. */
export async function sendPart(call: Call, type: string, part: string | Uint8Array): Promise<void> {
  const { response, signal, awaitReader = (drained) => drained } = call;
  if (!write(call, type, part)) await awaitReader(once(response, 'drain', { signal }));
}

function write({ response, extend }: Call, type: string, part: string | Uint8Array): boolean {
  if (!response.headersSent) response.writeHead(200, { 'content-type': type });
  extend();
  return response.write(part);
}
