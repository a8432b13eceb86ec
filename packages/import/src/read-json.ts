// The JSON lines of `marquise read` and of `marquise tsm export`:
//
//   {"tags":{"metric":"answer"},"time":"2026-09-21T14:13:20.000000001Z","kind":"float","value":42}
//   {"key":"cpu,host=a","field":"idle","type":"float","time":"1790000000000000000","value":97.5}
import { parseSeriesKey } from '@marquise/codec';
import { tagsOfLine } from '@marquise/codec/internal';
import { type Batch, isKind, KINDS, type Kind, type Tags } from '@marquise/types';
import { describeValue, isPlainObject } from '@marquise/types/internal';
import { type DatabaseAndPolicy, DatabaseFilter, placeTags } from './database-filter.js';
import { ParseFailure } from './errors.js';
import type { ImportJob } from './job.js';
import { jsonTextsOf } from './json-texts.js';
import { PointWriter } from './point-writer.js';
import { NOT_UTF8, type TextInput } from './text/text-input.js';
import { TimeReader } from './time/time-reader.js';
import { readBase64, type TypedValue, typedNumber } from './values.js';

type Json = Record<string, unknown>;

const EXAMPLE = '{"tags":{"metric":"answer"},"time":"2026-09-21T14:13:20Z","kind":"float","value":42}';
const KEYS = new Set(['tags', 'time', 'kind', 'value', 'key', 'field', 'type', 'database', 'policy', 'source']);
const KIND_OF_TYPE = new Map<unknown, Kind>([
  ['float', 'float'],
  ['integer', 'int'],
  ['unsigned', 'uint'],
  ['boolean', 'bool'],
  ['string', 'text'],
]);
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

export async function* readJson(input: TextInput, job: ImportJob): AsyncGenerator<Batch> {
  const reader = new JsonReader(job);
  for await (const texts of jsonTextsOf(input)) {
    for (const { text, line } of texts) {
      const failure = input.isGarbled(text) ? new ParseFailure(NOT_UTF8) : reader.read(text);
      if (failure) job.report.problem(`Line ${line}: ${failure.message}`);
    }
    yield reader.writer.take();
  }
  reader.databases.finish();
}

class JsonReader {
  readonly writer: PointWriter;
  readonly databases: DatabaseFilter;
  readonly #times: TimeReader;
  readonly #influxTimes: TimeReader;

  constructor(private readonly job: ImportJob) {
    this.writer = new PointWriter(job);
    this.databases = new DatabaseFilter(job);
    this.#times = new TimeReader(job);
    this.#influxTimes = new TimeReader(job, { timeUnit: 'ns' });
  }

  read(text: string): ParseFailure | undefined {
    const json = parse(text);
    if (json instanceof ParseFailure) return json;
    const { tags, key, field, type, time: when, database, policy } = json;
    const isInflux = typeof key === 'string' && typeof field === 'string';
    const stranger = Object.keys(json).find((name) => !KEYS.has(name));
    // Without "tags", such a key is likely one, and to leave it out would merge series.
    if (!('value' in json) || !(isInflux || isPlainObject(tags ?? (stranger ? undefined : {})))) {
      return new ParseFailure(`it is not a point. Write one as ${EXAMPLE}.`);
    }
    if (stranger) this.job.report.note(`The key ${describeValue(stranger)} is not part of a point, and is skipped.`);
    if (!this.databases.tagsOf(isInflux ? (json as DatabaseAndPolicy) : {})) return undefined;

    const group = this.writer.group(JSON.stringify(isInflux ? [key, field, database, policy] : (tags ?? {})));
    const time = (isInflux ? this.#influxTimes : this.#times).read(String(when ?? '').trim(), group.lastTime);
    if (time instanceof ParseFailure) return new ParseFailure(`in "time", ${time.message}`);
    group.lastTime = time;
    const typed = typedValue(isInflux ? (KIND_OF_TYPE.get(type) ?? type) : json.kind, json.value);
    if (typed instanceof ParseFailure) return typed;
    return this.writer.add(group, 0, time, typed, () => {
      if (!isInflux) return (tags ?? {}) as Tags;
      const series = parseSeriesKey(key);
      // An export names the places only if it has several.
      const isChosen = (this.job.database ?? this.job.policy) !== undefined;
      return {
        ...tagsOfLine(series.measurement, series.tags, field),
        ...(isChosen && this.databases.isSingle ? {} : placeTags(json as DatabaseAndPolicy)),
      };
    });
  }
}

function parse(text: string): Json | ParseFailure {
  try {
    const json: unknown = JSON.parse(text);
    if (!isPlainObject(json)) return new ParseFailure(`it is not a point. Write one as ${EXAMPLE}.`);
    const isRounded = (value: unknown): boolean => typeof value === 'number' && Math.abs(value) >= 2 ** 53;
    if (!isRounded(json.time) && !isRounded(json.value)) return json;
    // Other programs write 64-bit integers bare, and JSON.parse has rounded them.
    const exact = JSON.parse(text.replace(STRING_OR_NUMBER, (token) => (token[0] === '"' ? token : `"${token}"`)));
    if (isRounded(json.time)) json.time = exact.time;
    if (isRounded(json.value)) json.value = new Digits(exact.value);
    return json;
  } catch (error) {
    return new ParseFailure(`${describeValue(text)} is not JSON: ${(error as Error).message.replace(/, .*/s, '')}.`);
  }
}

/** A JSON number as it was written. */
class Digits {
  constructor(readonly text: string) {}
}

/** Without a kind, the type of the value decides. */
function typedValue(named: unknown, value: unknown): TypedValue | ParseFailure {
  const kind = named ?? (typeof value === 'string' ? 'text' : typeof value === 'boolean' ? 'bool' : 'number');
  if (!isKind(kind) && !(kind === 'number' && !named)) {
    return new ParseFailure(`${describeValue(kind)} is not a kind. The kinds are ${KINDS.join(', ')}.`);
  }
  if (kind === 'text' || kind === 'binary') {
    if (typeof value === 'string') return kind === 'text' ? { kind, value } : readBase64(value);
  } else if (kind === 'bool') {
    if (typeof value === 'boolean') return { kind, value };
  } else if (typeof value === 'number') {
    return kind === 'float' || kind === 'number' ? { kind: 'float', value } : typedNumber(String(value), kind);
  } else if (value instanceof Digits) return typedNumber(value.text, kind);
  else if (typeof value === 'string') return typedNumber(value.trim(), kind);
  return new ParseFailure(
    `a point of kind ${kind} cannot hold ${value instanceof Digits ? value.text : describeValue(value)}.`,
  );
}
