import { Batch, type Origin, type Reader, type Transport } from '@marquise/types';
import { OriginNames } from '@marquise/types/internal';
import {
  type Answer,
  blamesPoints,
  dialectOf,
  failureOfAnswer,
  isFromMarquise,
  isSuccess,
  refusedIn,
  TYPE_CONFLICT,
} from './answer.js';
import { Connection } from './connection.js';
import { findCulprits } from './culprits.js';
import { Endpoint, type HttpTransportOptions } from './endpoint.js';
import { LineEncoder, type Lines } from './lines/encoder.js';
import { MimirWriter } from './mimir.js';
import { type Post, Poster } from './poster.js';
import { refusal } from './problems.js';
import { HttpReader } from './reader.js';

const LINE_HEADERS = { 'content-type': 'text/plain; charset=utf-8' };
const BATCH_HEADERS = { 'content-type': 'application/vnd.marquise.batch' };
const NOTHING = new Uint8Array(0);
const ONLY_A_COMMENT = Buffer.from('# no points\n');
/** InfluxDB 3 and 2.0 object to an empty write, once they have found nothing else to object to. */
const WANTS_POINTS = /\bempty\b|^writing requires points/i;
/** After so many conflicts the batch is left to be halved, so that no one `send` outlasts the client's patience. */
const MAX_CONFLICTS_PER_SEND = 4;

/** Line protocol to the write URL of InfluxDB or VictoriaMetrics, or whole batches to a Marquise server's bare URL. */
export class HttpTransport implements Transport {
  readonly destination: string;
  readonly #endpoint: Endpoint;
  readonly #connection: Connection;
  readonly #poster: Poster;
  readonly #tls: HttpTransportOptions['tls'];
  readonly #names = new OriginNames();
  readonly #mimir: MimirWriter | undefined;
  #encoder: LineEncoder;
  #knowsDialect = false;

  constructor(url: string | URL, options: HttpTransportOptions = {}) {
    this.#endpoint = new Endpoint(String(url), options);
    this.#connection = new Connection(this.#endpoint, options.tls);
    this.#poster = new Poster(this.#endpoint, this.#connection, options.gzip ?? true);
    this.#tls = options.tls;
    this.#mimir = this.#endpoint.isMimir ? new MimirWriter(this.#endpoint) : undefined;
    this.#encoder = new LineEncoder(this.#mimir ? 'mimir' : 'standard');
    this.destination = this.#endpoint.destination;
  }

  async send(batch: Batch, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (batch.size === 0) return;
    if (this.#endpoint.isMarquise) return this.#sendWhole(batch, signal);
    if (!this.#mimir) return this.#sendLines(batch, signal);
    await this.#mimir.write(this.#encoder.encode(batch), {
      post: (body) => this.#postLines(body, signal, batch.size > 1),
      check: () => this.connect(signal),
    });
  }

  /** Writes nothing, which shows whether the URL and the credentials are right. A Marquise server is pinged. */
  async connect(signal: AbortSignal): Promise<void> {
    if (this.#endpoint.isMarquise) {
      return this.#expectSuccess(await this.#askMarquise({ url: this.#endpoint.writeUrl() }, signal));
    }
    const wantsPoints = ({ status, message }: Answer): boolean => status === 400 && WANTS_POINTS.test(message);
    let answer = await this.#postLines(NOTHING, signal);
    // Others may object to an empty body in words that are not known here.
    if ([400, 411, 422].includes(answer.status) && !wantsPoints(answer)) {
      answer = await this.#postLines(ONLY_A_COMMENT, signal);
    }
    if (wantsPoints(answer)) this.#learnDialect(answer);
    else this.#expectSuccess(answer);
  }

