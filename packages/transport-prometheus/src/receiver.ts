import { type HttpAnswer, HttpSender, type HttpTransportOptions } from '@marquise/transport-http';
import { MarquiseError } from '@marquise/types';
import { encodeLabels, encodeRequest, HEADERS, STALE, type WireSeries } from './wire.js';

export interface PrometheusTransportOptions extends Omit<HttpTransportOptions, 'gzip'> {
  /** The header `X-Scope-OrgID`, by which Mimir tells its tenants apart. */
  readonly tenant?: string;
}

/** Why a receiver would not take some of the samples of a request. Prometheus then takes none, and names none. */
export interface Objection {
  readonly cause: 'too old' | 'out of order' | 'other';
  readonly message: string;
}

const TOO_OLD = /too[ -]old|out of bounds(?!: timestamp is too far in the future)/i;
const OUT_OF_ORDER =
  /out[ -]of[ -]order (sample|timestamp)|sample[ -]out[ -]of[ -]order|duplicate[ -](sample|timestamp)/i;
/** Its only samples are staleness markers, which no query shows. */
const PROBE = encodeLabels([['__name__', 'marquise_probe']]);

/** The destination of remote write, and what its answers mean. */
export class Receiver {
  readonly sender: HttpSender;
  /** It answers 204 for samples that it drops. Undefined before its first answer. */
  isVictoriaMetrics: boolean | undefined;
  readonly #headers: Record<string, string>;

  constructor(url: string, { tenant, ...options }: PrometheusTransportOptions) {
    if (tenant !== undefined && !(typeof tenant === 'string' && /^[!-~]+$/.test(tenant))) {
      throw new MarquiseError('BAD_OPTION', 'tenant must be text of letters, digits and punctuation, with no spaces.');
    }
    this.sender = new HttpSender(url, options);
    this.#headers = tenant === undefined ? HEADERS : { ...HEADERS, 'x-scope-orgid': tenant };
  }

  /** Resolves with nothing if all was stored. It throws if the samples are not at fault. */
  async write(series: readonly WireSeries[], signal: AbortSignal): Promise<Objection | undefined> {
    const answer = await this.#post(series, signal);
    if (answer.failure === undefined) return undefined;
    const { status, message } = answer;
    // Prometheus 2 says "too old" with a 500, and would say so for ever.
    const isRefusal = [400, 409, 422, 500].includes(status);
    const cause = !isRefusal
      ? undefined
      : TOO_OLD.test(message)
        ? 'too old'
        : OUT_OF_ORDER.test(message)
          ? 'out of order'
          : undefined;
    if (!cause && answer.failure !== 'never-acceptable') throw answer.toError();
    return { cause: cause ?? 'other', message: answer.toError({ failure: 'never-acceptable' }).message };
  }

  /** Writes nothing, which shows whether the URL and the credentials are right. */
  async check(signal: AbortSignal): Promise<void> {
    const answer = await this.#post([], signal);
    if (answer.failure) throw answer.toError({ failure: answer.failure === 'try-again' ? 'try-again' : 'forbidden' });
  }

  /**
   * The first of some ascending times that is not too old. A real sample that passed would put the earlier ones of its
   * series out of order, so the question is asked with a series of its own.
   */
  async firstFresh(times: Float64Array, signal: AbortSignal): Promise<number> {
    let low = 0;
    for (let high = times.length; low < high; ) {
      const middle = (low + high) >>> 1;
      const objection = await this.write([{ labels: PROBE, samples: [{ ms: times[middle], value: STALE }] }], signal);
      if (objection?.cause === 'too old') low = middle + 1;
      else high = middle;
    }
    return times[low] ?? Number.POSITIVE_INFINITY;
  }

  async #post(series: readonly WireSeries[], signal: AbortSignal): Promise<HttpAnswer> {
    const answer = await this.sender.post(encodeRequest(series), this.#headers, signal);
    if (answer.failure === undefined) this.isVictoriaMetrics = answer.headers['x-server-hostname'] !== undefined;
    return answer;
  }
}
