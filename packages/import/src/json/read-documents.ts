// JSON that other programs write: plain records, and series.
import { type Batch, isKind } from '@marquise/types';
import { describeValue, isPlainObject } from '@marquise/types/internal';
import { ParseFailure } from '../errors.js';
import type { ImportJob, Reporter } from '../job.js';
import { jsonTextsOf } from '../json-texts.js';
import { mostFrequent } from '../most-frequent.js';
import { type CellRecord, readRecords } from '../tables/read-table.js';
import { NOT_UTF8, type TextInput } from '../text/text-input.js';
import { type Json, recordsOf } from './records.js';
import { SeriesReader, seriesIn } from './series.js';

/** `jsonl` is our own points. */
export type JsonShape = 'jsonl' | 'records' | 'series';

const TELLING_DOCUMENTS = 100;
const MAX_DEPTH = 32;
const MAY_NEED_REPAIR = /(?<![.\d])\d{16}|NaN|Infinity|,\s*[\]}]/;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\d[\d.eE+-]*|NaN|-?Infinity|,(?=\s*[\]}])/g;

/** What most of the first documents are. Undefined if none is whole and sound. */
export async function shapeOfJson(input: TextInput, job: ImportJob): Promise<JsonShape | undefined> {
  const shapes: JsonShape[] = [];
  for await (const texts of jsonTextsOf(input, 'peek')) {
    for (const { text } of texts.slice(0, TELLING_DOCUMENTS - shapes.length)) {
      const json = parse(text);
      if (!(json instanceof ParseFailure)) shapes.push(seriesIn(json) ? 'series' : isPoint(json) ? 'jsonl' : 'records');
    }
    if (shapes.length >= TELLING_DOCUMENTS) break;
  }
  const hasRoles = job.time || job.tag || job.value || job.ignore;
  const shape = mostFrequent(shapes);
  return shape === 'jsonl' && hasRoles ? 'records' : shape;
}

export function readJsonRecords(input: TextInput, job: ImportJob): AsyncGenerator<Batch> {
  async function* records(pass: 'peek' | 'read', report?: Reporter): AsyncGenerator<CellRecord[]> {
    const skip = (what: string): void => report?.note(`Data outside the records is skipped: ${what}.`);
    for await (const documents of documentsOf(input, pass, report)) {
      yield documents.flatMap(({ json }) => [...recordsOf(json, skip)]).filter(({ size }) => size > 0);
    }
  }
  return readRecords(records('peek'), records('read', job.report), job);
}

export async function* readJsonSeries(input: TextInput, job: ImportJob): AsyncGenerator<Batch> {
  const reader = new SeriesReader(job);
  for await (const documents of documentsOf(input, 'read', job.report)) {
    for (const { json, line } of documents) {
      for (const { message } of reader.read(json)) job.report.problem(`Line ${line}: ${message}`);
    }
    yield reader.writer.take();
  }
}

async function* documentsOf(
  input: TextInput,
  pass: 'peek' | 'read',
  report?: Reporter,
): AsyncGenerator<{ json: Json; line: number }[]> {
  for await (const texts of jsonTextsOf(input, pass)) {
    yield texts.flatMap(({ text, line }) => {
      const json = input.isGarbled(text) ? new ParseFailure(NOT_UTF8) : parse(text);
      if (!(json instanceof ParseFailure)) return [{ json, line }];
      report?.problem(`Line ${line}: ${json.message}`);
      return [];
    });
  }
}

function isPoint(json: Json): boolean {
  if (!('value' in json)) return false;
  const keys = Object.keys(json);
  if (typeof json.key === 'string' && typeof json.field === 'string') return true;
  if (isPlainObject(json.tags)) return !keys.some((key) => /^(?:metric|name|measurement|timestamp|date|ts)$/.test(key));
  return keys.every((key) => key === 'time' || key === 'value' || (key === 'kind' && isKind(json.kind)));
}

function parse(text: string): Json | ParseFailure {
  let json: unknown;
  try {
    json = JSON.parse(MAY_NEED_REPAIR.test(text) ? text.replace(TOKEN, repaired) : text);
  } catch (error) {
    return new ParseFailure(`${describeValue(text)} is not JSON: ${(error as Error).message.replace(/, .*/s, '')}.`);
  }
  if (isDeeper(json, MAX_DEPTH))
    return new ParseFailure(`it is nested over ${MAX_DEPTH} deep. Flatten it, as with jq.`);
  if (Array.isArray(json)) return { data: json };
  return isPlainObject(json)
    ? json
    : new ParseFailure(`${describeValue(text)} is not a record. Write one as an object.`);
}

/** JSON.parse rounds whole numbers beyond 2^53, and refuses a last comma and the bare NaN that Python writes. */
function repaired(token: string): string {
  if (token === ',') return '';
  return /^-?(?:\d{16,}|NaN|Infinity)$/.test(token) ? `"${token}"` : token;
}

function isDeeper(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((member) => isDeeper(member, depth - 1));
}
