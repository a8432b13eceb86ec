// The JSON API, which the web page and `transport-http` read from.
import { CSV_HEADER, pointToCsv } from '@marquise/codec/internal';
import { Address, type Origin, type Query, QueryError, type SeriesColumn, showTags } from '@marquise/types';
import { equalTagsOf, pointAt, queryFromParams, selects, seriesColumnToJson } from '@marquise/types/internal';
import { type Call, grantedOrigin, sendJson, sendStream, sendText } from './call.js';

const NDJSON = 'application/x-ndjson';
/** Text can be long, so the number of points alone does not bound an answer. */
const CHARACTERS_PER_POINT = 64;

export async function origins({ response, vault, rights }: Call): Promise<void> {
  const readable = (await vault.origins()).filter((origin) => rights.may('read', origin));
  const names = [...(await vault.originNames())].filter(([origin]) => rights.may('read', origin));
  sendJson(response, { origins: readable, names: Object.fromEntries(names) });
}

export async function series(call: Call): Promise<void> {
  const { origin, query } = understand(call, 'search');
  const words = (call.params.get('search') ?? '').toLowerCase().split(/\s+/).filter(Boolean);
  const found = (await call.vault.series(origin, query, call.signal)).filter(({ tags }) => {
    const text = words.length > 0 ? showTags(tags).toLowerCase() : '';
    return words.every((word) => text.includes(word));
  });
  const shown = found.slice(0, query.limit);
  if (shown.length > call.limits.answerPoints) throw tooMuch(call, 'series. Add tags or a limit');
  sendJson(call.response, { total: found.length, series: shown });
}

export async function tags(call: Call): Promise<void> {
  const { origin, query } = understand(call, 'key');
  const { vault, response, signal } = call;
  const key = call.params.get('key');
  if (key === null) sendJson(response, { keys: (await vault.tagKeys(origin, query, signal)).slice(0, query.limit) });
  else sendJson(response, { values: (await vault.tagValues(origin, key, query, signal)).slice(0, query.limit) });
}

/** The addresses and dicts behind the series, a line each. */
export function sources(call: Call): Promise<void> {
  const { origin, query } = understand(call);
  async function* lines(): AsyncGenerator<string> {
    for await (const { address, dict, tags } of call.vault.sources(origin, equalTagsOf(query))) {
      if (selects(query, tags)) yield `${JSON.stringify({ address: Address.show(address), dict: [...dict] })}\n`;
    }
  }
  return sendStream(call, NDJSON, lines());
}

export async function query(call: Call): Promise<void> {
  const { origin, query } = understand(call, 'format');
  const columns = call.vault.query(origin, query, call.signal);
  switch (call.params.get('format') ?? 'json') {
    case 'json':
      return sendText(call.response, 200, 'application/json', await wholeJson(call, columns));
    case 'ndjson':
      return sendStream(call, NDJSON, jsonLines(columns));
    case 'csv':
      return sendStream(call, 'text/csv; charset=utf-8', csvLines(columns));
    default:
      throw new QueryError('format', 'give json, ndjson or csv.');
  }
}

/** The grant comes first, so that a caller who has none learns nothing else. */
function understand(call: Call, ...others: string[]): { origin: Origin; query: Query } {
  const name = call.params.get('origin');
  if (!name) throw new QueryError('origin', 'it is missing. /api/origins lists them.');
  return { origin: grantedOrigin(call, 'read', name), query: queryFromParams(call.params, ['origin', ...others]) };
}

async function wholeJson(call: Call, columns: AsyncIterable<SeriesColumn>): Promise<string> {
  const parts: string[] = [];
  let points = 0;
  for await (const column of columns) {
    const json = seriesColumnToJson(column);
    parts.push(json);
    points += Math.max(column.times.length, json.length / CHARACTERS_PER_POINT);
    if (points > call.limits.answerPoints) {
      throw tooMuch(call, 'points. Narrow the range, add "every" or "limit", or stream it with format=ndjson or csv');
    }
  }
  return `{"columns":[${parts.join()}]}\n`;
}

async function* jsonLines(columns: AsyncIterable<SeriesColumn>): AsyncGenerator<string> {
  for await (const column of columns) yield `${seriesColumnToJson(column)}\n`;
}

async function* csvLines(columns: AsyncIterable<SeriesColumn>): AsyncGenerator<string> {
  yield `${CSV_HEADER}\n`;
  for await (const column of columns) {
    yield Array.from(column.times, (_, index) => `${pointToCsv(pointAt(column, index))}\n`).join('');
  }
}

function tooMuch({ limits }: Call, whatAndRemedy: string): QueryError {
  return new QueryError(
    'limit',
    `the answer would have over ${limits.answerPoints} ${whatAndRemedy}.`,
    'QUERY_TOO_LARGE',
  );
}
