// Puts what goes wrong with a request into words that hold no secret.
import { type Failure, TransportError } from '@marquise/types';
import { codeOf, messageOf } from '@marquise/types/internal';
import { type Answer, failureOfAnswer, isPage, isSuccess, retryAfterMsOf } from './answer.js';
import { isHangUp, redirectTarget } from './connection.js';
import type { Endpoint } from './endpoint.js';

const MAX_QUOTED_CHARACTERS = 500;
export const TLS_FAULT = /CERT|^ERR_(SSL|TLS)_|^UNABLE_TO_|^EPROTO$/;
const WHICH_PORT = 'A server takes tcp:// on its write port, and http:// on that port plus 30.';

/** Why a request got no answer, and what may help. */
export function explain(endpoint: Endpoint, error: unknown): string {
  const code = codeOf(error) ?? '';
  // An error for several addresses at once has only a code.
  const words = quote(endpoint, messageOf(error) || code);
  if (words.includes('wrong version number')) return 'it does not speak TLS. Check the scheme, which may be http.';
  if (TLS_FAULT.test(code)) return `${words}. Check the scheme, and the "tls" option or NODE_EXTRA_CA_CERTS.`;
  if (code === 'ECONNREFUSED') return `${words}. Start the server, or check the address.`;
  if (!endpoint.isMarquise) return `${words}.`;
  if (code === 'HPE_INVALID_CONSTANT') return `it does not speak HTTP. ${WHICH_PORT}`;
  // ZeroMQ hangs up on HTTP, and may do so before its greeting has been read.
  if (isHangUp(error)) return `${words}. The server may have stopped, or the port may be wrong. ${WHICH_PORT}`;
  return `${words}.`;
}

/** The error for an answer that is no success. */
export function refusal(
  endpoint: Endpoint,
  answer: Answer,
  options: { failure?: Failure; refused?: number[] } = {},
): TransportError {
  const { failure = failureOfAnswer(answer) ?? 'forbidden', refused } = options;
  const words = isPage(answer) ? ' with a web page' : answer.message && `: ${quote(endpoint, answer.message)}`;
  const remedy = failure === 'forbidden' ? ` ${remedyFor(endpoint, answer)}` : '';
  return new TransportError(failure, `${endpoint.destination} answered ${answer.status}${words}.${remedy}`, {
    retryAfterMs: retryAfterMsOf(answer),
    refused,
  });
}

function remedyFor(endpoint: Endpoint, answer: Answer): string {
  if ([401, 403, 407].includes(answer.status)) return 'Check the token, or the username and password.';
  const target = redirectTarget(answer, new URL(endpoint.destination));
  if (target) {
    return `It points to ${quote(endpoint, target.origin + target.pathname)}. If you trust that, give it as the URL.`;
  }
  if (endpoint.isMarquise) {
    const remedy =
      'A URL with no path means a Marquise server. For any other, give its write URL, such as /write?db=shop.';
    return isSuccess(answer) ? `${remedy} A proxy must pass on the header X-Influxdb-Build.` : remedy;
  }
  return isSuccess(answer)
    ? 'A server that stores a write answers 204. Check the URL, and whether a login or a proxy stands in between.'
    : 'Check the URL, and that its database or bucket exists.';
}

function quote(endpoint: Endpoint, text: string): string {
  const line = endpoint
    .redact(text)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .replace(/\.$/, '');
  return line.length > MAX_QUOTED_CHARACTERS ? `${line.slice(0, MAX_QUOTED_CHARACTERS)}…` : line;
}
