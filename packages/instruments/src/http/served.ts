import type { IncomingMessage, ServerResponse } from 'node:http';
import { performance } from 'node:perf_hooks';
import type { Warn } from '../instrument.js';
import type { Subscriptions } from './channels.js';
import type { Durations } from './durations.js';
import { frameworkRoute } from './routes.js';

export interface ServedOptions {
  /** The pattern of an answered request's route, such as `/users/:id`. With `undefined`, the framework's is taken. */
  route?(request: IncomingMessage, response: ServerResponse): string | undefined;
  /** Whether to leave out a request that has just come in, such as a health check. */
  ignore?(request: IncomingMessage): boolean;
}

const NO_ROUTE = 'unmatched';
/** nginx's status for a connection that closed before the answer was complete. */
const CLOSED_EARLY = 499;

export function watchServed(
  subscriptions: Subscriptions,
  durations: Durations,
  options: ServedOptions,
  warn: Warn,
): void {
  const { route, ignore } = options;
  const routeOf = (request: IncomingMessage, response: ServerResponse): string => {
    try {
      const pattern = route?.(request, response) ?? frameworkRoute(request);
      return typeof pattern === 'string' && pattern !== '' ? pattern : NO_ROUTE;
    } catch (error) {
      warn('a route', error);
      return NO_ROUTE;
    }
  };
  subscriptions.add<{ request: IncomingMessage; response: ServerResponse }>(
    'http.server.request.start',
    ({ request, response }) => {
      if (ignore?.(request)) return;
      // Middleware may overwrite the method with whatever a client sends. The parser knows only a few.
      const method = request.method as string;
      const startMs = performance.now();
      // The channel for finished responses says nothing of those that a client gave up on, which are the slowest.
      response.on('close', () => {
        try {
          const status = response.writableEnded ? response.statusCode : CLOSED_EARLY;
          durations.record(routeOf(request, response), method, status, startMs);
        } catch (error) {
          warn('a request', error);
        }
      });
    },
  );
}
