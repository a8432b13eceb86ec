// Answers as Prometheus's JSON, in parts small enough that encoding one holds up nobody.
import type { Result } from '@marquise/promql';
import { Pacer } from '@marquise/types/internal';
import { type Call, sendPart, sendText } from '../call.js';
import { JsonBytes } from './json-bytes.js';

/** Writes some JSON, and yields whenever there is enough for a part. */
type Encoder = (out: JsonBytes) => Iterable<void>;

const TYPE = 'application/json';
const ITEMS_AT_ONCE = 100;

export function sendResult(call: Call, result: Result): Promise<void> {
  return send(call, (out) => encodeResult(out, result), result.warnings, result.infos);
}

export function sendList(call: Call, items: readonly unknown[], warnings: readonly string[]): Promise<void> {
  return send(call, (out) => encodeList(out, items), warnings, []);
}

async function send(call: Call, encode: Encoder, warnings: readonly string[], infos: readonly string[]): Promise<void> {
  const { response, signal } = call;
  const notes = (name: string, texts: readonly string[]): string =>
    texts.length === 0 ? '' : `,"${name}":${JSON.stringify([...new Set(texts)])}`;
  const out = new JsonBytes();
  const pacer = new Pacer();
  signal.throwIfAborted();
  out.text('{"status":"success","data":');
  for (const _ of encode(out)) {
    await sendPart(call, TYPE, out.take());
    if (pacer.isDue) await pacer.pause();
    signal.throwIfAborted();
  }
  out.text(`${notes('warnings', warnings)}${notes('infos', infos)}}\n`);
  if (response.headersSent) response.end(out.take());
  else sendText(response, 200, TYPE, out.take());
}

function* encodeResult(out: JsonBytes, result: Result): Generator<void> {
  out.text(`{"resultType":"${result.type}","result":`);
  if (result.type === 'matrix') yield* encodeMatrix(out, result);
  else if (result.type === 'vector') yield* encodeVector(out, result);
  else if (result.type === 'scalar') out.sample(result.time, result.value);
  else out.text(JSON.stringify([result.time / 1000, result.value]));
  out.text('}');
}

function* encodeMatrix(out: JsonBytes, { series }: Extract<Result, { type: 'matrix' }>): Generator<void> {
  let lead = '[';
  for (const { labels, times, values } of series) {
    out.text(`${lead}{"metric":${JSON.stringify(labels)},"values":[`);
    for (let next = 0; next < times.length; ) {
      next = out.samples(times, values, next);
      if (out.isFull) yield;
    }
    lead = ']},';
  }
  out.text(series.length > 0 ? ']}]' : '[]');
}

function* encodeVector(out: JsonBytes, { samples }: Extract<Result, { type: 'vector' }>): Generator<void> {
  let lead = '[';
  for (const { labels, time, value } of samples) {
    out.text(`${lead}{"metric":${JSON.stringify(labels)},"value":`);
    out.sample(time, value);
    if (out.isFull) yield;
    lead = '},';
  }
  out.text(samples.length > 0 ? '}]' : '[]');
}

function* encodeList(out: JsonBytes, items: readonly unknown[]): Generator<void> {
  out.text('[');
  for (let at = 0; at < items.length; at += ITEMS_AT_ONCE) {
    out.text((at === 0 ? '' : ',') + JSON.stringify(items.slice(at, at + ITEMS_AT_ONCE)).slice(1, -1));
    if (out.isFull) yield;
  }
  out.text(']');
}
