// Prometheus's API, which stands under /prom/ORIGIN/api/v1 and under /api/v1.
import type { Action } from '../../access/access.js';
import { HttpError } from '../call.js';
import type { Route } from '../routes.js';
import { type PrometheusCall, readForm, sendData, withOrigin } from './call.js';
import { sendFailure } from './failure.js';
import { Ingest, sendOtlpFailure, sendRemoteWriteFailure } from './ingest.js';
import { labelNames, labelValues, series } from './listings.js';
import { metadata } from './metadata.js';
import { instantQuery, rangeQuery } from './queries.js';
import { receiveRemoteRead, remoteRead } from './remote-read.js';

interface Row extends Pick<Route, 'methods' | 'isQuery' | 'prepare' | 'sendFailure'> {
  /** What the caller must be granted for the origin. */
  readonly action: Action;
  /** Its parameters may be posted as a form. */
  readonly takesForm?: boolean;
  /** `name` is what stood for NAME in the path, still encoded. */
  readonly answer: (call: PrometheusCall, name: string) => void | Promise<void>;
}

const READ = { methods: ['GET', 'HEAD', 'POST'], action: 'read', takesForm: true } as const;
const WRITE = { methods: ['POST'], action: 'write' } as const;

/** Clients choose their features by the version, which is that of the language. With a `features` key we would pass for Mimir. */
const BUILD_INFO = {
  application: 'Marquise',
  version: '3.14.0',
  revision: '',
  branch: '',
  buildUser: '',
  buildDate: '',
  goVersion: '',
};

const PATH = /^(?:\/prom\/([^/]+))?\/api\/v1\/(.*)$/;
const LABEL_VALUES = /^label\/([^/]+)\/values$/;
/** Where OpenTelemetry's exporters send by default. */
const OTLP_PATH = /^(\/prom\/[^/]+)?\/v1\/metrics$/;

/** The keys are the paths under /api/v1. */
function makeRows(): ReadonlyMap<string, Row> {
  const ingest = new Ingest();
  return new Map<string, Row>([
    ['query', { ...READ, isQuery: true, answer: instantQuery }],
    ['query_range', { ...READ, isQuery: true, answer: rangeQuery }],
    ['series', { ...READ, isQuery: true, answer: series }],
    ['labels', { ...READ, isQuery: true, answer: labelNames }],
    ['label/NAME/values', { ...READ, isQuery: true, answer: labelValues }],
    ['status/buildinfo', { ...READ, answer: (call) => sendData(call, BUILD_INFO) }],
    ['rules', { ...READ, answer: (call) => sendData(call, { groups: [] }) }],
    ['query_exemplars', { ...READ, answer: (call) => sendData(call, []) }],
    ['metadata', { ...READ, isQuery: true, answer: metadata }],
    ['read', { methods: ['POST'], action: 'read', isQuery: true, prepare: receiveRemoteRead, answer: remoteRead }],
    ['write', { ...WRITE, sendFailure: sendRemoteWriteFailure, answer: (call) => ingest.remoteWrite(call) }],
    ['otlp/v1/metrics', { ...WRITE, sendFailure: sendOtlpFailure, answer: (call) => ingest.otlp(call) }],
  ]);
}

export class PrometheusRoutes {
  readonly #rows = makeRows();

  /** Undefined for a path outside this API. */
  find(path: string): Route | undefined {
    const [, origin, rest] = PATH.exec(path.replace(OTLP_PATH, '$1/api/v1/otlp/v1/metrics')) ?? [];
    if (rest === undefined) return undefined;
    const name = LABEL_VALUES.exec(rest)?.[1];
    const row = this.#rows.get(name === undefined ? rest : 'label/NAME/values');
    if (!row) return this.#missing();
    return {
      methods: row.methods,
      isQuery: row.isQuery,
      sendFailure: row.sendFailure ?? sendFailure,
      prepare: async (call) => {
        withOrigin(call, row.action, origin);
        if (row.takesForm) await readForm(call);
        await row.prepare?.(call);
      },
      answer: (call) => row.answer(withOrigin(call, row.action, origin), name ?? ''),
    };
  }

  /** Each path under /api/v1, with its methods. */
  list(): [path: string, route: Pick<Route, 'methods'>][] {
    return [...this.#rows].map(([path, row]) => [`/api/v1/${path}`, row]);
  }

  #missing(): Route {
    const answer = (): never => {
      const known = [...this.#rows.keys()].join(', ');
      throw new HttpError(404, 'NOT_FOUND', `There is no such route. Under /api/v1 this server has ${known}.`);
    };
    return { methods: ['GET', 'HEAD', 'POST', 'PUT', 'DELETE'], isPublic: true, sendFailure, answer };
  }
}
