// The JSON API, which the web page and `transport-http` read from.
import { CSV_HEADER, pointToCsv } from '@marquise/codec/internal';
import {
  listSeries,
  listSources,
  listTagKeys,
  listTagValues,
  type QueryOptions,
  type Scan,
  scanBatches,
} from '@marquise/columns/internal';
import { Address, type Query, QueryError, type SeriesColumn } from '@marquise/types';
import { Pacer, pointAt, queryFromParams, RANGED_LISTING_HEADER, seriesColumnEncoder } from '@marquise/types/internal';
import { scanOfVault } from '@marquise/vault/internal';
import { type Call, grantedOrigin, sendJson, sendStream, sendText } from './call.js';

const JSON_TYPE = 'application/json';
const NDJSON = 'application/x-ndjson';
/** Text can be long, so the number of points alone does not bound an answer. */
const CHARACTERS_PER_POINT = 64;
/** A longer list is encoded in parts, so that it holds up nobody. */
const LIST_PART_ITEMS = 2000;

interface Reading {
  readonly scan: Scan;
  readonly query: Query;
  readonly options: QueryOptions;
  /** Why the answer is incomplete. It fills as the answer is computed. */
  readonly warnings: string[];
}

export async function origins({ response, vault, rights }: Call): Promise<void> {
  const readable = (await vault.origins()).filter((origin) => rights.may('read', origin));
  const names = [...(await vault.originNames())].filter(([origin]) => rights.may('read', origin));
  sendJson(response, { origins: readable, names: Object.fromEntries(names) });
}

export async function series(call: Call): Promise<void> {
  const { scan, query, options, warnings } = understand(call, 'search');
  const { answerPoints } = call.limits;
  const search = (call.params.get('search') ?? '').split(/\s+/).filter(Boolean);
  const limit = Math.min(query.limit ?? Number.POSITIVE_INFINITY, answerPoints + 1);
  const { total, series } = await listSeries(scan, query, { ...options, search, limit });
  if (series.length > answerPoints) throw tooMuch(call, 'series. Add tags or a limit');
  await sendList(call, `"total":${total},"series"`, series, warnings);
}

export async function tags(call: Call): Promise<void> {
  const { scan, query, options, warnings } = understand(call, 'key');
  const key = call.params.get('key');
  const limited = { ...options, limit: query.limit };
  if (key === null) await sendList(call, '"keys"', await listTagKeys(scan, query, limited), warnings);
  else await sendList(call, '"values"', await listTagValues(scan, key, query, limited), warnings);
}

/** The addresses and dicts behind the series, a line each. */
export function sources(call: Call): Promise<void> {
  const { scan, query, options, warnings } = understand(call);
  async function* lines(): AsyncGenerator<string> {
    let count = 0;
    for await (const { address, dict } of listSources(scan, query, options)) {
      yield `${JSON.stringify({ address: Address.show(address), dict: [...dict] })}\n`;
      if (++count === query.limit) break;
    }
    yield lastLine(warnings);
  }
  return sendStream(call, NDJSON, lines());
}

export async function query(call: Call): Promise<void> {
  const reading = understand(call, 'format');
  switch (call.params.get('format') ?? 'json') {
    case 'json':
      return sendText(call.response, 200, JSON_TYPE, await wholeJson(call, reading));
    case 'ndjson':
      return sendStream(call, NDJSON, jsonLines(reading));
    case 'csv':
      return sendStream(call, 'text/csv; charset=utf-8', csvLines(reading));
    default:
      throw new QueryError('format', 'give json, ndjson or csv.');
  }
}

/** The grant comes first, so that a caller who has none learns nothing else. */
function understand(call: Call, ...others: string[]): Reading {
  const { params, vault, signal, holdMemory } = call;
  const name = params.get('origin');
  if (!name) throw new QueryError('origin', 'it is missing. /api/origins lists them.');
  const origin = grantedOrigin(call, 'read', name);
  const withoutCredentials = new URLSearchParams([...params].filter(([key]) => key !== 'u' && key !== 'p'));
  const query = queryFromParams(withoutCredentials, ['origin', ...others]);
  const warnings: string[] = [];
  const options: QueryOptions = { signal, onMemory: holdMemory, onIncomplete: (message) => warnings.push(message) };
  return { scan: scanOfVault(vault, origin, signal), query, options, warnings };
}

/** `head` is the JSON of the fields before the list, and of the list's name. */
async function sendList(call: Call, head: string, items: readonly unknown[], warnings: string[]): Promise<void> {
  call.response.setHeader(RANGED_LISTING_HEADER, 'true');
  if (items.length <= LIST_PART_ITEMS) {
    return sendText(call.response, 200, JSON_TYPE, `{${head}:${JSON.stringify(items)}${ending(warnings)}`);
  }
  async function* parts(): AsyncGenerator<string> {
    const pacer = new Pacer();
    for (let at = 0; at < items.length; at += LIST_PART_ITEMS) {
      yield (at === 0 ? `{${head}:[` : ',') + JSON.stringify(items.slice(at, at + LIST_PART_ITEMS)).slice(1, -1);
      if (pacer.isDue) await pacer.pause();
    }
    yield `]${ending(warnings)}`;
  }
  await sendStream(call, JSON_TYPE, parts());
}

async function wholeJson(call: Call, { scan, query, options, warnings }: Reading): Promise<string> {
  const encode = seriesColumnEncoder();
  const parts: string[] = [];
  let points = 0;
  let characters = 0;
  let scanBytes = 0;
  const onMemory = (sizeBytes: number): void => {
    scanBytes = sizeBytes;
    options.onMemory?.(scanBytes + characters);
  };
  for await (const columns of scanBatches(scan, query, { ...options, onMemory })) {
    for (const column of columns) {
      const json = encode(column);
      parts.push(json);
      characters += json.length;
      points += Math.max(column.times.length, json.length / CHARACTERS_PER_POINT);
    }
    if (points > call.limits.answerPoints) {
      throw tooMuch(call, 'points. Narrow the range, add "every" or "limit", or stream it with format=ndjson or csv');
    }
    onMemory(scanBytes);
  }
  return `{"columns":[${parts.join()}]${ending(warnings)}`;
}

async function* jsonLines({ scan, query, options, warnings }: Reading): AsyncGenerator<string> {
  const encode = seriesColumnEncoder();
  for await (const columns of scanBatches(scan, query, options)) yield `${columns.map(encode).join('\n')}\n`;
  yield lastLine(warnings);
}

/** CSV has no place for a warning, so damage makes the answer fail. */
async function* csvLines({ scan, query, options }: Reading): AsyncGenerator<string> {
  const rows = (column: SeriesColumn): string =>
    Array.from(column.times, (_, index) => `${pointToCsv(pointAt(column, index))}\n`).join('');
  yield `${CSV_HEADER}\n`;
  for await (const columns of scanBatches(scan, query, { ...options, onIncomplete: undefined })) {
    for (const column of columns) yield rows(column);
  }
}

function ending(warnings: readonly string[]): string {
  return warnings.length === 0 ? '}\n' : `,"warnings":${JSON.stringify(warnings)}}\n`;
}

/** It has no newline, so a reader of 0.1.0, which knows no warnings, reports an answer that was cut short. */
function lastLine(warnings: readonly string[]): string {
  return warnings.length === 0 ? '' : JSON.stringify({ warnings });
}

function tooMuch({ limits }: Call, whatAndRemedy: string): QueryError {
  return new QueryError(
    'limit',
    `the answer would have over ${limits.answerPoints} ${whatAndRemedy}.`,
    'QUERY_TOO_LARGE',
  );
}
