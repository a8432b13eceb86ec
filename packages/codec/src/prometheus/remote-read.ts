// Prometheus's remote read with plain samples, before compression.
//
//   request   1 queries { 1 start ms, 2 end ms, 3 matchers { 1 type, 2 name, 3 value } ... } ..., 2 accepted types ...
//   response  1 results { 1 series { 1 labels { 1 name, 2 value } ..., 2 samples { 1 double, 2 ms } ... } ... } ...
import { MarquiseError } from '@marquise/types';
import { halvesOf } from '@marquise/types/internal';
import { BYTES, FIXED64, ProtobufReader, tagOf, VARINT } from '../protobuf/reader.js';
import type { ProtobufWriter } from '../protobuf/writer.js';

const OPS = ['=', '!=', '=~', '!~'] as const;
const SAMPLES_TYPE = 0;
/** Queries and matchers together. Prometheus sends one query, with the matchers of one selector. */
const MAX_PARTS = 10_000;

export interface ReadMatcher {
  readonly name: string;
  readonly op: (typeof OPS)[number];
  readonly value: string;
}

export interface ReadQuery {
  /** Both ends are included. */
  readonly startMs: number;
  readonly endMs: number;
  readonly matchers: readonly ReadMatcher[];
}

export function decodeReadRequest(body: Uint8Array): ReadQuery[] {
  const reader = new ProtobufReader(body, 'a remote read request');
  const queries: ReadQuery[] = [];
  const accepted = new Set<boolean>();
  let parts = 0;
  const count = (): void => {
    if (++parts > MAX_PARTS) throw reader.damaged(`it has over ${MAX_PARTS} queries and matchers`);
  };
  for (const end = body.length; reader.at < end; ) {
    const tag = reader.uint(end);
    if (tag === tagOf(1, BYTES)) queries.push(readQuery(reader, reader.endOf(end), count));
    else if (tag === tagOf(2, VARINT)) accepted.add(reader.int(end) === SAMPLES_TYPE);
    else if (tag === tagOf(2, BYTES)) {
      for (const listEnd = reader.endOf(end); reader.at < listEnd; ) accepted.add(reader.int(listEnd) === SAMPLES_TYPE);
    } else reader.skip(tag, end);
  }
  if (accepted.size === 0 || accepted.has(true)) return queries;
  throw new MarquiseError('BAD_WIRE', 'This server sends no streamed chunks. Accept the response type SAMPLES.');
}

function readQuery(reader: ProtobufReader, end: number, count: () => void): ReadQuery {
  const query = { startMs: 0, endMs: 0, matchers: [] as ReadMatcher[] };
  for (count(); reader.at < end; ) {
    const tag = reader.uint(end);
    if (tag === tagOf(1, VARINT)) query.startMs = reader.int(end);
    else if (tag === tagOf(2, VARINT)) query.endMs = reader.int(end);
    else if (tag === tagOf(3, BYTES)) {
      count();
      query.matchers.push(readMatcher(reader, reader.endOf(end)));
    } else reader.skip(tag, end);
  }
  return query;
}

function readMatcher(reader: ProtobufReader, end: number): ReadMatcher {
  let [type, name, value] = [0, '', ''];
  while (reader.at < end) {
    const tag = reader.uint(end);
    if (tag === tagOf(1, VARINT)) type = reader.int(end);
    else if (tag === tagOf(2, BYTES)) name = reader.text(end);
    else if (tag === tagOf(3, BYTES)) value = reader.text(end);
    else reader.skip(tag, end);
  }
  if (!OPS[type]) throw reader.damaged(`${type} is not a type of matcher`);
  return { name, op: OPS[type], value };
}

/** Writes a series as remote read and remote write have it. Of the samples of one millisecond, the last is kept. */
export function writeTimeSeries(
  out: ProtobufWriter,
  labels: Readonly<Record<string, string>>,
  timesMs: Float64Array,
  values: Float64Array,
): void {
  const series = out.begin(1);
  for (const name of Object.keys(labels).sort(byBytes)) {
    const label = out.begin(1);
    out.textField(1, name);
    out.textField(2, labels[name]);
    out.prefixLength(label);
  }
  // As words, since a staleness marker is a NaN whose bits must stay.
  const words = halvesOf(values);
  for (let index = 0; index < timesMs.length; index++) {
    if (timesMs[index] === timesMs[index + 1]) continue;
    out.reserve(11);
    const at = out.length;
    out.bytes[at] = tagOf(2, BYTES);
    out.bytes[at + 2] = tagOf(1, FIXED64);
    out.view.setInt32(at + 3, words[2 * index], true);
    out.view.setInt32(at + 7, words[2 * index + 1], true);
    out.length += 11;
    out.uintField(2, timesMs[index]);
    out.bytes[at + 1] = out.length - at - 2;
  }
  out.prefixLength(series);
}

/** Go's order of strings. */
function byBytes(a: string, b: string): number {
  for (let at = 0; at < a.length && at < b.length; at++) {
    if (a[at] !== b[at]) return (a.codePointAt(at) as number) - (b.codePointAt(at) as number);
  }
  return a.length - b.length;
}
