// Reads from a Marquise server's JSON API.
import type { IncomingMessage } from 'node:http';
import {
  Address,
  isAddressExtended,
  MarquiseError,
  makeSourceDict,
  type Origin,
  type PayloadColumn,
  type Query,
  QueryError,
  type Reader,
  type SeriesColumn,
  Source,
  type Tags,
  type TimeRange,
  TransportError,
  valueToPayload,
} from '@marquise/types';
import { codeOf, pointAt, queryToParams, seriesColumnFromJson } from '@marquise/types/internal';
import { readAnswer } from './answer.js';
import type { Connection } from './connection.js';
import type { Endpoint } from './endpoint.js';
import { explain, refusal } from './problems.js';

export class HttpReader implements Reader {
  /** The connection is the reader's own, since it must keep the process alive while a writer's need not. */
  constructor(
    private readonly endpoint: Endpoint,
    private readonly connection: Connection,
    private readonly origin: Origin,
    private readonly signal: AbortSignal,
  ) {
    if (endpoint.isMarquise) return;
    throw new MarquiseError(
      'CANNOT_READ',
      `${endpoint.destination} is a write URL. Read with that system's own tools, or give a Marquise server's bare URL.`,
    );
  }

  async *sources(match: Tags): AsyncGenerator<Source> {
    const params = new URLSearchParams(
      Object.entries(match).map(([key, value]): [string, string] => [`tag.${key}`, value]),
    );
    for await (const line of this.#lines('sources', params)) {
      const { address, dict } = JSON.parse(line);
      yield Source.at(Address.read(address), makeSourceDict(dict));
    }
  }

  async *points(address: Address, range: TimeRange): AsyncGenerator<PayloadColumn> {
    for await (const column of this.query({ matchers: [], address, range })) {
      const payloads = Array.from(column.times, (_, at) => valueToPayload(column.kind, pointAt(column, at).value));
      yield {
        times: column.times,
        payloads: isAddressExtended(address) ? (payloads as Uint8Array[]) : BigUint64Array.from(payloads as bigint[]),
      };
    }
  }

  async *query(query: Query): AsyncGenerator<SeriesColumn> {
    const params = queryToParams(query);
    params.set('format', 'ndjson');
    for await (const line of this.#lines('query', params)) yield seriesColumnFromJson(JSON.parse(line));
  }

  close(): void {
    this.connection.close();
  }

  async *#lines(route: string, params: URLSearchParams): AsyncGenerator<string> {
    const url = new URL(`api/${route}`, this.endpoint.writeUrl());
    url.search = `${new URLSearchParams([['origin', this.origin], ...params])}`;
    try {
      const response = await this.connection.request({ url }, this.signal);
      if (response.statusCode !== 200 || response.headers['content-type'] !== 'application/x-ndjson') {
        throw await this.#refusal(response);
      }
      let rest = '';
      for await (const text of response.setEncoding('utf8')) {
        const lines = (text as string).split('\n');
        lines[0] = rest + lines[0];
        rest = lines.pop() as string;
        yield* lines;
      }
      if (rest !== '') throw new Error('it ends in the middle of a line');
    } catch (error) {
      this.signal.throwIfAborted();
      if (error instanceof QueryError || error instanceof TransportError || codeOf(error) === 'CLOSED') throw error;
      const problem = explain(this.endpoint, error);
      throw new TransportError('try-again', `No whole answer from ${this.endpoint.destination}: ${problem}`);
    }
  }

  async #refusal(response: IncomingMessage): Promise<Error> {
    const answer = await readAnswer(response);
    const { code, parameter } = answer.details;
    if (typeof parameter === 'string' && (code === 'BAD_QUERY' || code === 'QUERY_TOO_LARGE')) {
      return new QueryError(parameter, this.endpoint.redact(answer.message.replace(`${parameter}: `, '')), code);
    }
    return refusal(this.endpoint, answer);
  }
}
