import { once } from 'node:events';
import http, { type IncomingMessage, type ServerResponse } from 'node:http';
import https from 'node:https';
import type { Socket } from 'node:net';
import { messageOf, typeError } from '@marquise/types/internal';
import { ANYONE } from '../access/access.js';
import type { Backend } from '../backend.js';
import { bindError } from '../bind-error.js';
import { namingLimit } from '../limits.js';
import { servePage } from '../page/index.js';
import { HttpError } from './call.js';
import { answerFailure, answerUnreadable } from './failure.js';
import { authenticate, refuseOtherSites } from './guard.js';
import { INFLUX_VERSION } from './influx.js';
import { PrometheusRoutes } from './prometheus/routes.js';
import { QueryMemory } from './query-memory.js';
import { QueryQueue } from './query-queue.js';
import { makeRoutes, type Route } from './routes.js';
import { WriteMemory } from './write-memory.js';

/** PEM text. */
export interface Tls {
  readonly cert: string | Buffer;
  readonly key: string | Buffer;
}

interface HttpSettings extends Backend {
  readonly hostNames: readonly string[];
  readonly tls: Tls | undefined;
}

/** Longer than clients keep an idle connection, so that they close it and never meet a closed one. */
const KEEP_ALIVE_MS = 100_000;
const HEADERS_MS = 30_000;
/** After a refusal, the rest of the body is let in for this long. Closing at once would lose the answer to a reset. */
const LINGER_MS = 2000;
/** Node fires a longer timer at once. */
const MAX_DELAY_MS = 2 ** 31 - 1;

export class HttpService {
  readonly #server: http.Server;
  readonly #routes = makeRoutes();
  readonly #prometheus = new PrometheusRoutes();
  readonly #queries: QueryQueue;
  readonly #memory: QueryMemory;
  readonly #writeMemory: WriteMemory;
  readonly #calls = new Map<AbortController, Promise<void>>();
  readonly #sockets = new Set<Socket>();
  readonly #lastResponses = new WeakMap<object, ServerResponse>();

