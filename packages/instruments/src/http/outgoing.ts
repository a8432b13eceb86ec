// `fetch` is undici, which has channels of its own. Marquise delivers through node:http, and so is never measured here.
import { performance } from 'node:perf_hooks';
import type { Subscriptions } from './channels.js';
import type { Durations } from './durations.js';

interface Message {
  readonly request: { readonly origin: string | URL; readonly method: string };
  readonly response: { readonly statusCode: number };
}

/** A call lasts until its headers are in, as `await fetch()` does. Its body is read at the caller's pace, or never. */
export function watchOutgoing(subscriptions: Subscriptions, durations: Durations): void {
  const starts = new WeakMap<object, number>();
  const end = (request: Message['request'], status: number | 'error'): void => {
    const startMs = starts.get(request);
    if (startMs === undefined) return;
    starts.delete(request);
    const origin = String(request.origin);
    durations.record(origin.slice(origin.indexOf('//') + 2).replace(/\/$/, ''), request.method, status, startMs);
  };
  subscriptions.add<Message>('undici:request:create', ({ request }) => starts.set(request, performance.now()));
  subscriptions.add<Message>('undici:request:error', ({ request }) => end(request, 'error'));
  subscriptions.add<Message>('undici:request:headers', ({ request, response }) => {
    if (response.statusCode >= 200) end(request, response.statusCode);
  });
}
