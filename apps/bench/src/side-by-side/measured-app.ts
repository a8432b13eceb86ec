// `measured-app REQUESTS PACE INSTRUMENT [URL ORIGIN SPOOL]` prints the CPU time that it spent on a request.
// Requests are the events of Node's server without its sockets, whose cost varies by more than all that is measured here.
import { channel } from 'node:diagnostics_channel';
import { EventEmitter } from 'node:events';
import { performance } from 'node:perf_hooks';
import { setImmediate, setTimeout } from 'node:timers/promises';

interface Request {
  readonly method: string;
  readonly pattern: string;
}

class Response extends EventEmitter {
  readonly writableEnded = true;
  statusCode = 200;
}

interface Instrument {
  middleware?(request: Request, response: Response): void;
  /** Gets what was recorded ready to leave, or for Marquise delivers it. A peer gives its count of requests. */
  collect(): Promise<number | undefined>;
  close?(): Promise<void>;
}

const [requests, pace, name, url, origin, spool] = process.argv.slice(2);
const NAME = 'http_server_request_duration_seconds';
const WARM_UP = 50_000;
const PER_TURN = 50;
const PATTERNS = Array.from({ length: 20 }, (_, at) => `/things${at}/:id`);
const BOUNDS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];
const add = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

const INSTRUMENTS: Record<string, () => Promise<Instrument>> = {
  nothing: async () => ({ collect: async () => undefined }),

  async marquise() {
    const { Marquise } = await import('@marquise/client');
    const { collectHttpMetrics } = await import('@marquise/instruments');
    const m = new Marquise(url, { origin, spool });
    collectHttpMetrics(m, { route: (request) => (request as unknown as Request).pattern });
    return { collect: () => m.flush().then(() => undefined), close: () => m.close() };
  },

  async 'prom-client'() {
    const { Histogram, register } = await import('prom-client');
    const labelNames = ['method', 'route', 'status'];
    const histogram = new Histogram({ name: NAME, help: 'Durations', labelNames, buckets: BOUNDS });
    return {
      middleware({ method, pattern }, response) {
        const startMs = performance.now();
        response.on('close', () => {
          histogram.observe(
            { method, route: pattern, status: response.statusCode },
            (performance.now() - startMs) / 1000,
          );
        });
      },
      collect: async () => add([...(await register.metrics()).matchAll(/_count\{.* (\d+)/g)].map(([, n]) => Number(n))),
    };
  },

  async opentelemetry() {
    const { MeterProvider, MetricReader } = await import('@opentelemetry/sdk-metrics');
    const reader = new (class extends MetricReader {
      async onForceFlush(): Promise<void> {}
      async onShutdown(): Promise<void> {}
    })();
    const meter = new MeterProvider({ readers: [reader] }).getMeter('app');
    const histogram = meter.createHistogram(NAME, { advice: { explicitBucketBoundaries: BOUNDS } });
    return {
      middleware({ method, pattern }, response) {
        const startMs = performance.now();
        response.on('close', () => {
          histogram.record((performance.now() - startMs) / 1000, {
            method,
            route: pattern,
            status: response.statusCode,
          });
        });
      },
      async collect() {
        const [{ dataPoints }] = (await reader.collect()).resourceMetrics.scopeMetrics[0].metrics;
        return add(dataPoints.map(({ value }) => (value as { count: number }).count));
      },
    };
  },
};

const instrument = await INSTRUMENTS[name]();
const started = channel('http.server.request.start');
let served = 0;

async function serve(count: number, perSecond: number): Promise<number | undefined> {
  const startMs = performance.now();
  for (let done = 0; done < count; done += PER_TURN) {
    for (let at = 0; at < PER_TURN; at++, served++) {
      const request = { method: served % 3 ? 'GET' : 'POST', pattern: PATTERNS[served % PATTERNS.length] };
      const response = new Response();
      if (started.hasSubscribers) started.publish({ request, response });
      instrument.middleware?.(request, response);
      if (served % 47 === 0) response.statusCode = 500;
      response.emit('close');
    }
    await (perSecond
      ? setTimeout(Math.max(0, startMs + (1000 * done) / perSecond - performance.now()))
      : setImmediate());
  }
  return instrument.collect();
}

await serve(WARM_UP, 0);
const before = process.cpuUsage();
const counted = await serve(Number(requests), Number(pace));
const { user, system } = process.cpuUsage(before);
await instrument.close?.();
console.log(JSON.stringify({ cpuNs: (1000 * (user + system)) / (served - WARM_UP), served, counted }));
