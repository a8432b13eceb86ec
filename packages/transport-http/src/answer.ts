// What a server's answer means for a batch.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Failure } from '@marquise/types';

export interface Answer {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  /** The body, trimmed. */
  readonly text: string;
  /** The server's own words, out of whichever JSON it wraps them in. They may quote credentials. */
  readonly message: string;
  /** The lines that InfluxDB 3 lists as bad, counted from 1. */
  readonly badLines: { readonly number: number; readonly message: string }[];
  /** What a Marquise server adds to its words. Nothing here has been checked. */
  readonly details: Readonly<Partial<Record<'code' | 'parameter' | 'position' | 'refused', unknown>>>;
}

/** The servers that cannot take every value. InfluxDB 2 and 3 are `standard`. */
export type Dialect = 'standard' | 'influxdb-1' | 'victoria-metrics' | 'mimir';

/** InfluxDB quotes every line that it cannot parse. */
export const MAX_ANSWER_BYTES = 4 * 2 ** 20;

export const TYPE_CONFLICT = /field type conflict|invalid column type|schema conflict/i;
const BAD_POINTS = /partial write|unable to parse|beyond retention policy|line protocol pars|parsing failed/i;
/** What InfluxDB, VictoriaMetrics and Mimir put before an error in reading a body. */
const READING = String.raw`^(remoteAddr: .*?; requestURI: \S*; )?((cannot|can't|unable to|problem) (read|process|decode)[\w .]+: )*`;
// Faults of the server or the network that come as a 400 or 422. Each pattern starts where the message does, since
// later on it may quote a user's names.
const PASSING_FAULTS = [
  // InfluxDB 3 answers so on /api/v2/write for whatever stops a write.
  /^(write buffer error: )?(error from (wal|persister|table buffer)|catalog update error|this service is overloaded)/,
  /^([\w ]+: )?partial write: shard \d+ is pending deletion/,
  // The body did not reach the server whole.
  new RegExp(`${READING}((unexpected )?EOF($|; see )|read tcp |gzip: invalid checksum|flate: corrupt input)`),
];
const TOO_BIG = new RegExp(`${READING}(too big ((decompressed )?data size|request)|read limit exceeded)`);
const LASTING_FAULT = /^([\w ]+: )*(cannot write to (soft-deleted|a compactor)|Adding a new database would exceed)/;
const PLAIN_YES =
  /^(ok|accepted|created|success|\{\s*("(status|result)"\s*:\s*"(ok|success)"|"(ok|success)"\s*:\s*true)?\s*\})$/i;

export async function readAnswer(response: IncomingMessage): Promise<Answer> {
  const chunks: Buffer[] = [];
  let sizeBytes = 0;
  for await (const chunk of response) {
    chunks.push(chunk);
    sizeBytes += chunk.length;
    if (sizeBytes > MAX_ANSWER_BYTES) break;
  }
  const text = Buffer.concat(chunks).toString().trim();
  const { error, message, data, ...details } = parseObject(text);
  const badLines = [data]
    .flat()
    .map((entry) => Object(entry))
    .filter((entry) => Number.isInteger(entry.line_number))
    .map((entry) => ({ number: entry.line_number, message: String(entry.error_message) }));
  const words = [message, error].find((part) => typeof part === 'string') ?? text;
  return {
    status: response.statusCode ?? 0,
    headers: response.headers,
    text,
    message: badLines.length > 0 ? `${words}: ${badLines[0].message}` : String(words),
    badLines,
    details,
  };
}

/** The status alone of a refusal whose head Node could not parse. */
export function refusalInPacket(parseError: unknown): Answer | undefined {
  const start = (parseError as { rawPacket?: Buffer }).rawPacket?.toString('latin1', 0, 13) ?? '';
  const status = /^HTTP\/1\.[01] ([45]\d\d) /.exec(start)?.[1];
  if (status === undefined) return undefined;
  return { status: Number(status), headers: {}, text: '', message: '', badLines: [], details: {} };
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
  if (isSuccess(answer)) return isAcknowledgement(answer) ? undefined : 'forbidden';
  if (status === 413 || TOO_BIG.test(message)) return 'too-large';
  if (LASTING_FAULT.test(message)) return 'forbidden';
  if (PASSING_FAULTS.some((fault) => fault.test(message))) return 'try-again';
  if (status === 400 || status === 422) return 'never-acceptable';
  if (status === 500 && headers['retry-after'] === undefined && blamesPoints(answer)) return 'never-acceptable';
  return status >= 500 || [408, 409, 421, 425, 429, 499].includes(status) ? 'try-again' : 'forbidden';
}

export function isSuccess({ status }: Answer): boolean {
  return status >= 200 && status < 300;
}

/**
 * Servers of line protocol answer 204. Relays may use another 2xx, but so do login screens and proxies, which store
 * nothing and can say so in any words. So that counts only if it says nothing, or a plain yes.
 */
function isAcknowledgement(answer: Answer): boolean {
  const { status, headers, text } = answer;
  if (status === 204) return true;
  if (headers.location !== undefined || headers.refresh !== undefined || headers['www-authenticate'] !== undefined) {
    return false;
  }
  return text === '' || PLAIN_YES.test(text);
}

export function isPage({ headers, text }: Answer): boolean {
  return text !== '' && (/html/i.test(headers['content-type'] ?? '') || /^<(!doctype|html|\?xml)/i.test(text));
}

/** Every release of our server has signed its answers so. */
export function isFromMarquise({ headers }: Answer): boolean {
  return headers['x-influxdb-build'] === 'Marquise';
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
export function refusedIn(answer: Answer): number[] | undefined {
  const refused = isFromMarquise(answer) ? answer.details.refused : undefined;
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
