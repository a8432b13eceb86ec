import type { IncomingHttpHeaders } from 'node:http';
import type { Failure, TransportError } from '@marquise/types';
import { failureOfAnswer } from './answer.js';
import { Connection } from './connection.js';
import { Endpoint, type HttpTransportOptions } from './endpoint.js';
import { Poster } from './poster.js';
import { refusal } from './problems.js';

export interface HttpAnswer {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  /** The server's own words. They may quote credentials. */
  readonly message: string;
  /** What such an answer usually means. It is undefined only for an acknowledgement, which a login page is not. */
  readonly failure: Failure | undefined;
  /** The error to throw for it, whose words hold no secret. */
  toError(options?: { failure?: Failure; refused?: number[] }): TransportError;
}

/**
 * Posts to one URL, for a transport of any protocol over HTTP. It sees to credentials, TLS, kept sockets and safe
 * redirects. A token is sent as `Bearer`.
 */
export class HttpSender {
  /** The URL without its credentials. */
  readonly destination: string;
  readonly #endpoint: Endpoint;
  readonly #connection: Connection;
  readonly #poster: Poster;

  constructor(url: string | URL, options: Omit<HttpTransportOptions, 'gzip'> = {}) {
    this.#endpoint = new Endpoint(String(url), options, true);
    this.#connection = new Connection(this.#endpoint, options.tls);
    this.#poster = new Poster(this.#endpoint, this.#connection, false);
    this.destination = this.#endpoint.destination;
  }

  /** Resolves with any answer, and throws a `TransportError` if there is none. */
  async post(body: Uint8Array, headers: Record<string, string>, signal: AbortSignal): Promise<HttpAnswer> {
    const answer = await this.#poster.post({ url: this.#endpoint.writeUrl(), headers, body }, signal);
    const toError: HttpAnswer['toError'] = (options) => refusal(this.#endpoint, answer, options);
    return {
      status: answer.status,
      headers: answer.headers,
      message: answer.message,
      failure: failureOfAnswer(answer),
      toError,
    };
  }

  /** From now on a request does not keep the process alive. */
  unref(): void {
    this.#connection.unref();
  }

  close(): void {
    this.#connection.close();
  }
}
