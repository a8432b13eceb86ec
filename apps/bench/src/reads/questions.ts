// A question in the languages of both servers, and their answers in one shape, so that they can be compared.
import { get, ORIGIN } from '../side-by-side/servers.js';

type Params = Record<string, string | number>;
type Labels = Record<string, string>;

/** Values in order of time, by the name of their series or group. A listing has names only. */
export type Answer = Map<string, number[]>;

/** Resolves once the JSON is parsed, which ends the timing. What it returns reshapes the answer. */
export type Ask = (url: string) => Promise<() => Answer>;

export interface Question {
  readonly title: string;
  readonly ours: Ask;
  readonly peer: Ask;
  /** It uses a parameter that release 0.1.0 refuses. */
  readonly isOptional?: boolean;
}

/** VictoriaMetrics stores floats as decimals, which can change their last digits. */
const TOLERANCE = 1e-9;

function asking<Json>(path: string, params: Params, rows: (json: Json) => [string, unknown[]][]): Ask {
  return async (url) => {
    const json = await get<Json>(url + path, params);
    return () => {
      const answer: Answer = new Map();
      for (const [name, values] of rows(json)) answer.set(name, (answer.get(name) ?? []).concat(values.map(Number)));
      return answer;
    };
  };
}

/** VictoriaMetrics joins a line's measurement and field into `__name__`. */
function nameOf(labels: Labels, keys: readonly string[]): string {
  const named: Labels = { __name__: `${labels.metric}_${labels.field ?? 'value'}`, ...labels };
  return keys.map((key) => named[key]).join();
}

/** `keys` are the tags that tell the answer's series apart. */
export const marquise = {
  query: (keys: string[], params: Params): Ask =>
    asking<{ columns: { tags: Labels; values: unknown[] }[] }>('/api/query', { origin: ORIGIN, ...params }, (json) =>
      json.columns.map(({ tags, values }) => [nameOf(tags, keys), values]),
    ),
  series: (keys: string[], params: Params): Ask =>
    asking<{ series: { tags: Labels }[] }>('/api/series', { origin: ORIGIN, ...params }, (json) =>
      json.series.map(({ tags }) => [nameOf(tags, keys), []]),
    ),
  tagValues: (key: string): Ask =>
    asking<{ values: string[] }>('/api/tags', { origin: ORIGIN, key }, (json) => json.values.map((one) => [one, []])),
};

export interface Span {
  readonly fromMs: number;
  /** Left out. */
  readonly toMs: number;
}

type Result<Row> = { data: { result: (Row & { metric: Labels })[] } };
type Sample = [seconds: number, value: string];

/** Its windows take in their end and leave out their start, so they are asked for a millisecond early. */
const before = (timeMs: number): number => (timeMs - 1) / 1000;
const within = ({ fromMs, toMs }: Span): Params => ({ start: fromMs / 1000, end: before(toMs) });

export const victoria = {
  instant: (keys: string[], query: string, { toMs }: Span): Ask =>
    asking<Result<{ value: Sample }>>('/api/v1/query', { query, time: before(toMs), nocache: 1 }, (json) =>
      json.data.result.map(({ metric, value }) => [nameOf(metric, keys), [value[1]]]),
    ),
  range: (keys: string[], query: string, { fromMs, toMs }: Span, stepMs: number): Ask =>
    asking<Result<{ values: Sample[] }>>(
      '/api/v1/query_range',
      { query, start: before(fromMs + stepMs), end: before(toMs), step: stepMs / 1000, nocache: 1 },
      (json) => json.data.result.map(({ metric, values }) => [nameOf(metric, keys), values.map(([, value]) => value)]),
    ),
  series: (keys: string[], selector: string, span: Span): Ask =>
    asking<{ data: Labels[] }>('/api/v1/series', { 'match[]': selector, ...within(span) }, (json) =>
      json.data.map((labels) => [nameOf(labels, keys), []]),
    ),
  tagValues: (key: string, span: Span): Ask =>
    asking<{ data: string[] }>(`/api/v1/label/${key}/values`, within(span), (json) =>
      json.data.map((one) => [one, []]),
    ),
};

/** Throws unless both answers hold the same, and hold something. */
export function checkAlike(title: string, ours: Answer, peer: Answer): void {
  const fail = (problem: string): never => {
    throw new Error(`The answers to "${title}" differ: ${problem}.`);
  };
  if (ours.size === 0 || ours.size !== peer.size) fail(`ours has ${ours.size} series, and the peer's ${peer.size}`);
  for (const [name, values] of ours) {
    const others = peer.get(name) ?? fail(`the peer's lacks ${name}`);
    if (values.length !== others.length) fail(`${name} has ${values.length} values and ${others.length}`);
    const at = values.findIndex((value, i) => !(Math.abs(value - others[i]) <= TOLERANCE * (1 + Math.abs(value))));
    if (at >= 0) fail(`value ${at} of ${name} is ${values[at]} and ${others[at]}`);
  }
}
