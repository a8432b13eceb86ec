// What a server's answer means for a batch.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Failure } from '@marquise/types';

export interface Answer {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  /** The server's own words, out of whichever JSON it wraps them in. They may quote credentials. */
  readonly message: string;
  /** The lines that InfluxDB 3 lists as bad, counted from 1. */
  readonly badLines: { readonly number: number; readonly message: string }[];
  /** What a Marquise server adds to its words. Nothing here has been checked. */
  readonly details: { readonly code?: unknown; readonly parameter?: unknown; readonly refused?: unknown };
}

/** The servers that cannot take every value. InfluxDB 2 and 3 are `standard`. */
export type Dialect = 'standard' | 'influxdb-1' | 'victoria-metrics';

/** InfluxDB quotes every line that it cannot parse. */
const MAX_ANSWER_BYTES = 4 * 2 ** 20;

export const TYPE_CONFLICT = /field type conflict|invalid column type|schema conflict/i;
const BAD_POINTS = /partial write|unable to parse|beyond retention policy|line protocol pars|parsing failed/i;
// Faults of the server or the network that come as a 400 or 422. Each pattern starts where the message does, since
// later on it may quote a user's names.
const PASSING_FAULTS = [
  // InfluxDB 3 answers so on /api/v2/write for whatever stops a write.
  /^(write buffer error: )?(error from (wal|persister|table buffer)|catalog update error|this service is overloaded)/,
  /^([\w ]+: )?partial write: shard \d+ is pending deletion/,
  // InfluxDB 1 and VictoriaMetrics, when the body did not reach them whole.
  /^(remoteAddr: .*?; requestURI: \S*; )?(cannot (read|process|decode) [\w .]+: )*((unexpected )?EOF$|read tcp )/,
];
const TOO_BIG = /^cannot process [\w ]+: too big (decompressed )?data size/;
const LASTING_FAULT = /^([\w ]+: )*(cannot write to (soft-deleted|a compactor)|Adding a new database would exceed)/;

export async function readAnswer(response: IncomingMessage): Promise<Answer> {
  const chunks: Buffer[] = [];
  let sizeBytes = 0;
  for await (const chunk of response) {
    chunks.push(chunk);
    sizeBytes += chunk.length;
    if (sizeBytes > MAX_ANSWER_BYTES) break;
  }
  const text = Buffer.concat(chunks).toString();
  const { error, message, data, ...details } = parseObject(text);
  const badLines = [data]
    .flat()
    .map((entry) => Object(entry))
    .filter((entry) => Number.isInteger(entry.line_number))
    .map((entry) => ({ number: entry.line_number, message: String(entry.error_message) }));
  const words = [message, error].find((part) => typeof part === 'string') ?? text.trim();
  return {
    status: response.statusCode ?? 0,
    headers: response.headers,
    message: badLines.length > 0 ? `${words}: ${badLines[0].message}` : String(words),
    badLines,
    details,
  };
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}

/** `undefined` if the server has the batch. */
export function failureOfAnswer(answer: Answer): Failure | undefined {
  const { status, headers, message } = answer;
  // A page is what a login screen or a web interface answers, and neither has stored anything.
  if (status >= 200 && status < 300) return isPage(answer) ? 'forbidden' : undefined;
  if (status === 413 || TOO_BIG.test(message)) return 'too-large';
  if (LASTING_FAULT.test(message)) return 'forbidden';
  if (PASSING_FAULTS.some((fault) => fault.test(message))) return 'try-again';
  if (status === 400 || status === 422) return 'never-acceptable';
  if (status === 500 && headers['retry-after'] === undefined && blamesPoints(answer)) return 'never-acceptable';
  return status >= 500 || [408, 409, 425, 429].includes(status) ? 'try-again' : 'forbidden';
}

export function isPage({ status, headers, message }: Answer): boolean {
  return status !== 204 && message !== '' && /^text\/html/i.test(headers['content-type'] ?? '');
}

/** Whether the words say that points are at fault. The status does not: a wrong URL earns a 400 too. */
export function blamesPoints({ status, message, badLines }: Answer): boolean {
  if (badLines.length > 0 || TYPE_CONFLICT.test(message)) return true;
  // A cluster also says "partial write", with no count, when too few of its nodes answered. That passes.
  return BAD_POINTS.test(message) && (status < 500 || droppedCount(message) !== undefined);
}

/** How many points InfluxDB says it left out. If they were in several shards, it counts those of one. */
export function droppedCount(message: string): number | undefined {
  // The last count is the server's own. Without the anchor, a message that has none would take quadratic time.
  const count = /^.*\bdropped=(\d+)/s.exec(message)?.[1];
  return count === undefined ? undefined : Number(count);
}

/** The indexes of the points that a Marquise server left out of a batch, if it lists them. */
export function refusedIn({ details: { refused } }: Answer): number[] | undefined {
  return Array.isArray(refused) && refused.length > 0 && refused.every(Number.isInteger) ? refused : undefined;
}

export function retryAfterMsOf({ headers }: Answer): number | undefined {
  const wish = headers['retry-after']?.trim() ?? '';
  // A date is set against the server's own clock, since ours may differ from it.
  const delayMs = /^\d+(\.\d+)?$/.test(wish)
    ? 1000 * Number(wish)
    : Date.parse(wish) - (Date.parse(headers.date ?? '') || Date.now());
  return Number.isNaN(delayMs) ? undefined : Math.max(delayMs, 0);
}

/** VictoriaMetrics names no build. It claims to be InfluxDB 1.8.0, and names its host unless that is switched off. */
export function dialectOf({ headers }: Answer): Dialect {
  const { 'x-influxdb-build': build, 'x-influxdb-version': version, 'x-server-hostname': host } = headers;
  if (build === undefined) return version === '1.8.0' || host !== undefined ? 'victoria-metrics' : 'standard';
  return /^(OSS|ENT)/.test(String(build)) && /^v?1\./.test(String(version)) ? 'influxdb-1' : 'standard';
}
