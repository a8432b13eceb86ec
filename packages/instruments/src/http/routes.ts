// The pattern of the route that a framework chose for a request.
import type { IncomingMessage } from 'node:http';
import { describeValue, typeError } from '@marquise/types/internal';
import type { Subscriptions } from './channels.js';
import { expressRoute } from './express.js';

// Registered, so that two copies of this package read each other's notes.
const FASTIFY_ROUTE = Symbol.for('marquise.fastifyRoute');
const KOA_CONTEXT = Symbol.for('marquise.koaContext');

interface NotedRequest extends IncomingMessage {
  [FASTIFY_ROUTE]?: string;
  [KOA_CONTEXT]?: { readonly _matchedRoute?: string | RegExp };
}

interface FastifyRequest {
  readonly raw: NotedRequest;
  readonly routeOptions: { readonly url?: string };
}

interface Fastify {
  addHook(name: 'onRequest', hook: (request: FastifyRequest, reply: unknown, done: () => void) => void): void;
}

export interface KoaApp {
  createContext(request: never, response: never): object;
}

export function frameworkRoute(request: NotedRequest): string | undefined {
  return request[FASTIFY_ROUTE] ?? request[KOA_CONTEXT]?._matchedRoute?.toString() ?? expressRoute(request);
}

export function watchFastify(subscriptions: Subscriptions): void {
  const note = (request: FastifyRequest): void => {
    request.raw[FASTIFY_ROUTE] ??= request.routeOptions?.url;
  };
  // The first hook of an app sees every request, also those that a later hook or a schema turns away.
  subscriptions.add<{ fastify: Fastify }>('fastify.initialization', ({ fastify }) => {
    fastify.addHook('onRequest', (request, _reply, done) => {
      note(request);
      done();
    });
  });
  // For an app that was made before we listened.
  subscriptions.add<{ request: FastifyRequest }>('tracing:fastify.request.handler:start', ({ request }) =>
    note(request),
  );
}

/** Koa has no channel, and nothing leads from a request to its context, where the router leaves the pattern. */
export function watchKoa(app: KoaApp): void {
  const createContext = app?.createContext;
  if (typeof createContext !== 'function') {
    throw typeError('BAD_OPTION', `koa must be the app from new Koa(), not ${describeValue(app)}.`);
  }
  app.createContext = function (request, response) {
    const context = createContext.call(this, request, response);
    (request as NotedRequest)[KOA_CONTEXT] = context;
    return context;
  };
}
