import { describeValue, optionCheck, typeError } from '@marquise/types/internal';
import { type Instrument, scopeOf, type Target, warnerFor } from '../instrument.js';
import { Subscriptions } from './channels.js';
import { Durations } from './durations.js';
import { watchOutgoing } from './outgoing.js';
import { type KoaApp, watchFastify, watchKoa } from './routes.js';
import { type ServedOptions, watchServed } from './served.js';

export interface HttpMetricsOptions extends ServedOptions {
  /** A Koa app, whose routes cannot be seen from outside it. */
  readonly koa?: KoaApp;
  /** Whether calls of `fetch` are measured. Default true. */
  readonly outgoing?: boolean;
}

const OWNER = 'collectHttpMetrics';
const checkOptions = optionCheck<HttpMetricsOptions>()(OWNER, ['route', 'ignore', 'koa', 'outgoing']);

/** Records the duration of each request that this process serves, and of each that it makes with `fetch`. */
export function collectHttpMetrics(target: Target, options: HttpMetricsOptions = {}): Instrument {
  const scope = scopeOf(OWNER, target);
  checkOptions(options);
  const { route, ignore, koa, outgoing = true } = options;
  for (const [name, given] of Object.entries({ route, ignore })) {
    if (given === undefined || typeof given === 'function') continue;
    throw typeError('BAD_OPTION', `${name} must be a function of the request, not ${describeValue(given)}.`);
  }
  if (koa !== undefined) watchKoa(koa);

  const warn = warnerFor(OWNER);
  const subscriptions = new Subscriptions(warn);
  watchFastify(subscriptions);
  watchServed(
    subscriptions,
    new Durations(scope, 'http_server_request_duration_seconds', 'route', warn),
    options,
    warn,
  );
  if (outgoing)
    watchOutgoing(subscriptions, new Durations(scope, 'http_client_request_duration_seconds', 'host', warn));
  return { stop: async () => subscriptions.end() };
}