  async openReader(origin: Origin, signal: AbortSignal): Promise<Reader> {
    return new HttpReader(this.#endpoint, new Connection(this.#endpoint, this.#tls), origin, signal);
  }

  nameOrigin(name: string): void {
    this.#names.add(name);
  }

  unref(): void {
    this.#connection.unref();
  }

  close(): void {
    this.#connection.close();
  }

  async #sendWhole(batch: Batch, signal: AbortSignal): Promise<void> {
    const url = this.#endpoint.writeUrl(this.#names.get(batch.origin) ?? batch.origin);
    const post = (what: Batch): Promise<Answer> =>
      this.#askMarquise({ url, headers: BATCH_HEADERS, body: Batch.toWire(what), canSplit: what.size > 1 }, signal);
    let answer = await post(batch);
    if (batch.size === 1 && failureOfAnswer(answer) === 'never-acceptable' && !refusedIn(answer)) {
      // Another kind of server would refuse any batch, an empty one too.
      this.#expectSuccess(await post(new Batch(batch.origin, NOTHING)));
      answer = await post(batch);
    }
    const failure = failureOfAnswer(answer);
    if (failure === undefined) return;
    throw refusal(this.#endpoint, answer, { refused: failure === 'never-acceptable' ? refusedIn(answer) : undefined });
  }

  /** Only our own server's yes counts. VictoriaMetrics, for one, skips a batch that it cannot parse and answers 204. */
  async #askMarquise(post: Post, signal: AbortSignal): Promise<Answer> {
    const answer = await this.#poster.post(post, signal);
    if (!isSuccess(answer) || (answer.status === 204 && isFromMarquise(answer))) return answer;
    const message = dialectOf(answer) === 'victoria-metrics' ? 'it is VictoriaMetrics' : answer.message;
    throw refusal(this.#endpoint, { ...answer, message }, { failure: 'forbidden' });
  }

  async #sendLines(batch: Batch, signal: AbortSignal): Promise<void> {
    let lines = await this.#encode(batch, signal);
    const displaced = new Set<number>();
    for (let conflicts = 0; ; conflicts++) {
      let answer = await this.#postLines(lines.bytes, signal, batch.size > 1);
      if (batch.size === 1 && failureOfAnswer(answer) === 'never-acceptable' && !blamesPoints(answer)) {
        // Unknown words may tell of a wrong URL, or of a mishap. The point is at fault only if the same request
        // without it is taken, and it is then refused again.
        await this.connect(signal);
        answer = await this.#postLines(lines.bytes, signal);
      }
      const failure = failureOfAnswer(answer);
      if (failure === undefined) return this.#encoder.recycle(lines);
      if (failure !== 'never-acceptable' || !blamesPoints(answer)) throw refusal(this.#endpoint, answer);

      const culprits = await findCulprits(lines, answer, (body) => this.#postLines(body, signal));
      if (!culprits) throw refusal(this.#endpoint, answer);
      const movable = culprits.indexes.filter((index) => lines.prefixes[index].isContested);
      if (movable.length === 0 || !TYPE_CONFLICT.test(culprits.answer.message)) {
        throw refusal(this.#endpoint, culprits.answer, { refused: culprits.indexes });
      }
      if (conflicts === MAX_CONFLICTS_PER_SEND) throw refusal(this.#endpoint, answer);
      // Only the server knows which kind has a field, and it may be another in each shard. So nothing is remembered.
      for (const index of movable) displaced.add(index);
      lines = this.#encoder.encode(batch, displaced);
    }
  }

  /** Most lines are the same for every server, so it is asked what it is only for those that are not. */
  async #encode(batch: Batch, signal: AbortSignal): Promise<Lines> {
    const lines = this.#encoder.encode(batch);
    if (this.#knowsDialect || !lines.needsDialect) return lines;
    await this.connect(signal);
    return this.#encoder.encode(batch);
  }

  async #postLines(body: Uint8Array, signal: AbortSignal, canSplit = false): Promise<Answer> {
    const url = this.#endpoint.writeUrl();
    const answer = await this.#poster.post({ url, headers: LINE_HEADERS, body, canSplit }, signal);
    // Other answers may be a proxy's.
    if (failureOfAnswer(answer) === undefined) this.#learnDialect(answer);
    return answer;
  }

  #learnDialect(answer: Answer): void {
    const dialect = this.#mimir ? 'mimir' : dialectOf(answer);
    if (dialect !== this.#encoder.dialect) this.#encoder = new LineEncoder(dialect);
    this.#knowsDialect = true;
  }

  /** For a request with no points in it, which therefore cannot be to blame. */
  #expectSuccess(answer: Answer): void {
    const failure = failureOfAnswer(answer);
    if (failure) throw refusal(this.#endpoint, answer, { failure: failure === 'try-again' ? failure : 'forbidden' });
  }
}
