// Requests to one server, over sockets that are kept open between them.
import http, { type ClientRequest, type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { Socket } from 'node:net';
import { createSecureContext } from 'node:tls';
import { MarquiseError } from '@marquise/types';
import { codeOf, messageOf, typeError } from '@marquise/types/internal';
import { MAX_ANSWER_BYTES } from './answer.js';
import type { Endpoint, HttpTransportOptions } from './endpoint.js';

export interface Request {
  readonly url: URL;
  readonly headers?: Record<string, string>;
  /** With a body it is a POST, and otherwise a GET. */
  readonly body?: Uint8Array;
  /** Takes an answer whose head breaks the rules. The socket is closed after it, so no later answer can be misread. */
  readonly isLenient?: boolean;
}

/** The others do not ask for the body to be sent again, and may lead to a login that answers 200. */
const REDIRECTS = [307, 308];
const MAX_REDIRECTS = 3;
const TICK_MS = 250;
const FIRST_PATIENCE_TICKS = 8;
const MAX_CONNECT_TICKS = 40;
/** Node gives up each address of a name but the last after 250 ms, in which a distant server cannot answer. */
const AGENT_OPTIONS = { keepAlive: true, autoSelectFamilyAttemptTimeout: 1000 };

export class Connection {
  readonly #endpoint: Endpoint;
  readonly #agent: http.Agent;
  readonly #sockets = new Set<Socket>();
  #keepsAlive = true;
  #isClosed = false;
  #patienceTicks = FIRST_PATIENCE_TICKS;

  constructor(endpoint: Endpoint, tls: HttpTransportOptions['tls']) {
    this.#endpoint = endpoint;
    this.#agent = endpoint.destination.startsWith('https:') ? secureAgent(tls) : new http.Agent(AGENT_OPTIONS);
  }

  /**
   * Resolves with the head of the answer; the caller reads its body. A redirect is followed only within the same
   * scheme, host and port, so that neither the credentials nor the points go anywhere else.
   */
  async request(request: Request, signal: AbortSignal): Promise<IncomingMessage> {
    for (let { url } = request, redirects = 0; ; redirects++) {
      const response = await this.#exchange({ ...request, url }, signal);
      const target = REDIRECTS.includes(response.statusCode ?? 0) && redirectTarget(response, url);
      if (!target || target.origin !== url.origin || redirects === MAX_REDIRECTS) return response;
      response.destroy();
      url = target;
    }
  }

  unref(): void {
    this.#keepsAlive = false;
    for (const socket of this.#sockets) socket.unref();
  }

  close(): void {
    this.#isClosed = true;
    this.#agent.destroy();
  }

  #exchange({ url, headers, body, isLenient }: Request, signal: AbortSignal): Promise<IncomingMessage> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      if (this.#isClosed) throw new MarquiseError('CLOSED', 'The transport is closed.');
      const request = (url.protocol === 'https:' ? https : http).request(url, {
        method: body ? 'POST' : 'GET',
        headers: { 'user-agent': 'marquise', ...this.#endpoint.headers, ...headers },
        agent: this.#agent,
        signal,
        // InfluxDB repeats its error in a header.
        maxHeaderSize: MAX_ANSWER_BYTES,
        insecureHTTPParser: isLenient,
      });
      if (isLenient) request.shouldKeepAlive = false;
      let isAnswered = false;
      request.on('socket', (socket) => this.#adopt(socket, request));
      request.on('response', (response) => {
        isAnswered = true;
        // A server that refuses a body early may never read the rest, and the socket would wait for it for good.
        response.once('end', () => request.writableFinished || request.destroy());
        resolve(response);
      });
      request.on('error', (error) => {
        if (isAnswered) return;
        // The server may have closed an idle socket just as it was taken up again. That says nothing of the server.
        if (request.reusedSocket && isHangUp(error)) resolve(this.#exchange({ url, headers, body, isLenient }, signal));
        else reject(error);
      });
      request.end(body);
    });
  }

  #adopt(socket: Socket, request: ClientRequest): void {
    if (!this.#sockets.has(socket)) this.#sockets.add(socket.once('close', () => this.#sockets.delete(socket)));
    if (this.#keepsAlive) return;
    socket.unref();
    this.#limitStalling(socket, request);
  }

  /**
   * A socket that is connecting or writing holds the process open even if it is unref'd. So a host that drops packets
   * gets little time at first, and more with each try. Only ticks in which no byte moves are counted, which also keeps
   * a blocked event loop from using that time up.
   */
  #limitStalling(socket: Socket, request: ClientRequest): void {
    let ticks = 0;
    const tick = (): void => {
      const limit = socket.connecting ? Math.min(this.#patienceTicks, MAX_CONNECT_TICKS) : this.#patienceTicks;
      if (++ticks < limit) return void socket.setTimeout(TICK_MS);
      this.#patienceTicks = 2 * ticks;
      const problem = socket.connecting ? 'no connection' : 'it took in nothing';
      request.destroy(new MarquiseError('ETIMEDOUT', `${problem} for ${ticks * TICK_MS} ms`));
    };
    // Bun's `setTimeout` returns nothing to chain on.
    socket.on('timeout', tick).setTimeout(TICK_MS);
    request.once('finish', () => socket.off('timeout', tick).setTimeout(0));
    request.once('response', () => {
      this.#patienceTicks = Math.max(2 * ticks, FIRST_PATIENCE_TICKS);
    });
  }
}

export function isHangUp(error: unknown): boolean {
  return codeOf(error) === 'ECONNRESET' || codeOf(error) === 'EPIPE';
}

export function redirectTarget(
  { headers: { location } }: Pick<IncomingMessage, 'headers'>,
  from: URL,
): URL | undefined {
  return location !== undefined && URL.canParse(location, from.href) ? new URL(location, from) : undefined;
}

function secureAgent({ ca, cert, key }: HttpTransportOptions['tls'] = {}): https.Agent {
  // Node takes a path for an authority that signs nothing, and the mistake would show as an untrusted server.
  if (ca !== undefined && !String(ca).includes('-----BEGIN')) {
    throw typeError('BAD_OPTION', 'tls.ca is not PEM text. Give the contents of the file, not its path.');
  }
  try {
    return new https.Agent({ ...AGENT_OPTIONS, secureContext: createSecureContext({ ca, cert, key }) });
  } catch (error) {
    throw typeError('BAD_OPTION', `tls.cert and tls.key must be a matching pair in PEM text: ${messageOf(error)}`);
  }
}
