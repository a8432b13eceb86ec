// Reads from a Marquise server's JSON API.
import type { IncomingMessage } from 'node:http';
import { json } from 'node:stream/consumers';
import {
  Address,
  isAddressExtended,
  MarquiseError,
  makeSourceDict,
  type Origin,
  type PayloadColumn,
  type PromqlAnswer,
  type PromqlRequest,
  type Query,
  QueryError,
  type Reader,
  type Selector,
  type SeriesColumn,
  type SeriesInfo,
  Source,
  type Tags,
  type TimeRange,
  TimeStamp,
  TransportError,
  valueToPayload,
} from '@marquise/types';
import {
  codeOf,
  incompleteAnswer,
  isIncompleteAnswer,
  isPromqlFault,
  pointAt,
  queryToParams,
  RANGED_LISTING_HEADER,
  seriesColumnFromJson,
} from '@marquise/types/internal';
import { readAnswer } from './answer.js';
import type { Connection } from './connection.js';
import type { Endpoint } from './endpoint.js';
import { explain, refusal } from './problems.js';
import { answerOfJson, faultOfQuery, formOf } from './promql.js';

const ALL_TIME: TimeRange = { from: TimeStamp.MIN, to: TimeStamp.MAX };
/** How the last line of an incomplete stream starts. */
const WARNINGS = '{"warnings":';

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

  async series(selector: Selector, limit?: number): Promise<SeriesInfo[]> {
    const series = await this.#list<SeriesInfo>('series', selector, limit);
    for (const { tags } of series) Object.freeze(tags);
    return series;
  }

  tagKeys(selector: Selector, limit?: number): Promise<string[]> {
    return this.#list('keys', selector, limit);
  }

  tagValues(key: string, selector: Selector, limit?: number): Promise<string[]> {
    return this.#list('values', selector, limit, key);
  }

  async promql(request: PromqlRequest): Promise<PromqlAnswer | undefined> {
    const { route, form } = formOf(request);
    const url = new URL(`prom/${this.origin}/api/v1/${route}`, this.endpoint.writeUrl());
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    try {
      const response = await this.connection.request({ url, headers, body: Buffer.from(`${form}`) }, this.signal);
      const isResult = response.statusCode === 200 && response.headers['content-type'] === 'application/json';
      if (isResult) return answerOfJson(await json(response));
      const answer = await readAnswer(response);
      // Release 0.1 has no such route.
      if (answer.details.code === 'NOT_FOUND') return undefined;
      throw faultOfQuery(answer) ?? refusal(this.endpoint, answer);
    } catch (error) {
      throw isPromqlFault(codeOf(error)) ? error : this.#explained(error);
    }
  }

  close(): void {
    this.connection.close();
  }

  async #list<T>(field: 'series' | 'keys' | 'values', selector: Selector, limit?: number, key?: string): Promise<T[]> {
    const { range = ALL_TIME } = selector;
    const params = queryToParams({ ...selector, range, limit });
    if (key !== undefined) params.set('key', key);
    try {
      const response = await this.#get(field === 'series' ? 'series' : 'tags', params, 'application/json');
      const { [field]: items, warnings } = Object(await json(response));
      if (!Array.isArray(items)) throw new Error(`it has no "${field}"`);
      const bound = (['from', 'to'] as const).find((end) => range[end] !== ALL_TIME[end]);
      if (bound && !response.headers[RANGED_LISTING_HEADER]) throw this.#tooOld(bound, 'list by time');
      if (warnings?.length) throw incompleteAnswer(warnings);
      return items;
    } catch (error) {
      throw this.#explained(error);
    }
  }

  async *#lines(route: string, params: URLSearchParams): AsyncGenerator<string> {
    try {
      const response = await this.#get(route, params, 'application/x-ndjson');
      let rest = '';
      for await (const text of response.setEncoding('utf8')) {
        const lines = (text as string).split('\n');
        lines[0] = rest + lines[0];
        rest = lines.pop() as string;
        yield* lines;
      }
      if (rest.startsWith(WARNINGS)) throw incompleteAnswer(JSON.parse(rest).warnings);
      if (rest !== '') throw new Error('it ends in the middle of a line');
    } catch (error) {
      throw this.#explained(error);
    }
  }

  async #get(route: string, params: URLSearchParams, type: string): Promise<IncomingMessage> {
    const url = new URL(`api/${route}`, this.endpoint.writeUrl());
    url.search = `${new URLSearchParams([['origin', this.origin], ...params])}`;
    const response = await this.connection.request({ url }, this.signal);
    if (response.statusCode === 200 && response.headers['content-type'] === type) return response;
    throw await this.#refusal(response);
  }

  #explained(error: unknown): unknown {
    if (this.signal.aborted) return this.signal.reason;
    const isKnown = error instanceof QueryError || error instanceof TransportError || codeOf(error) === 'CLOSED';
    if (isKnown || isIncompleteAnswer(error)) return error;
    const problem = explain(this.endpoint, error);
    return new TransportError('try-again', `No whole answer from ${this.endpoint.destination}: ${problem}`);
  }

  async #refusal(response: IncomingMessage): Promise<Error> {
    const answer = await readAnswer(response);
    const { code, parameter } = answer.details;
    if (typeof parameter === 'string' && (code === 'BAD_QUERY' || code === 'QUERY_TOO_LARGE')) {
      const problem = answer.message.replace(`${parameter}: `, '');
      const isUnknownRegex = /^(regex|notRegex)\./.test(parameter) && problem.startsWith('there is no such parameter');
      const isUnknownCalendar =
        parameter === 'timezone'
          ? problem.startsWith('there is no such parameter')
          : /^"\d+mo" is not a dur/.test(problem);
      if (isUnknownCalendar) return this.#tooOld(parameter, 'follow a calendar');
      if (isUnknownRegex) return this.#tooOld(parameter, 'match regular expressions');
      return new QueryError(parameter, this.endpoint.redact(problem), code);
    }
    return refusal(this.endpoint, answer);
  }

  #tooOld(parameter: string, feat: string): QueryError {
    const remedy = 'Upgrade it, or read over tcp://, where the client does that itself.';
    return new QueryError(parameter, `the server at ${this.endpoint.destination} is too old to ${feat}. ${remedy}`);
  }
}