  private constructor(private readonly settings: HttpSettings) {
    const { limits, monitor, tls } = settings;
    const { requestMs, connections } = limits;
    this.#queries = new QueryQueue(limits);
    this.#memory = new QueryMemory(limits.queryBytes);
    this.#writeMemory = new WriteMemory(limits);
    const options = {
      keepAliveTimeout: KEEP_ALIVE_MS,
      headersTimeout: Math.min(HEADERS_MS, requestMs),
      // Each call has a timer of its own, which can also answer.
      requestTimeout: 0,
      connectionsCheckingInterval: 1000,
      // A query names its series in the URL.
      maxHeaderSize: 256 * 1024,
    };
    this.#server = tls
      ? withTls(tls, (pair) => https.createServer({ ...options, ...pair, handshakeTimeout: HEADERS_MS }))
      : http.createServer(options);
    this.#server.maxConnections = connections;
    this.#server.on('drop', () => monitor.tooManyConnections('http', connections));
    this.#server.on('clientError', (error, socket) => {
      const last = this.#lastResponses.get(socket);
      answerUnreadable(error, socket, last?.headersSent === true && !last.writableFinished);
    });
    this.#server.on('connection', (socket) => {
      this.#sockets.add(socket.once('close', () => this.#sockets.delete(socket)));
    });
    this.#server.on('request', (request, response) => {
      this.#lastResponses.set(request.socket, response);
      const controller = new AbortController();
      this.#calls.set(
        controller,
        this.#serve(request, response, controller).finally(() => this.#calls.delete(controller)),
      );
    });
  }

  static async bind(host: string, port: number, settings: HttpSettings): Promise<HttpService> {
    const service = new HttpService(settings);
    await once(service.#server.listen(port, host), 'listening').catch((cause) => {
      throw bindError(host, port, cause);
    });
    service.#server.on('error', (error) => settings.monitor.failed('http', error));
    return service;
  }

  /** For a renewed certificate. Open connections keep the old one. */
  setTls(tls: Tls): void {
    const server = this.#server;
    if (!(server instanceof https.Server)) {
      throw typeError('BAD_OPTION', 'This server was started without TLS. Restart it to give it a certificate.');
    }
    withTls(tls, (pair) => server.setSecureContext(pair));
  }

  /** A write whose body has come is still stored and acknowledged. Everything else is cut short. */
  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    while (this.#calls.size > 0) {
      for (const call of this.#calls.keys()) call.abort(new HttpError(503, 'CLOSED', 'The server is stopping.'));
      await Promise.all(this.#calls.values());
    }
    this.#server.closeAllConnections();
    // That leaves out those that have not finished a TLS handshake.
    for (const socket of this.#sockets) socket.destroy();
    await closed;
  }

  async #serve(request: IncomingMessage, response: ServerResponse, controller: AbortController): Promise<void> {
    const { monitor, limits } = this.settings;
    const requestMs = Math.min(limits.requestMs, MAX_DELAY_MS);
    const timer = setTimeout(() => {
      const problem = namingLimit(
        'requestMs',
        `The request took over ${requestMs} ms. Query or send less data in one request.`,
      );
      // Not 408, on which Telegraf drops the batch.
      controller.abort(new HttpError(request.complete ? 504 : 503, 'TIMED_OUT', problem));
    }, requestMs);
    response.once('close', () => response.writableFinished || controller.abort());
    response.setHeader('x-influxdb-version', INFLUX_VERSION).setHeader('x-influxdb-build', 'Marquise');
    response.setHeader('x-content-type-options', 'nosniff').setHeader('cache-control', 'no-store');
    monitor.request('http');
    const [path] = (request.url ?? '').split('?', 1);
    const route = this.#routes.get(path) ?? this.#prometheus.find(path);
    try {
      await this.#answer(path, route, request, response, controller, () => timer.refresh());
    } catch (error) {
      if (!response.destroyed)
        answerFailure(response, controller.signal.aborted ? controller.signal.reason : error, monitor, route);
    } finally {
      clearTimeout(timer);
    }
    // Node would hold the unsent end of an answer for ever, for a caller that has stopped reading.
    if (!response.writableFinished) response.setTimeout(requestMs);
    if (request.complete || request.socket.destroyed) return;
    const linger = setTimeout(() => request.complete || request.socket.destroy(), LINGER_MS).unref();
    request.once('end', () => clearTimeout(linger)).resume();
  }

  async #answer(
    path: string,
    route: Route | undefined,
    request: IncomingMessage,
    response: ServerResponse,
    controller: AbortController,
    extend: () => void,
  ): Promise<void> {
    const { url = '', method = '' } = request;
    const params = new URLSearchParams(url.slice(path.length));
    const access = this.settings.access();
    if (!access) refuseOtherSites(request, this.settings.hostNames, !route);

    if (!route) {
      if ((method === 'GET' || method === 'HEAD') && (await servePage(path, request, response))) return;
      throw new HttpError(
        404,
        'NOT_FOUND',
        `There is no such route. Use / or one of ${[...this.#routes.keys()].join(', ')}.`,
      );
    }
    if (!route.methods.includes(method)) {
      throw new HttpError(405, 'BAD_METHOD', `${path} takes ${route.methods.join(' or ')}.`, {
        allow: route.methods.join(', '),
      });
    }
    const rights = access && !route.isPublic ? authenticate(access, request, params) : ANYONE;
    const { vault, monitor, limits } = this.settings;
    const call = {
      request,
      response,
      params,
      rights,
      signal: controller.signal,
      extend,
      vault,
      monitor,
      limits,
      writeMemory: this.#writeMemory,
    };
    if (route.prepare) await route.prepare(call);
    if (!route.isQuery) return route.answer(call);
    const { hold, release } = this.#memory.share((reason) => controller.abort(reason));
    await this.#queries.run({ ...call, holdMemory: hold }, route.answer).finally(release);
  }
}

function withTls<T>({ cert, key }: Tls, use: (pair: Tls) => T): T {
  try {
    // Node takes an empty one for none, and would then fail every handshake.
    if (!cert?.length || !key?.length) throw new Error('one of them is empty');
    return use({ cert, key });
  } catch (error) {
    throw typeError('BAD_OPTION', `The TLS certificate and key must be a matching pair in PEM: ${messageOf(error)}`);
  }
}
