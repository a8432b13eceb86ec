// Posts a body, and puts what goes wrong into words that hold no secret.
import { promisify } from 'node:util';
import { constants, gzip } from 'node:zlib';
import { type Failure, TransportError } from '@marquise/types';
import { codeOf, messageOf } from '@marquise/types/internal';
import { type Answer, failureOfAnswer, isPage, readAnswer, retryAfterMsOf } from './answer.js';
import { type Connection, isHangUp, type Request, redirectTarget } from './connection.js';
import type { Endpoint } from './endpoint.js';

const compress = promisify(gzip);
/** The fastest level already takes lines to about a fifth. The large chunk saves trips to the thread pool. */
const GZIP_OPTIONS = { level: constants.Z_BEST_SPEED, chunkSize: 256 * 1024 };
const MAX_QUOTED_CHARACTERS = 500;
/** A server that refuses a body for its size may hang up while it is being sent, and then its 413 is lost. */
const SUSPECT_SIZE_BYTES = 128 * 1024;
const TLS_FAULT = /CERT|^ERR_(SSL|TLS)_|^UNABLE_TO_|^EPROTO$/;
const WHICH_PORT = 'A server takes tcp:// on its write port, and http:// on that port plus 30.';

export interface Post extends Request {
  /** Whether the client could send less at once. */
  readonly canSplit?: boolean;
}

export class Poster {
  constructor(
    private readonly endpoint: Endpoint,
    private readonly connection: Connection,
    private readonly usesGzip: boolean,
  ) {}

  /** Resolves with any answer. It throws if there is none. */
  async post({ url, headers, body, canSplit }: Post, signal: AbortSignal): Promise<Answer> {
    const request =
      body?.length && this.usesGzip
        ? { url, headers: { ...headers, 'content-encoding': 'gzip' }, body: await compress(body, GZIP_OPTIONS) }
        : { url, headers, body };
    try {
      return await readAnswer(await this.connection.request(request, signal));
    } catch (error) {
      signal.throwIfAborted();
      const code = codeOf(error) ?? '';
      if (code === 'CLOSED') throw error;
      const problem = `No answer from ${this.endpoint.destination}: ${this.explain(error)}`;
      if (TLS_FAULT.test(code)) throw new TransportError('forbidden', problem, { cause: error });
      const mayBeTooLarge = canSplit && isHangUp(error) && (request.body?.length ?? 0) > SUSPECT_SIZE_BYTES;
      // A parser's error holds the bytes that it met, which may echo the request.
      const cause = code.startsWith('HPE_') ? undefined : error;
      throw new TransportError(mayBeTooLarge ? 'too-large' : 'try-again', problem, { cause });
    }
  }

  /** Why a request got no answer, and what may help. */
  explain(error: unknown): string {
    const code = codeOf(error) ?? '';
    // An error for several addresses at once has only a code.
    const words = this.#quote(messageOf(error) || code);
    if (words.includes('wrong version number')) return 'it does not speak TLS. Check the scheme, which may be http.';
    if (TLS_FAULT.test(code)) return `${words}. Check the scheme, and the "tls" option or NODE_EXTRA_CA_CERTS.`;
    if (code === 'ECONNREFUSED') return `${words}. Start the server, or check the address.`;
    if (!this.endpoint.isMarquise) return `${words}.`;
    if (code === 'HPE_INVALID_CONSTANT') return `it does not speak HTTP. ${WHICH_PORT}`;
    // ZeroMQ hangs up on HTTP, and may do so before its greeting has been read.
    if (isHangUp(error)) return `${words}. The server may have stopped, or the port may be wrong. ${WHICH_PORT}`;
    return `${words}.`;
  }

  /** The error for an answer that is no success. */
  refusal(answer: Answer, options: { failure?: Failure; refused?: number[] } = {}): TransportError {
    const { failure = failureOfAnswer(answer) ?? 'forbidden', refused } = options;
    const words = isPage(answer) ? ' with a web page' : answer.message && `: ${this.#quote(answer.message)}`;
    const remedy = failure === 'forbidden' ? ` ${this.#remedy(answer)}` : '';
    return new TransportError(failure, `${this.endpoint.destination} answered ${answer.status}${words}.${remedy}`, {
      retryAfterMs: retryAfterMsOf(answer),
      refused,
    });
  }

  #remedy(answer: Answer): string {
    if ([401, 403, 407].includes(answer.status)) return 'Check the token, or the username and password.';
    const target = redirectTarget(answer, new URL(this.endpoint.destination));
    if (target) {
      return `It points to ${this.#quote(target.origin + target.pathname)}. If you trust that, give it as the URL.`;
    }
    return this.endpoint.isMarquise
      ? 'A URL with no path means a Marquise server. For any other, give its write URL, such as /write?db=shop.'
      : 'Check the URL, and that its database or bucket exists.';
  }

  #quote(text: string): string {
    const line = this.endpoint
      .redact(text)
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim()
      .replace(/\.$/, '');
    return line.length > MAX_QUOTED_CHARACTERS ? `${line.slice(0, MAX_QUOTED_CHARACTERS)}…` : line;
  }
}
