import { Batch, type Origin, type Reader, type Transport } from '@marquise/types';
import { OriginNames } from '@marquise/types/internal';
import { type Answer, blamesPoints, dialectOf, failureOfAnswer, refusedIn, TYPE_CONFLICT } from './answer.js';
import { Connection } from './connection.js';
import { findCulprits } from './culprits.js';
import { Endpoint, type HttpTransportOptions } from './endpoint.js';
import { LineEncoder, type Lines } from './lines/encoder.js';
import { Poster } from './poster.js';
import { refusal } from './problems.js';
import { HttpReader } from './reader.js';

const LINE_HEADERS = { 'content-type': 'text/plain; charset=utf-8' };
const BATCH_HEADERS = { 'content-type': 'application/vnd.marquise.batch' };
const NOTHING = new Uint8Array(0);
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
  #encoder = new LineEncoder('standard');
  #knowsDialect = false;

  constructor(url: string | URL, options: HttpTransportOptions = {}) {
    this.#endpoint = new Endpoint(String(url), options);
    this.#connection = new Connection(this.#endpoint, options.tls);
    this.#poster = new Poster(this.#endpoint, this.#connection, options.gzip ?? true);
    this.#tls = options.tls;
    this.destination = this.#endpoint.destination;
  }

  async send(batch: Batch, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (batch.size === 0) return;
    await (this.#endpoint.isMarquise ? this.#sendWhole(batch, signal) : this.#sendLines(batch, signal));
  }

  /** Writes nothing, which shows whether the URL and the credentials are right. A Marquise server is pinged. */
  async connect(signal: AbortSignal): Promise<void> {
    const answer = this.#endpoint.isMarquise
      ? await this.#poster.post({ url: this.#endpoint.writeUrl() }, signal)
      : await this.#postLines(NOTHING, signal);
    // InfluxDB 3 objects to an empty write, once it has found nothing else to object to.
    if (answer.status === 400 && /\bempty\b/i.test(answer.message)) this.#learnDialect(answer);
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
      this.#poster.post({ url, headers: BATCH_HEADERS, body: Batch.toWire(what), canSplit: what.size > 1 }, signal);
    const answer = await post(batch);
    // VictoriaMetrics skips what it cannot parse and answers 204, which would lose every point.
    if (dialectOf(answer) === 'victoria-metrics') {
      throw refusal(this.#endpoint, { ...answer, message: 'it is VictoriaMetrics' }, { failure: 'forbidden' });
    }
    const failure = failureOfAnswer(answer);
    if (failure === undefined) return;
    if (failure !== 'never-acceptable') throw refusal(this.#endpoint, answer);
    const refused = refusedIn(answer);
    // Another kind of server would refuse any batch, an empty one too.
    if (!refused && batch.size === 1) this.#expectSuccess(await post(new Batch(batch.origin, NOTHING)));
    throw refusal(this.#endpoint, answer, { refused });
  }

  async #sendLines(batch: Batch, signal: AbortSignal): Promise<void> {
    let lines = await this.#encode(batch, signal);
    const displaced = new Set<number>();
    for (let conflicts = 0; ; conflicts++) {
      const answer = await this.#postLines(lines.bytes, signal, batch.size > 1);
      const failure = failureOfAnswer(answer);
      if (failure === undefined) return this.#encoder.recycle(lines);
      if (failure !== 'never-acceptable') throw refusal(this.#endpoint, answer);
      if (!blamesPoints(answer)) {
        // The point is at fault only if the same request without it is taken.
        if (batch.size === 1) await this.connect(signal);
        throw refusal(this.#endpoint, answer);
      }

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
    const dialect = dialectOf(answer);
    if (dialect !== this.#encoder.dialect) this.#encoder = new LineEncoder(dialect);
    this.#knowsDialect = true;
  }

  /** For a request with no points in it, which therefore cannot be to blame. */
  #expectSuccess(answer: Answer): void {
    const failure = failureOfAnswer(answer);
    if (failure) throw refusal(this.#endpoint, answer, { failure: failure === 'try-again' ? failure : 'forbidden' });
  }
}
