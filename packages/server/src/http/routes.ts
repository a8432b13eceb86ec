import type { ServerResponse } from 'node:http';
import * as api from './api.js';
import type { Call, HttpError } from './call.js';
import { census } from './census.js';
import { health, influxQuery, ping } from './influx.js';
import { metrics } from './metrics.js';
import { Writes } from './write.js';

export interface Route {
  readonly methods: readonly string[];
  /** It tells nothing of the data, and needs no token. */
  readonly isPublic?: boolean;
  /** It reads series or points, and so takes its turn in the queue of queries. */
  readonly isQuery?: boolean;
  /** Comes before the queue, so that a caller who sends slowly holds no place in it. */
  readonly prepare?: (call: Call) => Promise<void>;
  readonly answer: (call: Call) => void | Promise<void>;
  /** For a protocol whose errors have a shape of their own. */
  readonly sendFailure?: (response: ServerResponse, failure: HttpError, cause: unknown) => void;
}

const GET = ['GET', 'HEAD'];
const POST = ['POST'];

/** Any other path is Prometheus's or the web page's. */
export function makeRoutes(): ReadonlyMap<string, Route> {
  const writes = new Writes();
  return new Map<string, Route>([
    ['/write', { methods: POST, answer: (call) => writes.v1(call) }],
    ['/api/v2/write', { methods: POST, answer: (call) => writes.v2(call) }],
    ['/query', { methods: [...GET, ...POST], answer: influxQuery }],
    ['/ping', { methods: GET, isPublic: true, answer: ping }],
    ['/health', { methods: GET, isPublic: true, answer: health }],
    ['/metrics', { methods: GET, answer: metrics }],
    ['/api/origins', { methods: GET, answer: api.origins }],
    ['/api/series', { methods: GET, isQuery: true, answer: api.series }],
    ['/api/tags', { methods: GET, isQuery: true, answer: api.tags }],
    ['/api/census', { methods: GET, isQuery: true, answer: census }],
    ['/api/sources', { methods: GET, isQuery: true, answer: api.sources }],
    ['/api/query', { methods: GET, isQuery: true, answer: api.query }],
  ]);
}
